// SPDX-License-Identifier: GPL-2.0
#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../util.h"
#include "options.h"
#include "values.h"

#define SWEEP_POLICIES	"mvm,mwm,islip,oq"
#define DEFAULT_CLASSES	"100000,10000000"
#define SHARE_GUARD	4	/* slots: the qdisc's 1 ms at 50 Mbit/s */
#define MAX_THREADS	1024
#define HELP_COLUMN	19
#define FIRST_ID	256	/* above every short option */

#define TIMED		(RUN | SWEEP)
#define MOST		(RUN | SWEEP | CLEAR | MATCH | REPLAY)
#define QUEUEING	(TIMED | REPLAY)
#define LISTING		(SWEEP | CLEAR | REPLAY)
#define OFFERING	(TIMED | MATRIX | ARRIVALS | FLOWS)
#define READING		(MOST | MATRIX | ARRIVALS | FLOWS)
#define ALL		(READING | PAPER | PLOT)

enum option_id {
	OPT_POLICY, OPT_POLICIES, OPT_START, OPT_LAZY, OPT_COMPLETE, OPT_ALPHA, OPT_GUARD,
	OPT_SHARE, OPT_PARTS, OPT_PORTS, OPT_TRAFFIC, OPT_LOAD, OPT_LOADS, OPT_BURST, OPT_SIZE,
	OPT_QUANTUM, OPT_TEXTBOOK, OPT_EXPRESS, OPT_RATE, OPT_DELAY, OPT_FLOWS, OPT_LIMIT,
	OPT_SLOTS, OPT_MAX_SLOTS, OPT_PRECISION, OPT_SEED, OPT_SCHEDULE, OPT_SLOT,
	OPT_SIZES, OPT_SECONDS,
	/* These are for reading a file. */
	OPT_UNIT, OPT_MATRIX, OPT_COFLOW, OPT_FORMAT, OPT_COLUMNS, OPT_TIME_UNIT, OPT_HOSTS,
	OPT_FILTER, OPT_HEADER, OPT_LABELS, OPT_TOTALS, OPT_DECIMAL,

	OPT_VOQS, OPT_PAIRED, OPT_SUMMARY, OPT_CLASSES, OPT_JSON, OPT_CSV, OPT_PLOT, OPT_OUT,
	OPT_JOBS, OPT_QUIET, OPT_HELP, OPTION_COUNT
};

