// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "../util.h"
#include "curves.h"

enum variable { BY_LOAD, BY_PORTS, BY_BURST, BY_POLICY };

static const struct axis x_axes[] = {
	[BY_LOAD]	= { .key = "load", .label = "load" },
	[BY_PORTS]	= { .key = "inputs", .label = "ports", .log = true },
	[BY_BURST]	= { .key = "burst", .label = "mean burst (packets)", .log = true },
	[BY_POLICY]	= { .label = "" },
};

/* The most values that @key takes under one pattern. Files may differ in size without a sweep. */
static int count_values(json_object *records, const char *key)
{
	json_object *patterns = record_new();
	int most = 0;

	for (size_t i = 0; i < length_of(records); i++) {
		json_object *record = item_of(records, i);
		json_object *values = json_object_object_get(patterns, get_text(record, "traffic"));
		char *value = xformat("%.8g", get_real(record, key));

		if (!values)
			values = put(patterns, get_text(record, "traffic"), record_new());
		put(values, value, NULL);
		free(value);
		if (json_object_object_length(values) > most)
			most = json_object_object_length(values);
	}
	json_object_put(patterns);
	return most;
}

/* The one with the most values. The others then tell the panels apart. */
static enum variable find_variable(json_object *records)
{
	enum variable found = BY_POLICY;
	int most = 1;

	for (enum variable variable = BY_LOAD; variable < BY_POLICY; variable++) {
		int values = count_values(records, x_axes[variable].key);

		if (values > most) {
			most = values;
			found = variable;
		}
	}
	return found;
}

static void put_panel(json_object *record, enum variable variable)
{
	char *heading;
	size_t size;
	FILE *text = must_have(open_memstream(&heading, &size));

	fputs(get_text(record, "traffic"), text);
	if (variable != BY_PORTS)
		fprintf(text, ", %g x %g", get_real(record, "inputs"), get_real(record, "outputs"));
	if (variable != BY_LOAD)
		fprintf(text, ", load %g", get_real(record, "load"));
	if (variable != BY_BURST && get_real(record, "burst") > 0)
		fprintf(text, ", bursts of %g", get_real(record, "burst"));
	fclose(text);
	put_text(record, "panel", heading);
	free(heading);
}

void curves_write(const char *path, json_object *records)
{
	enum variable variable = find_variable(records);
	struct plot plot = {
		.x = x_axes[variable],
		.y = {
			{ .key = "throughput", .label = "throughput",
			  .from_zero = true, .ceiling = "offered" },
			{ .key = "mean_delay", .label = "mean delay (slots), where stable", .log = true,
			  .from_zero = true },
		},
	};

	for (size_t i = 0; i < length_of(records); i++) {
		json_object *record = item_of(records, i);

		put_panel(record, variable);
		if (variable == BY_BURST && !(get_real(record, "burst") >= 1))
			put_real(record, "burst", 1);
		if (get_real(record, "growing") > 0)
			put(record, "mean_delay", NULL);
	}
	plot_write(path, &plot, records);
}
