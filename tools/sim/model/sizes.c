// SPDX-License-Identifier: GPL-2.0
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

#include "../util.h"
#include "sizes.h"

struct flow_source {
	const struct size_cdf *cdf;
	gsl_rng *rng;
	gsl_ran_discrete_t *pair, *segment;
	unsigned int outputs;
	double mean_gap, now;	/* seconds */
};

/* Where the segment that ends at point @i begins. The first has one size alone. */
static struct size_point segment_start(const struct size_cdf *cdf, size_t i)
{
	return i ? cdf->points[i - 1] : (struct size_point){ cdf->points->bytes, 0 };
}

static double segment_chance(const struct size_cdf *cdf, size_t i)
{
	return cdf->points[i].probability - segment_start(cdf, i).probability;
}

double size_cdf_mean(const struct size_cdf *cdf)
{
	double mean = 0;

	for (size_t i = 0; i < cdf->count; i++)
		mean += segment_chance(cdf, i) * (segment_start(cdf, i).bytes + cdf->points[i].bytes) / 2;
	return mean;
}

struct flow_source *flow_source_new(const struct size_cdf *cdf, const struct matrix *rates,
				    uint32_t seed)
{
	double *chances = xcalloc(cdf->count, sizeof(*chances));
	struct flow_source *s = xcalloc(1, sizeof(*s));

	for (size_t i = 0; i < cdf->count; i++)
		chances[i] = segment_chance(cdf, i);
	s->cdf = cdf;
	s->rng = gsl_rng_alloc(gsl_rng_mt19937);
	gsl_rng_set(s->rng, seed + 1UL);	/* GSL takes 0 to mean another seed */
	s->pair = gsl_ran_discrete_preproc((size_t)rates->inputs * rates->outputs, rates->cells);
	s->segment = gsl_ran_discrete_preproc(cdf->count, chances);
	s->outputs = rates->outputs;
	s->mean_gap = size_cdf_mean(cdf) / matrix_sum(rates);
	free(chances);
	return s;
}

struct flow flow_source_next(struct flow_source *s)
{
	size_t pair = gsl_ran_discrete(s->rng, s->pair);
	size_t i = gsl_ran_discrete(s->rng, s->segment);
	double bytes = gsl_ran_flat(s->rng, segment_start(s->cdf, i).bytes, s->cdf->points[i].bytes);

	s->now += gsl_ran_exponential(s->rng, s->mean_gap);
	return (struct flow){ .port = { pair / s->outputs, pair % s->outputs },
			      .amount = round(bytes), .start = s->now };
}

void flow_source_free(struct flow_source *s)
{
	gsl_ran_discrete_free(s->pair);
	gsl_ran_discrete_free(s->segment);
	gsl_rng_free(s->rng);
	free(s);
}
