/* SPDX-License-Identifier: GPL-2.0 */
/* What the user says about a file. Zeros mean "work it out". */
#ifndef SIM_READING_H
#define SIM_READING_H

#include <stdbool.h>
#include <stdint.h>

enum file_format {
	FILE_GUESS, FILE_MATRIX, FILE_EDGES, FILE_FLAT, FILE_MTX, FILE_SNDLIB, FILE_TOTEM,
	FILE_COFLOW, FILE_HPCC, FILE_HTSIM, FILE_CONVERSATIONS, FILE_CAPTURE, FILE_ARRIVALS,
	FILE_FORMATS
};

enum choice { CHOICE_AUTO, CHOICE_NO, CHOICE_YES };

struct reading {
	enum file_format format;
	bool rates;		/* cells may be fractions; otherwise they count packets */
	bool timed;		/* flows and their starts are wanted, to replay them */
	double unit;		/* cells are divided by it, and counts rounded up */
	uint32_t pick;		/* one matrix of several, from 1 */
	bool one_coflow;
	uint32_t coflow;	/* its ID */
	const char *columns;	/* of an edge list: SOURCE,DESTINATION[,AMOUNT[,START]] */
	enum choice header, labels, totals;
	char decimal_mark;
	bool decimal_sizes;	/* a kB has 1000 bytes, not 1024 */
	double amount_unit;	/* bytes in an amount of 1 that names no unit itself */
	double time_unit;	/* seconds in a start of 1 */
	unsigned int hosts;	/* the most ports; the quietest hosts share one */
	unsigned int ports;	/* the fewest, for a list of arrivals */
	const char *filter;	/* of a capture */
};

/* Where a file has both bytes and packets. */
static inline bool reading_wants_bytes(const struct reading *how)
{
	return how->rates || how->unit > 0;
}

#endif /* SIM_READING_H */
