// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "apply/lines.h"

#define MAX_BYTES	(4 << 20)

/* Windows saves "Unicode" as UTF-16, whose second or first byte is often 0. */
static const char *encoding_of(const char *text, size_t size)
{
	if (size < 2)
		return NULL;
	if (!memcmp(text, "\xff\xfe", 2) || (text[0] && !text[1]))
		return "UTF-16LE";
	return !memcmp(text, "\xfe\xff", 2) || (!text[0] && text[1]) ? "UTF-16BE" : NULL;
}

static int to_utf8(char **text, size_t *size, const char *encoding)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t room = 2 * *size;
	char *converted = allocate(1, room + 1), *from = *text, *to = converted;
	bool done = (intptr_t)converter != -1;

	if (done) {
		done = iconv(converter, &from, size, &to, &room) != (size_t)-1;
		iconv_close(converter);
	}
	free(*text);
	*text = converted;
	*size = to - converted;
	return done ? 0 : -1;
}

/* Every kind of line end becomes '\n'. */
static void unify_newlines(char *text)
{
	char *to = text;

	for (; *text; text++)
		if (*text != '\r' || text[strspn(text, "\r")] != '\n')
			*to++ = *text == '\r' ? '\n' : *text;
	*to = '\0';
}

int lines_open(struct lines *lines, const char *path)
{
	FILE *file = fopen(path, "re");
	const char *encoding;
	size_t size;
	int error;

	*lines = (struct lines){};
	if (!file)
		return fail("cannot read %s: %s", path, strerror(errno));
	lines->text = allocate(1, MAX_BYTES + 2);
	size = fread(lines->text, 1, MAX_BYTES + 1, file);
	error = ferror(file) ? errno : 0;
	fclose(file);
	if (error)
		return fail("cannot read %s: %s", path, strerror(error));
	if (size > MAX_BYTES)
		return fail("%s is larger than %d MiB", path, MAX_BYTES >> 20);

	encoding = encoding_of(lines->text, size);
	if ((encoding && to_utf8(&lines->text, &size, encoding)) ||
	    strlen(lines->text) != size)
		return fail("%s is not text; save it as UTF-8", path);
	unify_newlines(lines->text);
	lines->next = lines->text;
	return 0;
}

void lines_close(struct lines *lines)
{
	free(lines->text);
	free(lines->words);
}

/* The length of the blank at @c. Web pages and editors add the invisible ones. */
static size_t blank_at(const char *c)
{
	static const char *const blanks[] = {
		" ", "\t", "\f", "\v", "\\\n",
		"\x1a",		/* DOS's end of file */
		"\xc2\xa0",	/* no-break space */
		"\xe2\x80\x8b",	/* zero-width space */
		"\xe2\x80\xaf",	/* narrow no-break space */
		"\xef\xbb\xbf",	/* byte-order mark */
	};

	for (size_t i = 0; i < ARRAY_SIZE(blanks); i++)
		if (!strncmp(c, blanks[i], strlen(blanks[i])))
			return strlen(blanks[i]);
	return 0;
}

/* Skips blanks and a comment, and a line end if it follows: then returns true. */
static bool skip_blanks(struct lines *lines)
{
	for (size_t length; (length = blank_at(lines->next)); lines->next += length)
		lines->newlines += *lines->next == '\\';
	if (*lines->next == '#')
		lines->next += strcspn(lines->next, "\n");
	if (*lines->next != '\n')
		return !*lines->next;
	lines->next++;
	lines->newlines++;
	return true;
}

/* Unquotes a word where it lies. Returns its end, or NULL if a quote is open. */
static char *read_word(struct lines *lines)
{
	char *to = lines->next, *c = lines->next, quote = 0;

	for (; *c && *c != '\n' && (quote || (*c != '#' && !blank_at(c))); c++) {
		if (*c == quote)
			quote = 0;
		else if (!quote && (*c == '\'' || *c == '"'))
			quote = *c;
		else if (*c == '\\' && c[1] && (!quote || (quote == '"' && strchr("\"\\", c[1]))))
			*to++ = *++c;
		else
			*to++ = *c;
	}
	lines->next = c;
	return quote ? NULL : to;
}

int lines_next(struct lines *lines, struct words *words)
{
	bool ended;

	do {
		if (!*lines->next)
			return 0;
		lines->number = lines->newlines + 1;
	} while (skip_blanks(lines));

	*words = (struct words){};
	do {
		char *word = lines->next, *end = read_word(lines);

		ended = skip_blanks(lines);
		if (!end)
			return -1;
		*end = '\0';
		lines->words = make_room(lines->words, words->count, sizeof(word));
		lines->words[words->count++] = word;
	} while (!ended);
	words->at = lines->words;
	return 1;
}
