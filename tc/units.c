// SPDX-License-Identifier: GPL-2.0
/* Numbers with tc's units, read and written exactly. */
#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "units.h"

#define KILO	1000ULL
#define MEGA	(KILO * KILO)
#define GIGA	(KILO * MEGA)
#define TERA	(KILO * GIGA)
#define KIBI	(1ULL << 10)
#define MEBI	(1ULL << 20)
#define GIBI	(1ULL << 30)
#define TEBI	(1ULL << 40)

#define DIGITS	"0123456789"

struct suffix {
	const char *name;
	__u64 scale;
	bool printed;	/* these come first, the greatest first */
};

static const struct suffix count_suffixes[] = {
	{ "", 1, true }, { NULL, 0, false }
};

static const struct suffix packet_suffixes[] = {
	{ "", 1, true }, { "p", 1, false }, { NULL, 0, false }
};

static const struct suffix percent_suffixes[] = {
	{ "%", 1, true }, { "", 1, false }, { NULL, 0, false }
};

/* In bits. To tc a kbit is 1024 bits in a size, but 1000 in a rate. */
static const struct suffix size_suffixes[] = {
	{ "Gb", 8 * GIBI, true }, { "Mb", 8 * MEBI, true },
	{ "Kb", 8 * KIBI, true }, { "b", 8, true }, { "", 8, false },
	{ "g", 8 * GIBI, false }, { "gib", 8 * GIBI, false },
	{ "m", 8 * MEBI, false }, { "mib", 8 * MEBI, false },
	{ "k", 8 * KIBI, false }, { "kib", 8 * KIBI, false },
	{ "gbit", GIBI, false }, { "mbit", MEBI, false },
	{ "kbit", KIBI, false }, { NULL, 0, false }
};

/* In bits a second. To tc "bps" is bytes a second. */
static const struct suffix rate_suffixes[] = {
	{ "Tbit", TERA, true }, { "Gbit", GIGA, true }, { "Mbit", MEGA, true },
	{ "Kbit", KILO, true }, { "bit", 1, true }, { "", 1, false },
	{ "tibit", TEBI, false }, { "gibit", GIBI, false },
	{ "mibit", MEBI, false }, { "kibit", KIBI, false },
	{ "tbps", 8 * TERA, false }, { "tibps", 8 * TEBI, false },
	{ "gbps", 8 * GIGA, false }, { "gibps", 8 * GIBI, false },
	{ "mbps", 8 * MEGA, false }, { "mibps", 8 * MEBI, false },
	{ "kbps", 8 * KILO, false }, { "kibps", 8 * KIBI, false },
	{ "bps", 8, false }, { NULL, 0, false }
};

static const struct suffix time_suffixes[] = {
	{ "s", MEGA, true }, { "ms", KILO, true }, { "us", 1, true },
	{ "sec", MEGA, false }, { "secs", MEGA, false },
	{ "msec", KILO, false }, { "msecs", KILO, false },
	{ "usec", 1, false }, { "usecs", 1, false }, { "", 1, false },
	{ NULL, 0, false }
};

static const struct {
	const struct suffix *suffixes;
	__u64 base;	/* the scale of one unit of the value */
	bool whole;	/* a fraction is an error */
	const char *hint;
} units[] = {
	[LHPF_UNIT_COUNT] = { count_suffixes, 1, true, "a whole number" },
	[LHPF_UNIT_PACKETS] = { packet_suffixes, 1, true,
				"a whole number of packets" },
	[LHPF_UNIT_PERCENT] = { percent_suffixes, 1, true,
				"a whole percentage" },
	[LHPF_UNIT_SIZE] = { size_suffixes, 8, false,
			     "a size in b, Kb, Mb or Gb" },
	[LHPF_UNIT_RATE] = { rate_suffixes, 8, false,
			     "a rate in bit, Kbit, Mbit, Gbit or Tbit" },
	[LHPF_UNIT_TIME] = { time_suffixes, 1, false, "a time in us, ms or s" },
};

/* Digits with at most one point among them, and an exponent. */
struct decimal {
	const char *digits;
	const char *end;
	long point;	/* digits before the point, once the exponent moved it */
};

const char *lhpf_unit_hint(enum lhpf_unit unit)
{
	return units[unit].hint;
}

