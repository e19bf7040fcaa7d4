/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The rule for doubt. A table is read as a matrix in silence only if it is square
 * or its labels say so. Otherwise the user hears of the other readings.
 */
#ifndef SIM_DOUBT_H
#define SIM_DOUBT_H

#include "../model/matrix.h"
#include "grid.h"

/* For the @grid that was read as @m: the other readings and their flags, allocated; or NULL. */
char *doubt_matrix(const struct matrix *m, const struct grid *grid);

#endif /* SIM_DOUBT_H */
