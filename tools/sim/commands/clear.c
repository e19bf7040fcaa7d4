// SPDX-License-Identifier: GPL-2.0
/* The command clear: one matrix, or each coflow of a trace on its own. */
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "../input/coflow.h"
#include "../input/file.h"
#include "../model/clearance.h"
#include "../output/progress.h"
#include "../output/records.h"
#include "options.h"

/* A port with this many packets more likely has that many bytes. */
#define SUSPECT_PACKETS 1e7

static void print_slot(const struct matrix *counts, uint64_t slot, const struct departure *sent,
		       size_t count)
{
	printf("slot %" PRIu64 ":", slot);
	for (size_t i = 0; i < count; i++)
		printf(" %s->%s", counts->names[INPUTS][sent[i].pair.in],
		       counts->names[OUTPUTS][sent[i].pair.out]);
	putchar('\n');
}

static void print_slot_json(const struct matrix *counts, uint64_t slot,
			    const struct departure *sent, size_t count)
{
	(void)counts;
	fputs(slot > 1 ? ",[" : "[", stdout);
	for (size_t i = 0; i < count; i++)
		printf("%s[%u,%u]", i ? "," : "", sent[i].pair.in + 1, sent[i].pair.out + 1);
	putchar(']');
}

/* A schedule can outgrow memory, so it is worked out again and printed as it goes. */
static void print_json_with_schedule(const struct options *o, const struct matrix *counts,
				     json_object *record)
{
	const char *text = json_text(record);

	printf("%.*s,\"schedule\":[", (int)strlen(text) - 1, text);
	clearance_slots(o->policies, &o->scenario.fabric, counts, print_slot_json);
	puts("]}");
}

static void put_slots(json_object *record, double packets, double slots, double lower_bound)
{
	put_count(record, "packets", (uint64_t)packets);
	put_count(record, "slots", (uint64_t)slots);
	put_count(record, "lower_bound", (uint64_t)lower_bound);
	put_real(record, "excess_percent", lower_bound > 0 ? 100 * (slots / lower_bound - 1) : 0);
}

static void put_clearance(json_object *record, const struct options *o, const struct policy *policy,
			  const struct matrix *counts, slot_visitor *visit)
{
	uint64_t slots = clearance_slots(policy, &o->scenario.fabric, counts, visit);

	put_text(record, "policy", policy->name);
	put_count(record, "inputs", counts->inputs);
	put_count(record, "outputs", counts->outputs);
	put_slots(record, matrix_sum(counts), (double)slots, matrix_heaviest_port(counts));
	put_origin(record, counts);
}

/* One policy gives an object, and a list of them a list. */
static void print_json_records(json_object *records)
{
	print_json(length_of(records) > 1 ? records :
							   item_of(records, 0));
}

static void clear_matrix(const struct options *o, const struct matrix *counts)
{
	static const struct column columns[] = {
		{ "policy", "policy", 0 }, { "inputs", "inputs", 0 }, { "outputs", "outputs", 0 },
		{ "packets", "packets", 0 }, { "slots", "slots", 0 },
		{ "lower_bound", "lower bound", 0 }, { "excess_percent", "excess %", 1 }, { 0 }
	};
	json_object *records = list_new();

	if (!o->workers.quiet && counts->unit == 0 && matrix_heaviest_port(counts) > SUSPECT_PACKETS)
		warning("this takes at least %.0f slots; if the file counts bytes, give --unit, such as --unit 1500",
			matrix_heaviest_port(counts));
	/* A schedule that scrolls by is its own progress. */
	if (!o->workers.quiet && !(o->schedule && isatty(STDOUT_FILENO)))
		progress_begin();
	for (size_t i = 0; i < o->policy_count; i++)
		put_clearance(append(records, record_new()), o, &o->policies[i], counts,
			      o->schedule && o->format == FORMAT_TEXT ? print_slot : NULL);
	progress_end();
	if (o->format == FORMAT_TEXT)
		print_table(records, columns);
	else if (o->format == FORMAT_CSV)
		print_csv(records);
	else if (o->schedule)
		print_json_with_schedule(o, counts, item_of(records, 0));
	else
		print_json_records(records);
	json_object_put(records);
}

struct trace_work {
	const struct options *options;
	const struct trace *trace;
	json_object *records;	/* by policy, then coflow; each is filled by one job */
};

