// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>

#include "records.h"
#include "replays.h"
#include "timeline.h"

#define MAX_LISTED 1000		/* lines of text for one policy */

/* The flows, or the coflows. */
struct items {
	const char *noun;
	size_t count;
	void (*put)(json_object *record, const struct replay *replay, size_t index);
};

static struct items flows_of(const struct replay *replay)
{
	return (struct items){ "flows", replay->setup.list->count, put_flow };
}

/* What the means are of. */
static struct items items_of(const struct replay *replay)
{
	size_t coflows = replay->setup.list->coflows;

	return coflows ? (struct items){ "coflows", coflows, put_coflow } : flows_of(replay);
}

static void print_items_json(const struct replay *replay, struct items items)
{
	printf(",\"%s\":[", items.noun);
	for (size_t i = 0; i < items.count; i++) {
		json_object *record = record_new();

		items.put(record, replay, i);
		printf("%s%s", i ? "," : "", json_text(record));
		json_object_put(record);
	}
	putchar(']');
}

/* One policy gives an object, and a list of them a list. */
static void print_replays_json(const struct replay *replays, json_object *records, bool summary)
{
	size_t count = length_of(records);

	for (size_t i = 0; i < count; i++) {
		const char *text = json_text(item_of(records, i));

		printf("%s%.*s", i ? "," : count > 1 ? "[" : "", (int)strlen(text) - 1, text);
		if (!summary && replays[i].setup.list->coflows)
			print_items_json(&replays[i], items_of(&replays[i]));
		if (!summary)
			print_items_json(&replays[i], flows_of(&replays[i]));
		putchar('}');
	}
	puts(count > 1 ? "]" : "");
}

static json_object *row_of(const struct replay *replay, size_t index)
{
	json_object *row = record_new();

	put_text(row, "policy", replay->setup.policy.name);
	items_of(replay).put(row, replay, index);
	return row;
}

static void print_replays_csv(const struct replay *replays, size_t count)
{
	size_t items = items_of(replays).count;

	for (size_t i = 0; i < count * items; i++) {
		json_object *row = row_of(&replays[i / items], i % items);

		if (!i)
			print_csv_line(row, NULL);
		print_csv_line(row, row);
		json_object_put(row);
	}
}

/* For seconds: enough to tell slots apart. */
static int decimals_for(const struct replay *replay)
{
	return (int)fmax(3, ceil(-log10(replay_slot_seconds(&replay->setup))));
}

static void print_items(const struct replay *replays, size_t count)
{
	bool coflows = replays->setup.list->coflows, limited = replays->setup.limit != NO_LIMIT;
	int decimals = decimals_for(replays);
	const struct column columns[] = {
		{ "policy", "policy", 0 }, { "coflow", "coflow", 0 }, { "input_name", "from", 0 },
		{ "output_name", "to", 0 }, { "bytes", "bytes", 0 }, { "start", "start", decimals },
		{ "completion", "completion", decimals }, { "slowdown", "slowdown", 2 },
		{ "drops", "drops", 0 }, { 0 }
	};
	const bool shown[] = { count > 1, coflows, !coflows, !coflows, true, true, true, true, limited };
	struct items items = items_of(replays);
	json_object *rows;

	if (items.count > MAX_LISTED) {
		printf("The %s are too many to list here; --csv and --json have each.\n\n", items.noun);
		return;
	}
	rows = list_new();
	for (size_t i = 0; i < count * items.count; i++)
		append(rows, row_of(&replays[i / items.count], i % items.count));
	print_some_columns(rows, columns, shown);
	putchar('\n');
	json_object_put(rows);
}

/* A row for each class of size in which something finished. */
static void list_classes(json_object *rows, json_object *record)
{
	json_object *classes = json_object_object_get(record, "classes");

	for (size_t i = 0; i < length_of(classes); i++) {
		json_object *row;

		if (get_real(item_of(classes, i), "finished") == 0)
			continue;
		row = append(rows, record_new());
		put_text(row, "policy", get_text(record, "policy"));
		put_all(row, item_of(classes, i));
	}
}

/* Each policy's classes, and then all sizes as one more. */
static void print_summary_csv(json_object *records)
{
	json_object *rows = list_new();

	for (size_t i = 0; i < length_of(records); i++) {
		list_classes(rows, item_of(records, i));
		put_count(append(rows, json_object_get(item_of(records, i))), "above_bytes", 0);
	}
	print_csv(rows);
	json_object_put(rows);
}

#define SPREAD_COLUMNS(decimals) \
	{ "mean_completion", "completion", decimals }, { "median_completion", "median", decimals }, \
	{ "p99_completion", "p99", decimals }, { "mean_slowdown", "slowdown", 2 }, \
	{ "median_slowdown", "median", 2 }, { "p99_slowdown", "p99", 2 }

static void print_classes(const struct replay *replays, json_object *records)
{
	const struct column columns[] = {
		{ "policy", "policy", 0 }, { "above_bytes", "bytes above", 0 }, { "up_to_bytes", "up to", 0 },
		{ "finished", items_of(replays).noun, 0 }, SPREAD_COLUMNS(decimals_for(replays)), { 0 }
	};
	json_object *rows = list_new();

	for (size_t i = 0; i < length_of(records); i++)
		list_classes(rows, item_of(records, i));
	/* One class would only repeat the summary. */
	if (length_of(rows) > length_of(records)) {
		print_table(rows, columns);
		putchar('\n');
	}
	json_object_put(rows);
}

static void print_summary(const struct replay *replays, json_object *records)
{
	bool coflows = replays->setup.list->coflows, packets = replays->setup.open_feed;
	const struct column columns[] = {
		{ "policy", "policy", 0 }, { "coflow_count", "coflows", 0 }, { "flow_count", "flows", 0 },
		SPREAD_COLUMNS(decimals_for(replays)),
		{ "throughput", "throughput", 4 }, { "mean_delay", "delay", 3 }, { "p99_delay", "p99", 0 },
		{ "loss_percent", "loss %", 2 }, { 0 }
	};
	const bool shown[] = { true, coflows, true, true, true, true, true, true, true,
			       packets, packets, packets, replays->setup.limit != NO_LIMIT };

	print_some_columns(records, columns, shown);
	printf("Times are in seconds, through ports of %g Mbit/s", replays->setup.rate * 8 / 1e6);
	if (packets)
		printf("; a packet's delay is in slots of %.4g ms", replay_slot_seconds(&replays->setup) * 1e3);
	puts(".");
}

void replays_report(const struct replay *replays, size_t count, const char *name,
		    const struct replays_style *style)
{
	json_object *records = list_new();

	for (size_t i = 0; i < count; i++)
		append(records, replay_record(&replays[i], name, &style->bounds));
	if (style->format == FORMAT_JSON) {
		print_replays_json(replays, records, style->summary);
	} else if (style->format == FORMAT_CSV && style->summary) {
		print_summary_csv(records);
	} else if (style->format == FORMAT_CSV) {
		print_replays_csv(replays, count);
	} else {
		if (!style->summary)
			print_items(replays, count);
		print_classes(replays, records);
		print_summary(replays, records);
		print_origin(name, replays->setup.ports);
	}
	if (style->plot)
		timeline_write(style->plot, records);
	json_object_put(records);
}
