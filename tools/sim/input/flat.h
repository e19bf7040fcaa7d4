/* SPDX-License-Identifier: GPL-2.0 */
/* Series of square matrices, each flattened row by row into one line. */
#ifndef SIM_FLAT_H
#define SIM_FLAT_H

#include "../model/matrix.h"
#include "grid.h"
#include "reading.h"

/* Whether @grid is such a series and too large to be one matrix. */
bool flat_recognise(const struct grid *grid);
/* Whether it could be one. It must have a row. */
bool flat_fits(const struct grid *grid);
/*
 * Also says how many matrices there are, and fails with no message if the one
 * to pick is not among them. On failure there is nothing to free.
 */
bool flat_read(struct matrix *m, const struct grid *grid, const struct reading *how,
	       unsigned int *count, struct diag *diag);

#endif /* SIM_FLAT_H */
