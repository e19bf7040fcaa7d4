// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "../input/file.h"
#include "plan.h"

#define DEFAULT_PORTS	8
#define MAX_RUNS	20000

void plan_load_rates(struct matrix *rates, const char *path, const struct options *o)
{
	struct reading how = o->reading;

	if (strcmp(path, "-") != 0 && access(path, F_OK))
		die_usage("--traffic: \"%s\" is no file, nor one of uniform, quasi-diagonal, log-diagonal, diagonal, bernoulli and zipf",
			  path);
	how.rates = true;
	file_load(rates, path, &how);
	if (o->port_count == 1 && max(rates->inputs, rates->outputs) != o->ports[0])
		die_usage("%s is %u x %u, but --ports is %u; leave --ports out", text_name(path),
			  rates->inputs, rates->outputs, o->ports[0]);
}

static void load_pattern(struct pattern *pattern, const char *path, const struct options *o)
{
	char *name = text_printable(text_name(path));
	struct matrix rates;

	plan_load_rates(&rates, path, o);
	if (matrix_sum(&rates) == 0)
		die("%s: every rate is 0", name);
	pattern_from_rates(pattern, name, &rates);
	free(name);
}

/* A pattern for each burst length. They share the first one's name and matrix. */
static void add_bursts(struct plan *plan, const struct options *o, struct pattern pattern)
{
	for (size_t i = 0; i < max(o->burst_count, 1); i++) {
		pattern.burst = o->burst_count ? o->bursts[i] : 0;
		plan->patterns[plan->pattern_count++] = pattern;
	}
}

static void add_patterns(struct plan *plan, const struct options *o, const char *name)
{
	size_t sizes = pattern_is_builtin(name) && o->port_count ? o->port_count : 1;
	struct pattern pattern;

	for (size_t i = 0; i < sizes; i++) {
		if (pattern_is_builtin(name))
			pattern_init(&pattern, name, o->port_count ? o->ports[i] : DEFAULT_PORTS);
		else
			load_pattern(&pattern, name, o);
		add_bursts(plan, o, pattern);
	}
}

static double own_load(const struct pattern *pattern)
{
	if (pattern->own_load == 0)
		die_usage("give --load, such as --load 0.9");
	if (pattern->own_load > MAX_LOAD)
		die_usage("%s: its busiest port has load %g, where 1 is full; give --load or --unit to scale it",
			  pattern->name, pattern->own_load);
	/* Ten cells of 0.1 make a full port, though their sum in binary falls short. */
	return fabs(pattern->own_load - 1) < LOAD_ROUNDING ? 1 : pattern->own_load;
}

struct plan plan_make(const struct options *o, const double *loads, size_t load_count)
{
	size_t traffics = max(o->traffic_count, 1);
	size_t most = traffics * max(o->port_count, 1) * max(o->burst_count, 1);
	struct plan plan = { 0 };

	if (most * o->policy_count * load_count > MAX_RUNS)
		die_usage("that makes more than %d runs; shorten the lists", MAX_RUNS);
	plan.patterns = xcalloc(most, sizeof(*plan.patterns));
	for (size_t i = 0; i < traffics; i++)
		add_patterns(&plan, o, o->traffic_count ? o->traffics[i] : "uniform");

	plan.run_count = plan.pattern_count * o->policy_count * load_count;
	plan.runs = xcalloc(plan.run_count, sizeof(*plan.runs));
	for (size_t i = 0; i < plan.run_count; i++) {
		struct scenario *scenario = &plan.runs[i].scenario;

		*scenario = o->scenario;
		scenario->pattern = &plan.patterns[i / load_count / o->policy_count];
		scenario->policy = o->policies[i / load_count % o->policy_count];
		scenario->load = loads ? loads[i % load_count] : own_load(scenario->pattern);
		if (!policy_in_core(&scenario->policy))
			scenario->fabric.guard = NO_GUARD;
	}
	return plan;
}

const struct run *plan_first_policy(const struct plan *plan, const struct options *o, size_t index)
{
	size_t loads = plan->run_count / plan->pattern_count / o->policy_count;

	return &plan->runs[index - index / loads % o->policy_count * loads];
}

void plan_free(struct plan *plan)
{
	for (size_t i = plan->pattern_count; i--;)
		if (!i || plan->patterns[i].name != plan->patterns[i - 1].name)
			pattern_free(&plan->patterns[i]);
	for (size_t i = 0; i < plan->run_count; i++)
		free(plan->runs[i].result.voqs);
	free(plan->patterns);
	free(plan->runs);
}
