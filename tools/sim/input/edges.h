/* SPDX-License-Identifier: GPL-2.0 */
/* Edge lists: a line for each source, destination and amount, and perhaps a start. */
#ifndef SIM_EDGES_H
#define SIM_EDGES_H

#include "grid.h"
#include "pairs.h"
#include "reading.h"

bool edges_read(struct pairs *pairs, const struct grid *grid, const struct reading *how,
		struct diag *diag);

#endif /* SIM_EDGES_H */
