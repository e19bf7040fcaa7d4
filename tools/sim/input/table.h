/* SPDX-License-Identifier: GPL-2.0 */
/* A matrix written as a table, one row an input. */
#ifndef SIM_TABLE_H
#define SIM_TABLE_H

#include "../model/matrix.h"
#include "layout.h"

/* On failure there is nothing to free. */
bool table_read(struct matrix *m, const struct grid *grid, const struct reading *how,
		struct diag *diag);
/* The same, for the cells that @at marks. */
bool table_read_at(struct matrix *m, const struct grid *grid, const struct layout *at,
		   const struct reading *how, struct diag *diag);

#endif /* SIM_TABLE_H */