static const struct option_spec {
	const char *name, *value;
	unsigned int commands;
	const char *help;	/* NULL for another spelling */
} specs[OPTION_COUNT] = {
	[OPT_POLICY] = { "policy", "P", MOST, "the policy (mvm; for sweep, " SWEEP_POLICIES ")" },
	[OPT_POLICIES] = { "policies", "P", LISTING, NULL },
	[OPT_START] = { "start", "S", MOST, "what lhpf and critical repair: empty, previous, gmm, islip" },
	[OPT_LAZY] = { "lazy", NULL, MOST, "lhpf and critical need not be maximal" },
	[OPT_COMPLETE] = { "complete", NULL, MOST, "they must (the default)" },
	[OPT_ALPHA] = { "alpha", "A", MOST, "the exponent of mwm-alpha (0.5)" },
	[OPT_GUARD] = { "guard", "SLOTS", MOST, "how far a VOQ may fall behind its share (off; 4 with --share)" },
	[OPT_SHARE] = { "share", "PERCENT", MOST, "of an equal split that a busy VOQ is sure of (50 with --guard)" },
	[OPT_PARTS] = { "parts", "LIST", MOST, "ports' portions in that split, such as in1=8,out2=3 (1 each)" },
	[OPT_PORTS] = { "ports", "N", OFFERING | REPLAY, "inputs, and outputs (8, or as a file has them)" },
	[OPT_TRAFFIC] = { "traffic", "T", OFFERING, "uniform, quasi-diagonal, log-diagonal, diagonal, bernoulli, zipf, FILE" },
	[OPT_LOAD] = { "load", "L", OFFERING, "of the busiest port, 1 being full (a FILE's own)" },
	[OPT_LOADS] = { "loads", "L", SWEEP, NULL },
	[OPT_BURST] = { "burst", "MEAN", TIMED | ARRIVALS, "send bursts of this mean length, in packets (1)" },
	[OPT_SIZE] = { "size", "S", TIMED | ARRIVALS, "BYTES (1500), or a mix: imix, or BYTES:WEIGHT,..." },
	[OPT_QUANTUM] = { "quantum", "BYTES", QUEUEING | ARRIVALS, "use the paced switch, with this much a slot" },
	[OPT_TEXTBOOK] = { "textbook", NULL, QUEUEING | ARRIVALS, "one packet a pair and no pacing, even for a mix" },
	[OPT_EXPRESS] = { "express", NULL, QUEUEING, "give small packets of sparse flows priority" },
	[OPT_RATE] = { "rate", "RATE", REPLAY | FLOWS, "of each port, such as 50mbit or 10gbit" },
	[OPT_DELAY] = { "delay", "TIME", REPLAY, "of the link to each receiver, such as 10ms (0)" },
	[OPT_FLOWS] = { "flows", NULL, REPLAY, "start each flow of a capture whole, at its first packet" },
	[OPT_LIMIT] = { "limit", "PACKETS", QUEUEING, "the most that wait, in all; the rest are dropped (no limit)" },
	[OPT_SLOTS] = { "slots", "S", QUEUEING | ARRIVALS | PAPER, "the run's exact length; the first tenth is warm-up" },
	[OPT_MAX_SLOTS] = { "max-slots", "S", TIMED, "without --slots, stop here at the latest (400M / ports)" },
	[OPT_PRECISION] = { "precision", "R", TIMED, "without --slots, the 99 % interval to reach (1%)" },
	[OPT_SEED] = { "seed", "X", MOST | ARRIVALS | FLOWS | PAPER, "of the arrivals, and of a policy that draws lots (1)" },
	[OPT_SCHEDULE] = { "schedule", NULL, CLEAR, "print each slot's matching" },
	[OPT_SLOT] = { "slot", "K", MATCH, "explain the Kth slot of the clearance (1)" },
	[OPT_SIZES] = { "sizes", "FILE", FLOWS, "lines of bytes and their cumulative probability" },
	[OPT_SECONDS] = { "seconds", "S", FLOWS, "in which flows start, such as 10 or 50ms" },
	[OPT_UNIT] = { "unit", "SIZE", READING, "the amount that makes one packet, such as 1500 or 1MB" },
	[OPT_MATRIX] = { "matrix", "K", READING, "the Kth matrix of a series (1)" },
	[OPT_COFLOW] = { "coflow", "ID", READING, "only this coflow of a trace" },
	[OPT_FORMAT] = { "format", FORMAT_CHOICES, READING, "in place of the guess" },
	[OPT_COLUMNS] = { "columns", "S,D,A,T", READING, "an edge list's source, destination, amount and start" },
	[OPT_TIME_UNIT] = { "time-unit", "s|ms|us|ns|ps", REPLAY, "of the flows' starts (s; for htsim, ps)" },
	[OPT_HOSTS] = { "hosts", "N", READING, "at most N ports, of which the quietest hosts share one" },
	[OPT_FILTER] = { "filter", "EXPR", READING, "only these packets of a capture, in tcpdump's words" },
	[OPT_HEADER] = { "header", "yes|no", READING, "whether a first row of numbers names the outputs" },
	[OPT_LABELS] = { "labels", "yes|no", READING, "whether the first column names the inputs" },
	[OPT_TOTALS] = { "totals", "yes|no", READING, "whether the last row and column hold totals" },
	[OPT_DECIMAL] = { "decimal", "point|comma", READING, "the file's decimal mark" },
	[OPT_VOQS] = { "voqs", NULL, TIMED, "also give each VOQ's rates and delay" },
	[OPT_PAIRED] = { "paired", NULL, SWEEP, "also give each policy's difference in delay from the first" },
	[OPT_SUMMARY] = { "summary", NULL, REPLAY, "leave out the single flows" },
	[OPT_CLASSES] = { "classes", "SIZES", REPLAY, "the bounds between classes of size (" DEFAULT_CLASSES ")" },
	[OPT_JSON] = { "json", NULL, MOST | MATRIX | PAPER, "print JSON" },
	[OPT_CSV] = { "csv", NULL, QUEUEING | CLEAR | MATRIX, "print CSV" },
	[OPT_PLOT] = { "plot", "FILE", SWEEP | REPLAY | PLOT, "draw an .svg, .png or .pdf (needs gnuplot)" },
	[OPT_OUT] = { "out", "DIR", PAPER, "where the plots go (lhpf-paper)" },
	[OPT_JOBS] = { "jobs", "N", LISTING | PAPER, "threads (one a core)" },
	[OPT_QUIET] = { "quiet", NULL, QUEUEING | CLEAR | PAPER, "show no progress" },
	[OPT_HELP] = { "help", NULL, ALL, "print this" },
};

