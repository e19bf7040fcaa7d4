/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Numbers with tc's units, read and written exactly.
 *
 * tc's own helpers go through a double: they let negative and oversized
 * values wrap, and print rounded figures that read back as another value.
 */
#ifndef LHPF_TC_UNITS_H
#define LHPF_TC_UNITS_H

#include <linux/types.h>

enum lhpf_unit {
	LHPF_UNIT_COUNT,
	LHPF_UNIT_PACKETS,
	LHPF_UNIT_PERCENT,
	LHPF_UNIT_SIZE,		/* bytes */
	LHPF_UNIT_RATE,		/* bytes/s */
	LHPF_UNIT_TIME,		/* us */
};

enum lhpf_number_status {
	LHPF_NUMBER_OK,
	LHPF_NUMBER_MALFORMED,
	LHPF_NUMBER_NEGATIVE,
	LHPF_NUMBER_BAD_UNIT,
	LHPF_NUMBER_FRACTION,
	LHPF_NUMBER_OVERFLOW,
};

/* Returned by value, so that a call can be an argument of printf(). */
struct lhpf_number_text {
	char text[32];
};

/* Sizes, rates and times are rounded down to their unit, as tc does. */
enum lhpf_number_status lhpf_parse_number(const char *word, enum lhpf_unit unit,
					  __u64 *value);
struct lhpf_number_text lhpf_format_number(__u64 value, enum lhpf_unit unit);

/* What to type, as in "a time in us, ms or s". */
const char *lhpf_unit_hint(enum lhpf_unit unit);

#endif /* LHPF_TC_UNITS_H */
