// SPDX-License-Identifier: GPL-2.0
/* The commands run and sweep. A run is a sweep of one point. */
#include <math.h>
#include <stdio.h>

#include "../output/curves.h"
#include "../output/records.h"
#include "../util.h"
#include "plan.h"

static const double sweep_loads[] = { 0.5, 0.6, 0.7, 0.8, 0.9, 0.95 };

static void print_run(const struct run *run, json_object *record)
{
	const struct scenario *scenario = &run->scenario;
	const struct result *result = &run->result;

	printf("%s on %u x %u, %s traffic at load %g", scenario->policy.name,
	       scenario->pattern->shares.inputs, scenario->pattern->shares.outputs,
	       scenario->pattern->name, scenario->load);
	if (scenario->pattern->burst > 0)
		printf(" in bursts of %g", scenario->pattern->burst);
	printf(", seed %u\n", scenario->fabric.seed);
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
	if (scenario->limit != NO_LIMIT && result->arrivals)
		printf("  loss        %.3f %% under a limit of %u packets\n",
		       get_real(record, "loss_percent"), scenario->limit);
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

/* A record for each VOQ of each run, which begins with what tells the runs apart. */
static json_object *list_voqs(json_object *records)
{
	static const char *const keys[] = { "policy", "traffic", "inputs", "outputs", "load", "burst" };
	json_object *rows = list_new();

	for (size_t i = 0; i < length_of(records); i++) {
		json_object *record = item_of(records, i);
		json_object *voqs = json_object_object_get(record, "voqs");

		for (size_t j = 0; j < length_of(voqs); j++) {
			json_object *row = append(rows, record_new());

			for (size_t k = 0; k < COUNT_OF(keys); k++)
				put(row, keys[k], json_object_get(json_object_object_get(record, keys[k])));
			put_all(row, item_of(voqs, j));
		}
	}
	return rows;
}

static void print_records_csv(const struct options *o, json_object *records)
{
	json_object *rows = o->scenario.by_voq ? list_voqs(records) : json_object_get(records);

	print_csv(rows);
	json_object_put(rows);
}

static void print_voqs(json_object *record)
{
	static const struct column columns[] = {
		{ "input_name", "from", 0 }, { "output_name", "to", 0 }, { "offered", "offered", 4 },
		{ "throughput", "throughput", 4 }, { "mean_delay", "delay", 2 },
		{ "max_delay", "max", 0 }, { "loss_percent", "loss %", 2 }, { 0 }
	};
	const bool shown[] = { true, true, true, true, true, true, get_real(record, "limit") > 0 };

	print_some_columns(json_object_object_get(record, "voqs"), columns, shown);
}

static json_object *run_plan(const struct plan *plan, const struct options *o)
{
	json_object *records = list_new();

	simulate_all(plan->runs, plan->run_count, &o->workers);
	for (size_t i = 0; i < plan->run_count; i++)
		append(records, run_record(&plan->runs[i]));
	for (size_t i = 0; o->paired && i < plan->run_count; i++)
		put_paired(item_of(records, i), &plan->runs[i], plan_first_policy(plan, o, i));
	return records;
}

void command_run(const struct options *o)
{
	struct plan plan = plan_make(o, o->load_count ? o->loads : NULL, 1);
	json_object *records = run_plan(&plan, o), *record = item_of(records, 0);

	if (o->format == FORMAT_JSON) {
		print_json(record);
	} else if (o->format == FORMAT_CSV) {
		print_records_csv(o, records);
	} else {
		print_run(plan.runs, record);
		if (o->scenario.by_voq)
			print_voqs(record);
		print_origin(plan.patterns->name, &plan.patterns->shares);
	}
	print_caveats(plan.runs, o->format == FORMAT_TEXT ? stdout : stderr);
	json_object_put(records);
	plan_free(&plan);
}

static void print_sweep(const struct options *o, const struct plan *plan, json_object *records)
{
	static const struct column columns[] = {
		{ "burst", "burst", 1 },
		{ "traffic", "traffic", 0 }, { "inputs", "ports", 0 }, { "policy", "policy", 0 },
		{ "load", "load", 4 }, { "throughput", "throughput", 4 },
		{ "mean_delay", "delay", 2 }, { "mean_delay_margin", "+/-", 2 },
		{ "delay_difference_percent", "difference %", 2 },
		{ "delay_difference_percent_margin", "+/-", 2 },
		{ "p99_delay", "p99", 0 }, { "max_delay", "max", 0 },
		{ "mean_backlog", "backlog", 0 }, { "loss_percent", "loss %", 2 },
		{ "note", "note", 0 }, { 0 }
	};
	const bool shown[] = { o->burst_count, true, true, true, true, true, true, true,
			       o->paired, o->paired, true, true, true, o->scenario.limit != NO_LIMIT, true };

	for (size_t i = 0; i < plan->run_count; i++)
		put_text(item_of(records, i), "note", run_caveat(&plan->runs[i]));
	print_some_columns(records, columns, shown);
	for (size_t i = 0; o->scenario.by_voq && i < plan->run_count; i++) {
		putchar('\n');
		print_run(&plan->runs[i], item_of(records, i));
		print_voqs(item_of(records, i));
	}
	for (size_t i = 0; i < plan->pattern_count; i += max(o->burst_count, 1))
		print_origin(plan->patterns[i].name, &plan->patterns[i].shares);
}

void command_sweep(const struct options *o)
{
	struct plan plan = o->load_count ? plan_make(o, o->loads, o->load_count) :
					   plan_make(o, sweep_loads, COUNT_OF(sweep_loads));
	json_object *records;

	if (o->plot)
		plot_check(o->plot);
	records = run_plan(&plan, o);
	if (o->format == FORMAT_JSON)
		print_json(records);
	else if (o->format == FORMAT_CSV)
		print_records_csv(o, records);
	else
		print_sweep(o, &plan, records);
	if (o->plot)
		curves_write(o->plot, records);
	json_object_put(records);
	plan_free(&plan);
}
