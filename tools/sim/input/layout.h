/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the matrix in a grid, among titles, headers, labels and totals. */
#ifndef SIM_LAYOUT_H
#define SIM_LAYOUT_H

#include "grid.h"

enum choice { CHOICE_AUTO, CHOICE_NO, CHOICE_YES };

/* The rows top..bottom - 1 and the columns left..right - 1 of a grid. */
struct layout {
	unsigned int top, bottom, left, right;
};

/* @header and @labels say whether the first row and column name the ports. */
bool layout_find(struct layout *layout, const struct grid *grid, enum choice header,
		 enum choice labels, struct diag *diag);

#endif /* SIM_LAYOUT_H */
