/* SPDX-License-Identifier: GPL-2.0 */
/* Tables whose last row or column holds totals, under a label in any language. */
#ifndef SIM_TOTALS_H
#define SIM_TOTALS_H

#include "table.h"

/* Like table_read(), but leaves out a labelled last row or column that sums the rest. */
bool totals_read_table(struct matrix *m, const struct grid *grid, const struct reading *how,
		       struct diag *diag);

#endif /* SIM_TOTALS_H */
