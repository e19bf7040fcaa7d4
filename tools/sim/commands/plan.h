/* SPDX-License-Identifier: GPL-2.0 */
/* The patterns and runs that a command line's lists ask for. */
#ifndef SIM_PLAN_H
#define SIM_PLAN_H

#include "options.h"

/* Runs are ordered by pattern, then policy, then load. */
struct plan {
	struct pattern *patterns;
	size_t pattern_count;
	struct run *runs;
	size_t run_count;
};

/* With no @loads, each pattern runs at its own. Exits on an error. */
struct plan plan_make(const struct options *o, const double *loads, size_t load_count);
void plan_free(struct plan *plan);
/* The run that differs from the one at @index only in having the first policy. */
const struct run *plan_first_policy(const struct plan *plan, const struct options *o, size_t index);

/* The rates in the file at @path, as written. Exits on an error. */
void plan_load_rates(struct matrix *rates, const char *path, const struct options *o);

#endif /* SIM_PLAN_H */
