// SPDX-License-Identifier: GPL-2.0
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

bool number_like(const char *text)
{
	double value;

	return number_parse(text, '.', &value) || number_parse(text, ',', &value);
}

double number_round_up(double quotient)
{
	return ceil(quotient * (1 - ROUNDING_SLACK));
}
