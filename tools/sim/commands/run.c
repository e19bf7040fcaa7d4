// SPDX-License-Identifier: GPL-2.0
/* The commands run and sweep. A run is a sweep of one point. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "../output/plot.h"
#include "options.h"

#define DEFAULT_PORTS	8
#define MAX_RUNS	20000

static const double sweep_loads[] = { 0.5, 0.6, 0.7, 0.8, 0.9, 0.95 };

/* Runs are ordered by pattern, then policy, then load. */
struct plan {
	struct pattern *patterns;
	size_t pattern_count;
	struct run *runs;
	size_t run_count;
};

static void load_rates(struct matrix *m, const char *path, const struct matrix_format *format)
{
	struct matrix_format rates = *format;

	if (strcmp(path, "-") != 0 && access(path, F_OK))
		die_usage("--traffic: \"%s\" is no file, nor one of uniform, quasi-diagonal, log-diagonal, diagonal and zipf",
			  path);
	rates.rates = true;
	matrix_load(m, path, &rates);
	if (matrix_sum(m) == 0)
		die("%s: every rate is 0", text_name(path));
}

static void load_pattern(struct pattern *pattern, const char *path, const struct options *o)
{
	char *name = text_printable(text_name(path));
	struct matrix rates;

	load_rates(&rates, path, &o->matrix);
	pattern_from_rates(pattern, name, &rates);
	free(name);
}

static void add_patterns(struct plan *plan, const struct options *o, const char *name)
{
	size_t sizes = pattern_is_builtin(name) && o->port_count ? o->port_count : 1;

	for (size_t i = 0; i < sizes; i++) {
		struct pattern *pattern = &plan->patterns[plan->pattern_count++];
		unsigned int ports = o->port_count ? o->ports[i] : DEFAULT_PORTS;

		if (pattern_is_builtin(name))
			pattern_init(pattern, name, ports);
		else
			load_pattern(pattern, name, o);
		if (o->port_count == 1 &&
		    max(pattern->shares.inputs, pattern->shares.outputs) != ports)
			die_usage("%s is %u x %u, but --ports is %u; leave --ports out", pattern->name,
				  pattern->shares.inputs, pattern->shares.outputs, ports);
	}
}

static double own_load(const struct pattern *pattern)
{
	if (pattern->own_load == 0)
		die_usage("give --load, such as --load 0.9");
	if (pattern->own_load > MAX_LOAD)
		die_usage("%s: its busiest port has load %g, where 1 is full; give --load to scale it",
			  pattern->name, pattern->own_load);
	/* Ten cells of 0.1 make a full port, though their sum in binary falls short. */
	return fabs(pattern->own_load - 1) < LOAD_ROUNDING ? 1 : pattern->own_load;
}

