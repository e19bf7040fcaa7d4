/* SPDX-License-Identifier: GPL-2.0 */
/* One cell of a file as a count or a rate, or the reason why it is neither. */
#ifndef SIM_AMOUNT_H
#define SIM_AMOUNT_H

#include "grid.h"
#include "reading.h"

/* One cell that reads only one way, such as 0,5 or 1,000,000, settles a file's mark. Else 0. */
char amount_decimal_mark(const char *cell);

/* With a @mark of 0, a cell that holds a point or a comma is refused. */
bool amount_read_cell(const struct reading *how, char mark, const struct grid_row *row,
		      unsigned int column, double *value, struct diag *diag);
/* For formats that prescribe the decimal point. */
bool amount_read_field(const struct reading *how, const char *field, unsigned long line,
		       double *value, struct diag *diag);

#endif /* SIM_AMOUNT_H */