/* Return what follows the number, or NULL if there is none. */
static const char *scan_decimal(const char *word, struct decimal *number)
{
	/* Past this, a value is 0 or overflows whatever its unit. */
	const long max_exponent = 1000;
	size_t whole = strspn(word, DIGITS), fraction = 0;
	const char *next = word + whole;
	long exponent;
	char *rest;

	if (*next == '.') {
		fraction = strspn(next + 1, DIGITS);
		next += 1 + fraction;
	}
	if (!whole && !fraction)
		return NULL;
	*number = (struct decimal){ word, next, (long)whole };

	/* Scripts print large numbers as 1e+09, and tc accepts that. */
	if (tolower((unsigned char)*next) != 'e' ||
	    isspace((unsigned char)next[1]))
		return next;
	exponent = strtol(next + 1, &rest, 10);
	if (rest == next + 1 || exponent < -max_exponent ||
	    exponent > max_exponent)
		return NULL;
	number->point += exponent;
	return rest;
}

static bool append_digit(__u64 *value, unsigned int digit)
{
	return !__builtin_mul_overflow(*value, 10, value) &&
	       !__builtin_add_overflow(*value, digit, value);
}

/* Work out number * scale, rounded down. Returns false on overflow. */
static bool scale_decimal(const struct decimal *number, __u64 scale,
			  __u64 *value, bool *exact)
{
	const char *first = number->digits, *last = number->end;
	__u64 whole = 0, fraction = 0;
	long place = 0;

	for (; place < number->point; place++) {
		if (first < last && *first == '.')
			first++;
		if (!append_digit(&whole, first < last ? *first++ - '0' : 0))
			return false;
	}

	/* Horner's rule from the last digit keeps the fraction below scale. */
	*exact = true;
	while (last > first) {
		if (*--last == '.')
			continue;
		*exact = *exact && *last == '0';
		fraction = (fraction + (*last - '0') * scale) / 10;
	}
	for (; place > number->point; place--)
		fraction /= 10;

	return !__builtin_mul_overflow(whole, scale, value) &&
	       !__builtin_add_overflow(*value, fraction, value);
}

enum lhpf_number_status lhpf_parse_number(const char *word, enum lhpf_unit unit,
					  __u64 *value)
{
	const struct suffix *suffix = units[unit].suffixes;
	bool negative = *word == '-', exact;
	struct decimal number;
	const char *rest;

	rest = scan_decimal(word + (negative || *word == '+'), &number);
	if (!rest || *rest == '.' || *rest == ',')
		return LHPF_NUMBER_MALFORMED;
	if (negative)
		return LHPF_NUMBER_NEGATIVE;

	while (suffix->name && strcasecmp(rest, suffix->name) != 0)
		suffix++;
	if (!suffix->name)
		return LHPF_NUMBER_BAD_UNIT;

	if (!scale_decimal(&number, suffix->scale, value, &exact))
		return LHPF_NUMBER_OVERFLOW;
	if (units[unit].whole && !exact)
		return LHPF_NUMBER_FRACTION;
	*value /= units[unit].base;
	return LHPF_NUMBER_OK;
}

/*
 * Take the greatest suffix that loses nothing. Decimal suffixes may have up to
 * three decimals, since 2.5Gbit reads better than 2500Mbit.
 */
struct lhpf_number_text lhpf_format_number(__u64 value, enum lhpf_unit unit)
{
	const struct suffix *suffix = units[unit].suffixes;
	struct lhpf_number_text out;
	__u64 scaled, thousandths;
	int decimals = 3;

	if (__builtin_mul_overflow(value, units[unit].base, &scaled)) {
		snprintf(out.text, sizeof(out.text), "%llu%s",
			 (unsigned long long)value,
			 unit == LHPF_UNIT_RATE ? "bps" : "b");
		return out;
	}

	for (; suffix[1].printed; suffix++) {
		__u64 step = suffix->scale % KILO ? suffix->scale :
						    suffix->scale / KILO;

		if (scaled >= suffix->scale && scaled % step == 0)
			break;
	}

	thousandths = scaled % suffix->scale * KILO / suffix->scale;
	for (; decimals && thousandths % 10 == 0; decimals--)
		thousandths /= 10;
	/* A precision of 0 prints the number 0 as nothing. */
	snprintf(out.text, sizeof(out.text), "%llu%s%.*u%s",
		 (unsigned long long)(scaled / suffix->scale),
		 decimals ? "." : "", decimals, (unsigned int)thousandths,
		 suffix->name);
	return out;
}
