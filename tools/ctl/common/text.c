// SPDX-License-Identifier: GPL-2.0
/* Messages, quoting and units. */
#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "common/text.h"

/* Returns the length of the well-formed UTF-8 character at @s, or 0. */
static int decode_utf8(const unsigned char *s, unsigned int *code)
{
	static const unsigned int least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	int length;

	*code = *s;
	if (*s < 0x80)
		return 1;
	if (*s < 0xc0 || *s > 0xf4)
		return 0;

	length = 2 + (*s >= 0xe0) + (*s >= 0xf0);
	*code &= 0x7f >> length;
	for (int i = 1; i < length; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (s[i] & 0x3f);
	}
	if (*code < least[length] || *code > 0x10ffff ||
	    (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return length;
}

static bool is_control(unsigned int code)
{
	return code < 0x20 || (code >= 0x7f && code < 0xa0);
}

/* printf formats for what cannot be copied as it is; NULL copies it. */
struct escapes {
	const char *invalid;	/* a byte that is not UTF-8 */
	const char *control;	/* a control character's code */
	const char *specials;	/* the characters that @special is for */
	const char *special;
	bool ascii;		/* treat all else as @invalid */
};

static void escape(FILE *out, const char *name, const struct escapes *how)
{
	const unsigned char *s = (const unsigned char *)name;

	while (*s) {
		unsigned int code;
		int length = decode_utf8(s, &code);

		if (!length || (length > 1 && how->ascii) ||
		    (is_control(code) && !how->control)) {
			fprintf(out, how->invalid, *s);
			length = 1;
		} else if (is_control(code)) {
			fprintf(out, how->control, code);
		} else if (strchr(how->specials, *s)) {
			fprintf(out, how->special, *s);
		} else {
			fwrite(s, 1, length, out);
		}
		s += length;
	}
}

static struct text escaped(const char *name, const struct escapes *how)
{
	struct text text = {};
	FILE *out = fmemopen(text.s, sizeof(text.s) - 1, "w");

	if (out) {
		escape(out, name, how);
		fclose(out);
	}
	return text;
}

static const struct escapes terminal = { .invalid = "\\x%02x", .specials = "" };

struct text for_terminal(const char *name)
{
	return escaped(name, &terminal);
}

struct text for_ascii(const char *name)
{
	struct escapes ascii = terminal;

	ascii.ascii = true;
	return escaped(name, &ascii);
}

struct text for_json(const char *name)
{
	static const struct escapes json = {
		.invalid = "\\\\x%02x",
		.control = "\\u%04x",
		.specials = "\"\\",
		.special = "\\%c",
	};

	return escaped(name, &json);
}

struct text for_prometheus(const char *name)
{
	static const struct escapes label = {
		.invalid = "\\\\x%02x",
		.specials = "\"\\",
		.special = "\\%c",
	};

	return escaped(name, &label);
}

struct text for_shell(const char *name)
{
	static const char plain[] = "abcdefghijklmnopqrstuvwxyz0123456789"
				    "ABCDEFGHIJKLMNOPQRSTUVWXYZ_.-";
	static const struct escapes quoted = {
		.invalid = "'\"$(printf '\\%03o')\"'",
		.specials = "'",
		.special = "'\\%c'",
	};

	if (*name && !name[strspn(name, plain)])
		return text_of("%s", name);
	return text_of("'%s'", escaped(name, &quoted).s);
}

static struct text context;

void set_context(struct text where)
{
	context = where;
}

/* Hashes of the messages of this round and of the one before. */
static struct {
	uint32_t *hashes;
	size_t count;
} rounds[2];
static bool in_rounds;

void next_round(void)
{
	free(rounds[1].hashes);
	rounds[1] = rounds[0];
	memset(&rounds[0], 0, sizeof(rounds[0]));
	in_rounds = true;
}

static bool is_repeated(const char *message)
{
	uint32_t hash = hash_bytes(HASH_START, message, strlen(message));

	if (!in_rounds)
		return false;
	rounds[0].hashes = make_room(rounds[0].hashes, rounds[0].count,
				     sizeof(hash));
	rounds[0].hashes[rounds[0].count++] = hash;
	for (size_t i = 0; i < rounds[1].count; i++)
		if (rounds[1].hashes[i] == hash)
			return true;
	return false;
}

/* Messages quote names, so the whole message is made safe for a terminal. */
static void report(const char *prefix, const char *format, va_list args)
{
	char message[2048];
	int used = snprintf(message, sizeof(message), "%s", context.s);

	vsnprintf(message + used, sizeof(message) - used, format, args);
	if (is_repeated(message))
		return;
	fflush(stdout);
	fputs(prefix, stderr);
	escape(stderr, message, &terminal);
	fputc('\n', stderr);
}

int fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report("lhpfctl: ", format, args);
	va_end(args);
	return -1;
}

void warning(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	report("lhpfctl: warning: ", format, args);
	va_end(args);
}

struct text text_of(const char *format, ...)
{
	struct text text;
	va_list args;

	va_start(args, format);
	vsnprintf(text.s, sizeof(text.s), format, args);
	va_end(args);
	return text;
}

/* Three digits at most, in steps of 1000 through @units. */
static struct text in_units(double value, const char *const *units)
{
	int decimals = 0;

	for (; value >= 999.5 && units[1]; units++) {
		value /= 1000;
		decimals = value < 99.95;
	}
	return text_of("%.*f%s", decimals, value, *units);
}

struct text scaled(double value)
{
	static const char *const units[] = {
		"", "K", "M", "G", "T", "P", "E", NULL
	};

	return in_units(value, units);
}

struct text duration(double microseconds)
{
	static const char *const units[] = { "us", "ms", "s", NULL };

	return in_units(microseconds, units);
}

struct text bit_rate(double bytes_per_second)
{
	static const char *const prefixes[] = { "", "K", "M", "G", "T" };
	double bits = bytes_per_second * 8;
	size_t step = 0;

	for (; bits >= 1000 && step + 1 < ARRAY_SIZE(prefixes); step++)
		bits /= 1000;
	return text_of("%.12g%sbit", bits, prefixes[step]);
}

struct text rate_text(uint64_t bytes_per_second)
{
	return bytes_per_second ? bit_rate((double)bytes_per_second) :
				  text_of("unlimited");
}
