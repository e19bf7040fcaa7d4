// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "number.h"
#include "text.h"
#include "times.h"

double times_unit(const char *word)
{
	static const char *const spellings[][6] = {
		{ "s", "sec", "secs", "seconds" }, { "ms", "msec", "millis", "milliseconds" },
		{ "us", "usec", "\u00b5s", "\u03bcs", "microseconds" },
		{ "ns", "nsec", "nanoseconds" }, { "ps", "picoseconds" },
	};

	for (size_t power = 0; power < COUNT_OF(spellings); power++)
		if (text_is_among(word, spellings[power]))
			return pow(1000, -(double)power);
	if (text_is_among(word, (const char *const[]){ "min", "minutes", NULL }))
		return 60;
	return text_is_among(word, (const char *const[]){ "h", "hours", NULL }) ? 3600 : 0;
}

/* Without a zone it is taken as UTC, since only differences matter. */
static bool parse_clock(const char *text, double *seconds)
{
	static const char *const forms[] = { "%Y-%m-%d %T", "%Y-%m-%dT%T", "%Y/%m/%d %T", "%T" };

	for (size_t i = 0; i < COUNT_OF(forms); i++) {
		struct tm clock = { .tm_year = 70, .tm_mday = 1 }, zone = { 0 };
		const char *rest = strptime(text, forms[i], &clock);
		double place = 0.1;

		if (!rest)
			continue;
		*seconds = (double)timegm(&clock);
		if (*rest == '.' || *rest == ',') {
			for (rest++; *rest >= '0' && *rest <= '9'; rest++, place /= 10)
				*seconds += (*rest - '0') * place;
		}
		if (*rest)
			rest = strptime(rest, " %z", &zone);
		*seconds -= (double)zone.tm_gmtoff;
		return rest && !*rest;
	}
	return false;
}

bool times_parse(const char *text, char decimal_mark, double unit, double *seconds)
{
	size_t length = strspn(text, DIGITS "+-.,' eE");
	char *number;
	bool ok;

	if (strchr(text, ':'))
		return parse_clock(text, seconds);
	if (text[length])
		unit = times_unit(text + length);
	number = xformat("%.*s", (int)length, text);
	ok = unit > 0 && number_parse(text_trim(number), decimal_mark, seconds);
	free(number);
	if (ok)
		*seconds *= unit;
	return ok && fabs(*seconds) <= MAX_SECONDS;
}