struct parser {
	struct options *options;
	const struct command *command;
	bool given[OPTION_COUNT];
	struct policy policy_defaults;
	char *policy_names[MAX_LIST];
};

static bool takes_file(const struct command *command)
{
	return command->bit & (CLEAR | MATCH | REPLAY | PLOT);
}

static void print_options(const struct command *command, bool reading)
{
	for (const struct option_spec *spec = specs; spec < specs + OPTION_COUNT; spec++) {
		int width;

		if (!(spec->commands & command->bit) || !spec->help ||
		    reading != (spec >= &specs[OPT_UNIT] && spec <= &specs[OPT_DECIMAL]))
			continue;
		width = printf("  --%s %s", spec->name, spec->value ?: "");
		printf("%s%*s%s\n", width < HELP_COLUMN ? "" : "\n",
		       HELP_COLUMN - (width < HELP_COLUMN ? width : 0), "", spec->help);
	}
}

static _Noreturn void print_help(const struct command *command)
{
	printf("Usage: lhpf-sim %s [OPTION]...%s\n%s.\n\n", command->name,
	       takes_file(command) ? " FILE" : command->bit == MATRIX ? " [FILE]" : "",
	       command->summary);
	print_options(command, false);
	/* lhpf-lab takes whatever stands under this heading. */
	if (command->bit & READING)
		puts("\nReading a file:");
	print_options(command, true);
	if (command->bit & (CLEAR | MATCH))
		puts("\nFILE has packet counts in any --format; - is standard input.");
	if (command->bit == PLOT)
		puts("\nFILE has records as sweep and replay print them with --json; - is standard input.");
	if (command->bit == REPLAY)
		puts("\nFILE is a capture, arrivals, flows with starts or coflows; - is standard input.");
	if (command->bit == FLOWS)
		puts("\nWithout --traffic, each port sends to all others alike.");
	if (command->bit & (CLEAR | REPLAY))
		puts("--policy takes a list: P,P,...");
	if (command->bit == SWEEP)
		puts("\n--policy, --ports, --traffic, --burst and --load take lists: A,B,...\n"
		     "--load also takes FIRST:LAST:STEP.");
	printf("\nExample: %s\n", command->example);
	exit(EXIT_SUCCESS);
}

