// SPDX-License-Identifier: GPL-2.0
/*
 * The command paper: the two delay figures and the clearance example of Gupta,
 * Sanghavi and Shroff, "Node Weighted Scheduling".
 */
#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>

#include "../model/clearance.h"
#include "../output/plot.h"
#include "../output/records.h"
#include "../util.h"
#include "claims.h"
#include "options.h"

#define PORTS		8
#define DEFAULT_OUT	"lhpf-paper"
#define MAX_POINTS	6

static const char *const curve_policies[CURVE_COUNT] = {
	[CURVE_MVM] = "mvm", [CURVE_OQ] = "oq", [CURVE_ZERO_PLUS] = "mwm-0+",
	[CURVE_ALPHA_TENTH] = "mwm-alpha:0.1", [CURVE_ALPHA_HALF] = "mwm-alpha:0.5",
	[CURVE_MWM] = "mwm", [CURVE_ALPHA_TWO] = "mwm-alpha:2",
};

/* All policies at a load run equally long, so that they see the same arrivals. */
static const struct figure_spec {
	const char *name, *traffic, *title;
	size_t points;
	double loads[MAX_POINTS];
	uint32_t million_slots[MAX_POINTS];
} specs[] = {
	{ "bernoulli", "bernoulli", "Bernoulli arrivals at each VOQ, 8 x 8",
	  6, { 0.5, 0.6, 0.7, 0.8, 0.9, 0.95 }, { 1, 1, 1, 1, 2, 5 } },
	{ "bursty", "zipf", "Bursty (Zipf) arrivals, 8 x 8",
	  5, { 0.5, 0.6, 0.7, 0.8, 0.9 }, { 2, 2, 2, 3, 5 } },
};

static const unsigned int example_ports[] = { 4, 8, 16, 32, 64 };

/* msm's slots depend on how it breaks ties, which the paper leaves open. */
enum pace { OPTIMAL, SLOW, UNJUDGED };

/* The paper's own procedures are the lazy ones. */
static const struct {
	const char *name;
	enum pace pace;		/* by the paper */
} example_policies[] = {
	{ "mvm", OPTIMAL }, { "lhpf", OPTIMAL }, { "lhpf:lazy", OPTIMAL }, { "critical", OPTIMAL },
	{ "critical:lazy", OPTIMAL }, { "bvn", OPTIMAL }, { "mwm", SLOW }, { "gmm", SLOW },
	{ "mwm-alpha:0.5", SLOW }, { "mwm-0+", SLOW }, { "msm", UNJUDGED },
};

static void plan_figure(const struct options *o, const struct figure_spec *spec,
			const struct pattern *pattern, struct run *runs)
{
	for (size_t i = 0; i < CURVE_COUNT * spec->points; i++) {
		struct scenario *scenario = &runs[i].scenario;

		*scenario = o->scenario;
		scenario->policy = policy_parse(curve_policies[i / spec->points], NULL);
		scenario->pattern = pattern;
		scenario->load = spec->loads[i % spec->points];
		if (!scenario->slots)
			scenario->slots = spec->million_slots[i % spec->points] * 1000000;
	}
}

static json_object *figure_records(const struct figure *figure)
{
	json_object *records = list_new();

	for (size_t i = 0; i < CURVE_COUNT * figure->loads; i++) {
		const struct run *mvm = figure_run(figure, CURVE_MVM, i % figure->loads);
		json_object *record = append(records, run_record(&figure->runs[i]));
		struct estimate ratio = batches_delay_ratio(&figure->runs[i].result.batches,
							    &mvm->result.batches);

		put_real(record, "delay_over_mvm", ratio.mean);
		put_real(record, "delay_over_mvm_margin", ratio.margin);
	}
	return records;
}

static void print_figure(const struct figure_spec *spec, json_object *records)
{
	double widest = 0;

	printf("%s: mean delay in slots\n%-14s", spec->title, "load");
	for (size_t i = 0; i < spec->points; i++)
		printf(" %9.2f", spec->loads[i]);
	for (size_t i = 0; i < CURVE_COUNT * spec->points; i++) {
		json_object *record = item_of(records, i);
		double delay = get_real(record, "mean_delay");

		if (i % spec->points == 0)
			printf("\n%-14s", get_text(record, "policy"));
		printf(" %9.3f", delay);
		widest = fmax(widest, get_real(record, "mean_delay_margin") / delay);
	}
	printf("\nThe widest 99 %% confidence interval is +/- %.1f %%.\n\n", 100 * widest);
}