static void clear_coflow(void *context, size_t index)
{
	const struct trace_work *work = context;
	const struct coflow *coflow = &work->trace->coflows[index % work->trace->count];
	json_object *record = item_of(work->records, index);
	struct matrix counts;

	trace_matrix(work->trace, coflow, &counts);
	put_count(record, "coflow", coflow->id);
	put_clearance(record, work->options, &work->options->policies[index / work->trace->count],
		      &counts, NULL);
	matrix_free(&counts);
}

static json_object *summarise_policy(const struct trace_work *work, size_t policy)
{
	json_object *summary = record_new(), *each = list_new();
	double packets = 0, slots = 0, lower_bound = 0, worst = -INFINITY;
	size_t count = work->trace->count, at_bound = 0;

	for (size_t i = 0; i < count; i++) {
		json_object *record = item_of(work->records, policy * count + i);

		append(each, json_object_get(record));
		packets += get_real(record, "packets");
		slots += get_real(record, "slots");
		lower_bound += get_real(record, "lower_bound");
		at_bound += get_real(record, "slots") == get_real(record, "lower_bound");
		worst = fmax(worst, get_real(record, "excess_percent"));
	}
	put_text(summary, "policy", work->options->policies[policy].name);
	put_count(summary, "coflows", count);
	put_count(summary, "at_lower_bound", at_bound);
	put_slots(summary, packets, slots, lower_bound);
	put_real(summary, "worst_excess_percent", worst);
	put_text(summary, "format", file_format_names[FILE_COFLOW]);
	put(summary, "results", each);
	return summary;
}

static void clear_every_coflow(const struct options *o, const struct trace *trace)
{
	static const struct column columns[] = {
		{ "policy", "policy", 0 }, { "coflows", "coflows", 0 },
		{ "at_lower_bound", "at the bound", 0 }, { "slots", "slots", 0 },
		{ "lower_bound", "lower bound", 0 }, { "excess_percent", "excess %", 2 },
		{ "worst_excess_percent", "worst %", 1 }, { 0 }
	};
	struct trace_work work = { o, trace, list_new() };
	size_t jobs = o->policy_count * trace->count;
	json_object *summaries = list_new();

	for (size_t i = 0; i < jobs; i++)
		append(work.records, record_new());
	jobs_run(&o->workers, "coflows", jobs, clear_coflow, &work);
	for (size_t i = 0; i < o->policy_count; i++)
		append(summaries, summarise_policy(&work, i));

	if (o->format == FORMAT_TEXT)
		print_table(summaries, columns);
	else if (o->format == FORMAT_CSV)
		print_csv(work.records);
	else
		print_json_records(summaries);
	json_object_put(summaries);
	json_object_put(work.records);
}

static void clear_trace(const struct options *o, const char *name, char *text)
{
	struct trace trace;
	struct diag diag;

	if (o->schedule)
		die_usage("--schedule needs one coflow of the trace; give --coflow ID");
	if (!trace_parse(&trace, text, o->reading.unit, &diag))
		die("%s, read as a coflow trace: %s", name, diag.error);
	clear_every_coflow(o, &trace);
	if (o->format == FORMAT_TEXT)
		print_origin(name, &(struct matrix){ .inputs = trace.ports, .outputs = trace.ports,
						     .format = file_format_names[FILE_COFLOW],
						     .unit = trace.unit });
	trace_free(&trace);
}

void command_clear(const struct options *o)
{
	const struct reading *how = &o->reading;
	struct matrix counts;
	struct source source;
	char *name;

	if (o->schedule && (o->policy_count > 1 || o->policies[0].sim == POLICY_OQ))
		die_usage("--schedule needs one policy, and not oq, which uses no matchings");
	source_load(&source, o->file, how);
	name = text_printable(text_name(o->file));
	if (file_marked_format(&source, how) == FILE_COFLOW && !how->one_coflow && !how->pick) {
		clear_trace(o, name, source.text);
	} else {
		file_read(&counts, NULL, o->file, &source, how);
		clear_matrix(o, &counts);
		if (o->format == FORMAT_TEXT)
			print_origin(name, &counts);
		matrix_free(&counts);
	}
	free(name);
	source_free(&source);
}
