/* SPDX-License-Identifier: GPL-2.0 */
/* What the user says about a file. Zeros mean "work it out". */
#ifndef SIM_READING_H
#define SIM_READING_H

#include <stdbool.h>
#include <stdint.h>

enum file_format {
	FILE_GUESS, FILE_MATRIX, FILE_EDGES, FILE_FLAT, FILE_MTX, FILE_SNDLIB, FILE_TOTEM,
	FILE_COFLOW, FILE_FORMATS
};

enum choice { CHOICE_AUTO, CHOICE_NO, CHOICE_YES };

struct reading {
	enum file_format format;
	bool rates;		/* cells may be fractions; otherwise they count packets */
	double unit;		/* cells are divided by it, and counts rounded up */
	uint32_t pick;		/* one matrix of several, from 1 */
	bool one_coflow;
	uint32_t coflow;	/* its ID */
	const char *columns;	/* of an edge list: SOURCE,DESTINATION[,AMOUNT] */
	enum choice header, labels, totals;
	char decimal_mark;
};

#endif /* SIM_READING_H */
