/* SPDX-License-Identifier: GPL-2.0 */
/* Edge lists: a line for each source, destination and amount. */
#ifndef SIM_EDGES_H
#define SIM_EDGES_H

#include "../model/matrix.h"
#include "grid.h"
#include "reading.h"

/* On failure there is nothing to free. */
bool edges_read(struct matrix *m, const struct grid *grid, const struct reading *how,
		struct diag *diag);
/* Whether the table that was read as @m could as well be an edge list. */
bool edges_resemble(const struct matrix *m);

#endif /* SIM_EDGES_H */
