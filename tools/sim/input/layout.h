/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the matrix in a grid, among titles, headers, labels and totals. */
#ifndef SIM_LAYOUT_H
#define SIM_LAYOUT_H

#include "grid.h"
#include "reading.h"

/* The rows top..bottom - 1 and the columns left..right - 1 of a grid. */
struct layout {
	unsigned int top, bottom, left, right;
	unsigned int labels;		/* the columns from here to @left name the inputs */
	const struct grid_row *header;	/* the last heading row, or NULL */
	const struct grid_row *names;	/* the same, unless that only gives units */
};

/* @header and @labels say whether the first row and column name the ports. */
bool layout_find(struct layout *layout, const struct grid *grid, enum choice header,
		 enum choice labels, struct diag *diag);

/* Empty, or a dash. */
bool layout_is_blank(const char *cell);
/* Neither empty, nor a dash, nor a number. */
bool layout_is_word(const char *cell);
/* Whether @cell is English for a total. */
bool layout_is_total(const char *cell);
/* Whether two names belong to one series: "out1" and "out2", or "A" and "B". */
bool layout_same_series(const char *a, const char *b);

#endif /* SIM_LAYOUT_H */
