// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "number.h"
#include "text.h"

#define MAX_LENGTH	80
#define ROUNDING_SLACK	1e-12

/* Copies the sign and whole part without thousands separators; returns the rest. */
static const char *copy_whole_part(const char *text, char decimal_mark, char **out)
{
	size_t digits;
	char separator;

	if (*text == '+' || *text == '-')
		*(*out)++ = *text++;
	digits = strspn(text, DIGITS);
	*out = mempcpy(*out, text, digits);
	separator = text[digits];
	if (!digits || digits > 3 || *text == '0' || !separator ||
	    separator == decimal_mark || !strchr(",.' ", separator))
		return text + digits;
	for (text += digits; *text == separator && strspn(text + 1, DIGITS) == 3; text += 4)
		*out = mempcpy(*out, text + 1, 3);
	return text;
}

bool number_parse(const char *text, char decimal_mark, double *value)
{
	char plain[MAX_LENGTH + 1] = "", *out = plain, *end;

	/* The set keeps out what else strtod() takes: hex, "inf" and "nan". */
	if (strlen(text) > MAX_LENGTH || text[strspn(text, DIGITS "+-.,' eE%/")])
		return false;
	for (text = copy_whole_part(text, decimal_mark, &out); *text; text++) {
		if (*text == decimal_mark)
			*out++ = '.';
		else if (*text == '.')
			return false;
		else
			*out++ = *text;
	}
	*value = strtod(plain, &end);
	if (end == plain)
		return false;
	if (!strcmp(end, "%") || !strcmp(end, " %"))
		*value /= 100;
	else if (*end == '/' && !end[1 + strspn(end + 1, DIGITS)])
		*value /= strtod(end + 1, NULL);
	else if (*end)
		return false;
	return isfinite(*value);
}

double number_unit_bytes(const char *unit, double kilo)
{
	static const char *const plain[] = { "B", "byte", "bytes", NULL };
	static const char prefixes[] = "KMGT";
	const char *prefix = *unit ? strchr(prefixes, toupper((unsigned char)*unit)) : NULL;

	if (text_is_among(unit, plain))
		return 1;
	if (!prefix)
		return 0;
	if (!strcasecmp(unit + 1, "i") || !strcasecmp(unit + 1, "iB"))
		kilo = BINARY_KILO;
	else if (unit[1] && !text_is_among(unit + 1, plain))
		return 0;
	return pow(kilo, (double)(prefix - prefixes + 1));
}

bool number_is_unit(const char *word)
{
	return strlen(word) > 1 && strpbrk(word, "Bb") && number_unit_bytes(word, BINARY_KILO) > 0;
}

bool number_parse_size(const char *text, char decimal_mark, double kilo, double *value)
{
	size_t length = strspn(text, DIGITS "+-.,' eE");
	double bytes = length && length <= MAX_LENGTH ? number_unit_bytes(text + length, kilo) : 0;
	char digits[MAX_LENGTH + 1];

	if (bytes == 0)
		return number_parse(text, decimal_mark, value);
	*(char *)mempcpy(digits, text, length) = '\0';
	if (!number_parse(text_trim(digits), decimal_mark, value))
		return false;
	*value *= bytes;
	return isfinite(*value);
}

bool number_like(const char *text)
{
	static const char *const names[] = { "B", "T", NULL };
	double value;

	return !text_is_among(text + strspn(text, DIGITS), names) &&
	       (number_parse_size(text, '.', BINARY_KILO, &value) ||
		number_parse_size(text, ',', BINARY_KILO, &value));
}

double number_round_up(double quotient)
{
	return ceil(quotient * (1 - ROUNDING_SLACK));
}