static void add_item(struct parser *p, enum option_id id, char *item)
{
	struct options *o = p->options;
	const char *name = specs[id].name;

	if (o->policy_count == MAX_LIST || o->port_count == MAX_LIST ||
	    o->traffic_count == MAX_LIST || o->burst_count == MAX_LIST)
		die_usage("a list may hold at most %d items", MAX_LIST - 1);
	if (id == OPT_PORTS)
		o->ports[o->port_count++] = value_whole(name, item, 1, TC_LHPF_MAX_PORTS);
	else if (id == OPT_TRAFFIC)
		o->traffics[o->traffic_count++] = item;
	else if (id == OPT_BURST)
		o->bursts[o->burst_count++] = value_real(name, item, 1, MAX_BURST);
	else if (id == OPT_LOAD || id == OPT_LOADS)
		o->load_count += value_loads(name, item, o->loads + o->load_count,
					     MAX_LIST - o->load_count);
	else
		p->policy_names[o->policy_count++] = item;
}

static void add_items(struct parser *p, enum option_id id, char *list)
{
	/* A file's name may hold a comma. */
	if (id == OPT_TRAFFIC && (p->command->bit != SWEEP || !access(list, F_OK))) {
		add_item(p, id, list);
		return;
	}
	while (list)
		add_item(p, id, strsep(&list, ","));
}

static enum choice parse_choice(const char *name, const char *text)
{
	return value_either(name, text, "yes", "no") ? CHOICE_YES : CHOICE_NO;
}

static void take_reading(struct reading *how, enum option_id id, const char *text)
{
	const char *name = specs[id].name;

	switch (id) {
	case OPT_UNIT:
		how->unit = value_bytes(name, text);
		break;
	case OPT_MATRIX:
		how->pick = value_whole(name, text, 1, UINT32_MAX);
		break;
	case OPT_COFLOW:
		how->coflow = value_whole(name, text, 0, UINT32_MAX);
		how->one_coflow = true;
		break;
	case OPT_FORMAT:
		how->format = value_format(name, text);
		break;
	case OPT_COLUMNS:
		how->columns = text;
		break;
	case OPT_TIME_UNIT:
		how->time_unit = value_time_unit(name, text);
		break;
	case OPT_HOSTS:
		how->hosts = value_whole(name, text, 2, TC_LHPF_MAX_PORTS);
		break;
	case OPT_FILTER:
		how->filter = text;
		break;
	case OPT_HEADER:
		how->header = parse_choice(name, text);
		break;
	case OPT_LABELS:
		how->labels = parse_choice(name, text);
		break;
	case OPT_TOTALS:
		how->totals = parse_choice(name, text);
		break;
	default:
		how->decimal_mark = value_either(name, text, "point", "comma") ? '.' : ',';
	}
}

static void take_value(struct parser *p, enum option_id id, char *text)
{
	struct options *o = p->options;
	struct scenario *scenario = &o->scenario;
	const char *name = specs[id].name;

	switch (id) {
	case OPT_START:
		p->policy_defaults.start = policy_parse_start(text);
		break;
	case OPT_ALPHA:
		p->policy_defaults.alpha = value_real(name, text, 1e-6, MAX_ALPHA);
		break;
	case OPT_GUARD:
		scenario->fabric.guard = value_whole(name, text, 0, MAX_SLOTS);
		break;
	case OPT_SHARE:
		scenario->fabric.share = value_percent(name, text);
		break;
	case OPT_PARTS:
		value_parts(name, text, &scenario->fabric);
		break;
	case OPT_SIZE:
		scenario->sizes = value_sizes(name, text);
		break;
	case OPT_QUANTUM:
		scenario->quantum = value_whole(name, text, TC_LHPF_MIN_QUANTUM, TC_LHPF_MAX_QUANTUM);
		break;
	case OPT_RATE:
		o->rate = value_rate(name, text);
		break;
	case OPT_DELAY:
		o->delay = value_time(name, text);
		break;
	case OPT_SIZES:
		o->sizes = text;
		break;
	case OPT_SECONDS:
		o->seconds = value_duration(name, text);
		break;
	case OPT_CLASSES:
		o->bounds = value_bounds(name, text);
		break;
	case OPT_LIMIT:
		scenario->limit = value_whole(name, text, 1, TC_LHPF_MAX_LIMIT);
		break;
	case OPT_SLOTS:
		scenario->slots = value_whole(name, text, 1, MAX_SLOTS);
		break;
	case OPT_MAX_SLOTS:
		scenario->max_slots = value_whole(name, text, 1, MAX_SLOTS);
		break;
	case OPT_PRECISION:
		scenario->precision = value_real(name, text, 1e-6, 0.5);
		break;
	case OPT_SEED:
		scenario->fabric.seed = value_whole(name, text, 0, UINT32_MAX - 1);
		break;
	case OPT_SLOT:
		o->slot = value_whole(name, text, 1, MAX_SLOTS);
		break;
	case OPT_UNIT ... OPT_DECIMAL:
		take_reading(&o->reading, id, text);
		break;
	case OPT_PLOT:
		o->plot = text;
		break;
	case OPT_OUT:
		o->out = text;
		break;
	case OPT_JOBS:
		o->workers.threads = value_whole(name, text, 1, MAX_THREADS);
		break;
	default:
		add_items(p, id, text);
	}
}

