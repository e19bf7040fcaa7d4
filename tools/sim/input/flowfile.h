/* SPDX-License-Identifier: GPL-2.0 */
/* The flow files of two simulators of data centres: HPCC's ns-3, and htsim. */
#ifndef SIM_FLOWFILE_H
#define SIM_FLOWFILE_H

#include "grid.h"
#include "pairs.h"
#include "reading.h"

#define HPCC_CELLS 6

/* A count, which only --format hpcc may lack; then SOURCE TARGET PRIORITY PORT BYTES SECONDS. */
bool hpcc_recognise(const struct grid *grid);
bool hpcc_read(struct pairs *pairs, const struct grid *grid, const struct reading *how,
	       struct diag *diag);

/* "Nodes N" and "Connections N"; then SOURCE->TARGET, with words such as "start 0 size 900". */
bool htsim_recognise(const struct grid *grid);
bool htsim_read(struct pairs *pairs, const struct grid *grid, const struct reading *how,
		struct diag *diag);

#endif /* SIM_FLOWFILE_H */