static json_object *clear_examples(json_object *claims)
{
	const struct fabric_options textbook = { .guard = NO_GUARD };
	struct tally optimal = { 0 }, slow = { 0 };
	json_object *records = list_new();

	for (size_t i = 0; i < COUNT_OF(example_policies) * COUNT_OF(example_ports); i++) {
		size_t row = i / COUNT_OF(example_ports);
		struct policy policy = policy_parse(example_policies[row].name, NULL);
		uint64_t ports = example_ports[i % COUNT_OF(example_ports)], slots;
		json_object *record = append(records, record_new());
		struct matrix counts;

		matrix_clearance_example(&counts, ports);
		slots = clearance_slots(&policy, &textbook, &counts, NULL);
		matrix_free(&counts);
		put_text(record, "policy", policy.name);
		put_count(record, "ports", ports);
		put_count(record, "slots", slots);
		if (example_policies[row].pace == OPTIMAL) {
			optimal.agree += slots == ports;
			optimal.against += slots != ports;
		} else if (example_policies[row].pace == SLOW) {
			slow.agree += slots >= 2 * ports - 3;
			slow.against += slots < 2 * ports - 3;
		}
	}
	claim_append(claims, "port weights take N slots", "clearance", optimal);
	claim_append(claims, "edge weights take 2N-3 or more", "clearance", slow);
	return records;
}

static void print_examples(json_object *records)
{
	printf("The clearance example: slots\n%-14s", "N");
	for (size_t i = 0; i < COUNT_OF(example_ports); i++)
		printf(" %9u", example_ports[i]);
	for (size_t i = 0; i < length_of(records); i++) {
		json_object *record = item_of(records, i);

		if (i % COUNT_OF(example_ports) == 0)
			printf("\n%-14s", get_text(record, "policy"));
		printf(" %9s", get_text(record, "slots"));
	}
	puts("\n");
}

static void print_report(json_object *report)
{
	static const struct column columns[] = {
		{ "subject", "subject", 0 }, { "claim", "claim", 0 }, { "for", "for", 0 },
		{ "unclear", "unclear", 0 }, { "against", "against", 0 },
		{ "verdict", "verdict", 0 }, { 0 }
	};

	for (size_t i = 0; i < COUNT_OF(specs); i++)
		print_figure(&specs[i], json_object_object_get(report, specs[i].name));
	print_examples(json_object_object_get(report, "clearance"));
	print_table(json_object_object_get(report, "claims"), columns);
	puts("A comparison of delays is for or against only with 99 % confidence.");
}

/* With no @report, only checks that the plots can be written. */
static void draw_figures(const char *directory, json_object *report)
{
	if (mkdir(directory, 0777) && errno != EEXIST)
		die("%s: %s", directory, strerror(errno));
	for (size_t i = 0; i < COUNT_OF(specs); i++) {
		char *path = xformat("%s/delay-%s.svg", directory, specs[i].name);
		struct plot plot = {
			.title = specs[i].title,
			.x = { .key = "load", .label = "load" },
			.y = {
				{ .key = "mean_delay", .label = "mean delay (slots)", .log = true },
				{ .key = "delay_over_mvm", .label = "mean delay over mvm's" },
			},
		};

		if (report) {
			plot_write(path, &plot, json_object_object_get(report, specs[i].name));
			warning("wrote %s", path);
		} else {
			plot_check(path);
		}
		free(path);
	}
}

static json_object *reproduce(const struct options *o)
{
	struct run *runs = xcalloc(COUNT_OF(specs) * CURVE_COUNT * MAX_POINTS, sizeof(*runs));
	json_object *report = record_new(), *claims = put(report, "claims", list_new());
	struct pattern patterns[COUNT_OF(specs)];
	struct figure figures[COUNT_OF(specs)];
	size_t count = 0;

	for (size_t i = 0; i < COUNT_OF(specs); i++) {
		pattern_init(&patterns[i], specs[i].traffic, PORTS);
		plan_figure(o, &specs[i], &patterns[i], runs + count);
		figures[i] = (struct figure){ specs[i].name, runs + count, specs[i].points };
		count += CURVE_COUNT * specs[i].points;
	}
	simulate_all(runs, count, &o->workers);
	for (size_t i = 0; i < COUNT_OF(specs); i++) {
		put(report, specs[i].name, figure_records(&figures[i]));
		pattern_free(&patterns[i]);
	}
	claims_judge_delay(claims, &figures[0], &figures[1]);
	put(report, "clearance", clear_examples(claims));
	free(runs);
	return report;
}

void command_paper(const struct options *o)
{
	const char *directory = o->out ? o->out : DEFAULT_OUT;
	bool draw = o->out || plot_tool_found();
	json_object *report;

	if (draw)
		draw_figures(directory, NULL);
	else
		warning("tables only: plots need gnuplot (on Debian: apt install gnuplot-nox)");
	report = reproduce(o);
	if (o->format == FORMAT_JSON)
		print_json(report);
	else
		print_report(report);
	if (draw)
		draw_figures(directory, report);
	json_object_put(report);
}