/* With no @loads, each pattern runs at its own. */
static struct plan make_plan(const struct options *o, const double *loads, size_t load_count)
{
	size_t traffics = max(o->traffic_count, 1), most = traffics * max(o->port_count, 1);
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

static void free_plan(struct plan *plan)
{
	for (size_t i = 0; i < plan->pattern_count; i++)
		pattern_free(&plan->patterns[i]);
	free(plan->patterns);
	free(plan->runs);
}

static void print_run(const struct run *run, json_object *record)
{
	const struct scenario *scenario = &run->scenario;
	const struct result *result = &run->result;

	printf("%s on %u x %u, %s traffic at load %g, seed %u\n", scenario->policy.name,
	       scenario->pattern->shares.inputs, scenario->pattern->shares.outputs,
	       scenario->pattern->name, scenario->load, scenario->seed);
	printf("  slots       %u, of which %u warm-up\n", result->slots, result->warmup);
	if (isnan(result->max_delay)) {
		puts("  delay       unknown: no packet was sent");
	} else {
		printf("  mean delay  %.3f slots", get_real(record, "mean_delay"));
		if (!isnan(get_real(record, "mean_delay_margin")))
			printf(" +/- %.3f (99 %% confidence)", get_real(record, "mean_delay_margin"));
		printf("\n  p99 delay   %.0f slots\n  max delay   %.0f slots\n",
		       result->p99_delay, result->max_delay);
	}
	printf("  throughput  %.4f of %.4f offered\n", result->throughput, result->offered);
	printf("  backlog     %.1f packets on average, %s at most, %s at the end\n",
	       get_real(record, "mean_backlog"), get_text(record, "max_backlog"),
	       get_text(record, "final_backlog"));
}

static void print_caveats(const struct run *run, FILE *to)
{
	const struct result *result = &run->result;

	if (run->scenario.load >= 1)
		fprintf(to, "The load is inadmissible: the busiest port is offered %g %% of its capacity.\n",
			100 * run->scenario.load);
	if (result->growing)
		fputs("The queues keep growing, so delays depend on the length of the run.\n", to);
	if (result->ending == ENDED_FULL)
		fputs("The run stopped early: the backlog reached the simulator's limit.\n", to);
	if (result->ending == ENDED_CAP)
		fprintf(to, "The mean delay was not known within %g %% at the cap of %u slots; see --max-slots.\n",
			100 * run->scenario.precision, result->slots);
}

static void show_progress(const struct run *run)
{
	static time_t shown;
	struct estimate delay;

	if (time(NULL) == shown)
		return;
	shown = time(NULL);
	delay = batches_delay(&run->result.batches);
	fprintf(stderr, "%u slots, mean delay %.3f +/- %.3f" ERASE_LINE "\r", run->result.slots,
		delay.mean, delay.margin);
}

void command_run(const struct options *o)
{
	struct plan plan = make_plan(o, o->load_count ? o->loads : NULL, 1);
	json_object *records = list_new(), *record;

	if (isatty(STDERR_FILENO) && !o->workers.quiet)
		plan.runs->progress = show_progress;
	simulate(plan.runs);
	if (plan.runs->progress)
		fputs(ERASE_LINE, stderr);
	record = append(records, run_record(plan.runs));
	if (o->format == FORMAT_JSON)
		print_json(record);
	else if (o->format == FORMAT_CSV)
		print_csv(records);
	else
		print_run(plan.runs, record);
	print_caveats(plan.runs, o->format == FORMAT_TEXT ? stdout : stderr);
	json_object_put(records);
	free_plan(&plan);
}

static void print_sweep(const struct plan *plan, json_object *records)
{
	static const struct column columns[] = {
		{ "traffic", "traffic", 0 }, { "inputs", "ports", 0 }, { "policy", "policy", 0 },
		{ "load", "load", 4 }, { "throughput", "throughput", 4 },
		{ "mean_delay", "delay", 2 }, { "mean_delay_margin", "+/-", 2 },
		{ "p99_delay", "p99", 0 }, { "max_delay", "max", 0 },
		{ "mean_backlog", "backlog", 0 }, { "note", "note", 0 }, { 0 }
	};

	for (size_t i = 0; i < plan->run_count; i++)
		put_text(json_object_array_get_idx(records, i), "note", run_caveat(&plan->runs[i]));
	print_table(records, columns);
}

static char *describe(const struct pattern *pattern)
{
	return xformat("%s, %u x %u", pattern->name, pattern->shares.inputs, pattern->shares.outputs);
}

static void plot_sweep(const char *path, const struct plan *plan, json_object *records)
{
	char *title = plan->pattern_count == 1 ? describe(plan->patterns) : NULL;
	struct plot plot = {
		.title = title ? title : "",
		.series_key = "series",
		.panels = {
			{ "load", "load", "throughput", "throughput", false },
			{ "load", "load", "mean_delay", "mean delay (slots), where stable", true },
		},
	};

	for (size_t i = 0; i < plan->run_count; i++) {
		json_object *record = json_object_array_get_idx(records, i);
		const struct run *run = &plan->runs[i];
		char *pattern = describe(run->scenario.pattern);
		char *series = xformat("%s, %s", run->scenario.policy.name, pattern);

		put_text(record, "series", title ? run->scenario.policy.name : series);
		if (run->result.growing)
			put(record, "mean_delay", NULL);
		free(series);
		free(pattern);
	}
	plot_write(path, &plot, records);
	free(title);
}

void command_sweep(const struct options *o)
{
	struct plan plan = o->load_count ? make_plan(o, o->loads, o->load_count) :
					   make_plan(o, sweep_loads, COUNT_OF(sweep_loads));
	json_object *records = list_new();

	if (o->plot)
		plot_check(o->plot);
	simulate_all(plan.runs, plan.run_count, &o->workers);
	for (size_t i = 0; i < plan.run_count; i++)
		append(records, run_record(&plan.runs[i]));
	if (o->format == FORMAT_JSON)
		print_json(records);
	else if (o->format == FORMAT_CSV)
		print_csv(records);
	else
		print_sweep(&plan, records);
	if (o->plot)
		plot_sweep(o->plot, &plan, records);
	json_object_put(records);
	free_plan(&plan);
}
