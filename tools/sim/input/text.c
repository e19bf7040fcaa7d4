// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <iconv.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "text.h"

#define MAX_UTF8_GROWTH	3	/* bytes of UTF-8 for a byte of any encoding */

/* Messages quote the file, which must not get to steer the terminal. */
static void mask_controls(char *text)
{
	for (char *c = text; *c; c++) {
		if (c[0] == '\xc2' && (c[1] & 0xe0) == 0x80)
			c[0] = c[1] = '?';
		else if (iscntrl((unsigned char)*c))
			*c = '?';
	}
}

bool diag_fail(struct diag *diag, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(diag->error, DIAG_SIZE, format, args);
	va_end(args);
	mask_controls(diag->error);
	return false;
}

void diag_warn(struct diag *diag, const char *format, ...)
{
	va_list args;

	for (unsigned int i = 0; i < diag->warning_count; i++)
		if (diag->kinds[i] == format)
			return;
	if (diag->warning_count == MAX_WARNINGS)
		return;
	diag->kinds[diag->warning_count] = format;
	va_start(args, format);
	vsnprintf(diag->warnings[diag->warning_count], DIAG_SIZE, format, args);
	va_end(args);
	mask_controls(diag->warnings[diag->warning_count++]);
}

bool text_starts_with(const char *bytes, size_t size, const char *mark, size_t mark_size)
{
	return size >= mark_size && !memcmp(bytes, mark, mark_size);
}

/* The 16- or 32-bit encoding that a byte-order mark or zero bytes reveal. */
static const char *wide_encoding(const char *bytes, size_t size)
{
	size_t zeros[2] = { 0, 0 };

	if (text_starts_with(bytes, size, "\xff\xfe\0\0", 4))
		return "UTF-32LE";
	if (text_starts_with(bytes, size, "\0\0\xfe\xff", 4))
		return "UTF-32BE";
	if (text_starts_with(bytes, size, "\xff\xfe", 2))
		return "UTF-16LE";
	if (text_starts_with(bytes, size, "\xfe\xff", 2))
		return "UTF-16BE";
	for (size_t i = 0; i < size; i++)
		zeros[i % 2] += !bytes[i];
	if (zeros[1] > size / 4)
		return "UTF-16LE";
	return zeros[0] > size / 4 ? "UTF-16BE" : NULL;
}

static char *to_utf8(const char *encoding, const char *bytes, size_t size, size_t *length)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	size_t room = size * MAX_UTF8_GROWTH;
	char *in = (char *)bytes, *text, *out;

	if ((intptr_t)converter == -1)
		return NULL;
	text = xcalloc(room + 1, 1);
	out = text;
	if (iconv(converter, &in, &size, &out, &room) == (size_t)-1) {
		free(text);
		text = NULL;
	} else {
		*length = out - text;
	}
	iconv_close(converter);
	return text;
}

/*
 * For text that is not all UTF-8: a line that is stays so, as when files were
 * joined. The wrong code page misspells names, but keeps them apart.
 */
static char *lines_to_utf8(const char *bytes, size_t size, size_t *length)
{
	static const char *const encodings[] = { "UTF-8", "CP1252", "ISO-8859-1" };
	char *text = xcalloc(size * MAX_UTF8_GROWTH + 1, 1), *out = text;

	while (size) {
		const char *end = memchr(bytes, '\n', size);
		size_t taken = end ? (size_t)(end - bytes) + 1 : size, made = 0;
		char *line = NULL;

		for (size_t i = 0; !line && i < COUNT_OF(encodings); i++)
			line = to_utf8(encodings[i], bytes, taken, &made);
		if (!line) {
			free(text);
			return NULL;
		}
		out = mempcpy(out, line, made);
		free(line);
		bytes += taken;
		size -= taken;
	}
	*length = out - text;
	return text;
}

/* U+FF10 to U+FF19, as East Asian keyboards type them */
static bool is_fullwidth_digit(const char *text)
{
	return !strncmp(text, "\xef\xbc", 2) && (unsigned char)(text[2] - '\x90') < 10;
}

/* Rewrites in place: no replacement is longer than what it replaces. */
static void normalise(char *text)
{
	static const struct {
		const char *from, *to;
	} rules[] = {
		{ "\r\r\n", "\n" }, { "\r\n", "\n" }, { "\r", "\n" },
		{ "\x1a", "" },					/* DOS end of file */
		{ "\ufeff", "" }, { "\u200b", "" },		/* invisible */
		{ "\u00a0", " " }, { "\u2009", " " }, { "\u202f", " " }, { "\u3000", " " },
		{ "\u2212", "-" }, { "\u2013", "-" },
		{ "\u201c", "\"" }, { "\u201d", "\"" }, { "\u2019", "'" },
	};
	char *out = text;

	while (*text) {
		size_t i = isprint((unsigned char)*text) ? COUNT_OF(rules) : 0;

		if (is_fullwidth_digit(text)) {
			*out++ = (char)('0' + (text[2] & 0xf));
			text += 3;
			continue;
		}
		while (i < COUNT_OF(rules) &&
		       strncmp(text, rules[i].from, strlen(rules[i].from)) != 0)
			i++;
		if (i == COUNT_OF(rules)) {
			*out++ = *text++;
			continue;
		}
		text += strlen(rules[i].from);
		out = mempcpy(out, rules[i].to, strlen(rules[i].to));
	}
	*out = '\0';
}

char *text_decode(const char *bytes, size_t size, struct diag *diag)
{
	const char *wide = wide_encoding(bytes, size);
	size_t length = 0;
	char *text;

	text = to_utf8(wide ? wide : "UTF-8", bytes, size, &length);
	if (!text && !wide)
		text = lines_to_utf8(bytes, size, &length);
	if (!text || strlen(text) != length) {
		diag_fail(diag, "this is not text, or its encoding is damaged; save it as UTF-8");
		free(text);
		return NULL;
	}
	normalise(text);
	return text;
}

const char *text_name(const char *path)
{
	return strcmp(path, "-") ? path : "standard input";
}

char *text_printable(const char *raw)
{
	struct diag unused;
	char *text = text_decode(raw, strlen(raw), &unused);

	if (!text)
		return xformat("?");
	mask_controls(text);
	return text;
}

char *text_masked(const char *text)
{
	char *copy = xformat("%s", text);

	mask_controls(copy);
	return copy;
}

char *text_trim(char *text)
{
	size_t length;

	while (isspace((unsigned char)*text))
		text++;
	length = strlen(text);
	while (length && isspace((unsigned char)text[length - 1]))
		length--;
	text[length] = '\0';
	return text;
}

bool text_is_among(const char *text, const char *const *words)
{
	while (*words && strcasecmp(text, *words) != 0)
		words++;
	return *words;
}

bool text_is_comment(const char *trimmed_line)
{
	return trimmed_line[0] == '#' || trimmed_line[0] == '%' ||
	       !strncmp(trimmed_line, "//", 2);
}