static void read_options(struct parser *p, int argc, char **argv)
{
	struct option table[OPTION_COUNT + 1] = { 0 };
	const char *command = p->command->name;
	int found;

	for (int id = 0; id < OPTION_COUNT; id++)
		table[id] = (struct option){ specs[id].name, !!specs[id].value, NULL, FIRST_ID + id };
	while ((found = getopt_long(argc, argv, ":h", table, NULL)) != -1) {
		int id = found == 'h' ? OPT_HELP : found - FIRST_ID;

		if (found == ':')
			die_usage("%s needs a value", argv[optind - 1]);
		if (id < 0 && optopt > 0 && optopt < FIRST_ID)
			die_usage("unknown option -%c; see \"lhpf-sim %s --help\"", optopt, command);
		if (id < 0)
			die_usage("unknown option %s; see \"lhpf-sim %s --help\"",
				  argv[optind - 1], command);
		if (!(specs[id].commands & p->command->bit))
			die_usage("%s takes no --%s; see \"lhpf-sim %s --help\"",
				  command, specs[id].name, command);
		if (id == OPT_HELP)
			print_help(p->command);
		p->given[id] = true;
		if (specs[id].value)
			take_value(p, id, optarg);
	}
}

static void refuse_conflicts(const struct parser *p)
{
	static const enum option_id conflicts[][2] = {
		{ OPT_JSON, OPT_CSV }, { OPT_LAZY, OPT_COMPLETE }, { OPT_SCHEDULE, OPT_CSV },
		{ OPT_TEXTBOOK, OPT_QUANTUM }, { OPT_TEXTBOOK, OPT_EXPRESS },
		{ OPT_SLOTS, OPT_MAX_SLOTS }, { OPT_SLOTS, OPT_PRECISION },
		{ OPT_MATRIX, OPT_COFLOW }, { OPT_COLUMNS, OPT_COFLOW }, { OPT_FLOWS, OPT_SLOTS },
	};
	const struct options *o = p->options;

	for (size_t i = 0; i < COUNT_OF(conflicts); i++)
		if (p->given[conflicts[i][0]] && p->given[conflicts[i][1]])
			die_usage("give --%s or --%s, not both",
				  specs[conflicts[i][0]].name, specs[conflicts[i][1]].name);
	if (p->given[OPT_PAIRED] && !p->given[OPT_SLOTS])
		die_usage("--paired needs --slots, such as --slots 1M, so that all policies see the same arrivals");
	if (o->reading.format && o->reading.one_coflow && o->reading.format != FILE_COFLOW)
		die_usage("--coflow applies only to --format coflow");
	if (o->reading.format && o->reading.columns && o->reading.format != FILE_EDGES)
		die_usage("--columns applies only to --format edges");
	if ((!(p->command->bit & LISTING) && o->policy_count > 1) ||
	    (p->command->bit != SWEEP && (o->load_count > 1 || o->port_count > 1 ||
					  o->traffic_count > 1 || o->burst_count > 1)))
		die_usage("%s takes one value for each option; sweep takes lists", p->command->name);
}

