/* SPDX-License-Identifier: GPL-2.0 */
/* Flows of random sizes, with Poisson starts, as studies of data centres draw them. */
#ifndef SIM_SIZES_H
#define SIM_SIZES_H

#include "flows.h"

/* Points of a cumulative distribution, with straight lines between. Neither member ever falls. */
struct size_cdf {
	struct size_point {
		double bytes;		/* at least 1 */
		double probability;	/* 1 at the last point */
	} *points;
	size_t count;
};

double size_cdf_mean(const struct size_cdf *cdf);

struct flow_source;

/* @rates is in bytes a second, and not all 0. @cdf must outlive the result. */
struct flow_source *flow_source_new(const struct size_cdf *cdf, const struct matrix *rates,
				    uint32_t seed);
struct flow flow_source_next(struct flow_source *source);
void flow_source_free(struct flow_source *source);

#endif /* SIM_SIZES_H */
