/* SPDX-License-Identifier: GPL-2.0 */
/* A distribution of flow sizes: lines of bytes and a cumulative probability, up to 1 or 100. */
#ifndef SIM_CDF_H
#define SIM_CDF_H

#include "../model/sizes.h"
#include "grid.h"

#define CDF_LINES "lines of a size in bytes and its cumulative probability, up to 1 or 100"

/* A @decimal_mark of 0 is worked out. The caller frees the points; on failure there are none. */
bool cdf_read(struct size_cdf *cdf, const struct grid *grid, char decimal_mark, struct diag *diag);

#endif /* SIM_CDF_H */