/* An option that no policy heeds would leave the user believing that it applied. */
static void resolve_policies(struct parser *p)
{
	static char sweep_default[] = SWEEP_POLICIES, default_policy[] = "mvm";
	bool repairs = false, has_alpha = false, in_core = false;
	struct options *o = p->options;

	if (!o->policy_count)
		add_items(p, OPT_POLICY, p->command->bit == SWEEP ? sweep_default : default_policy);
	p->policy_defaults.lazy = p->given[OPT_LAZY];
	for (size_t i = 0; i < o->policy_count; i++) {
		struct policy *policy = &o->policies[i];

		*policy = policy_parse(p->policy_names[i], &p->policy_defaults);
		repairs |= policy_repairs(policy);
		has_alpha |= policy->sim == POLICY_MWM_ALPHA;
		in_core |= policy_in_core(policy);
		if (policy->scheduler && (o->scenario.fabric.paced || o->scenario.sizes.count > 1))
			die_usage("%s needs packets of one size, and takes no --quantum or --express",
				  policy->name);
	}
	if (!repairs && (p->policy_defaults.start || p->policy_defaults.lazy))
		die_usage("--start and --lazy apply only to the policies lhpf and critical");
	if (!has_alpha && p->given[OPT_ALPHA])
		die_usage("--alpha applies only to the policy mwm-alpha");
	if (!in_core && (p->given[OPT_GUARD] || p->given[OPT_SHARE] || p->given[OPT_PARTS] ||
			 p->given[OPT_EXPRESS]))
		die_usage("--guard, --share, --parts and --express do not apply to %s, which the qdisc lacks",
			  o->policies[0].name);
}

void options_parse(struct options *o, const struct command *command, int argc, char **argv)
{
	struct parser p = { .options = o, .command = command };

	*o = (struct options){ .scenario = scenario_default(), .slot = 1 };
	o->bounds = value_bounds(specs[OPT_CLASSES].name, DEFAULT_CLASSES);
	read_options(&p, argc, argv);
	refuse_conflicts(&p);

	if (p.given[OPT_JSON] || p.given[OPT_CSV])
		o->format = p.given[OPT_JSON] ? FORMAT_JSON : FORMAT_CSV;
	o->schedule = p.given[OPT_SCHEDULE];
	o->textbook = p.given[OPT_TEXTBOOK];
	o->whole_flows = p.given[OPT_FLOWS];
	o->summary = p.given[OPT_SUMMARY];
	o->paired = p.given[OPT_PAIRED];
	o->scenario.by_voq = p.given[OPT_VOQS];
	o->workers.quiet = p.given[OPT_QUIET];
	o->scenario.fabric.express = p.given[OPT_EXPRESS];
	o->scenario.fabric.paced = p.given[OPT_QUANTUM] || p.given[OPT_EXPRESS] ||
				     (o->scenario.sizes.count > 1 && !p.given[OPT_TEXTBOOK]);
	if (p.given[OPT_PARTS] && !o->scenario.fabric.share)
		die_usage("--parts needs a --share above 0");
	if ((p.given[OPT_SHARE] || p.given[OPT_PARTS]) && !p.given[OPT_GUARD])
		o->scenario.fabric.guard = SHARE_GUARD;
	resolve_policies(&p);

	if (command->bit == MATRIX && !o->traffic_count && optind < argc)
		o->traffics[o->traffic_count++] = argv[optind++];
	if (takes_file(command) && optind == argc)
		die_usage("%s needs a FILE, or - for standard input", command->name);
	if (takes_file(command))
		o->file = argv[optind++];
	if (optind < argc)
		die_usage("unexpected argument \"%s\"; see \"lhpf-sim %s --help\"",
			  argv[optind], command->name);
}
