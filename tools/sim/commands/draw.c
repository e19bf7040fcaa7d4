// SPDX-License-Identifier: GPL-2.0
/* The command plot: draws records that sweep, replay or another program has printed. */
#include <math.h>
#include <stdlib.h>

#include "../input/json.h"
#include "../input/source.h"
#include "../output/curves.h"
#include "../output/timeline.h"
#include "options.h"

static void add_record(json_object *records, json_object *record, const char *name)
{
	static const char *const texts[] = { "policy", "traffic" };
	static const char *const numbers[] = { "inputs", "outputs", "load" };
	size_t number = length_of(records) + 1;

	if (!json_object_is_type(record, json_type_object))
		die("%s: item %zu is no JSON object", name, number);
	for (size_t i = 0; i < COUNT_OF(texts); i++)
		if (!*get_text(record, texts[i]))
			die("%s: record %zu lacks \"%s\"", name, number, texts[i]);
	if (number > 1 && timeline_is_replay(record) != timeline_is_replay(item_of(records, 0)))
		die("%s: record %zu: replays and runs do not fit in one picture", name, number);
	for (size_t i = 0; i < COUNT_OF(numbers) && !timeline_is_replay(record); i++)
		if (!(get_real(record, numbers[i]) > 0) || isinf(get_real(record, numbers[i])))
			die("%s: record %zu lacks a number above 0 for \"%s\"", name, number, numbers[i]);
	append(records, json_object_get(record));
}

/* Takes any sequence of records and lists of them, so that files can be joined with cat. */
static json_object *load_records(const char *path)
{
	json_object *records = list_new();
	struct diag diag = { 0 };
	struct source source;
	struct json_text json;

	source_load(&source, path, &(struct reading){ .format = FILE_MATRIX });
	json = json_begin(source.text ?: "", &diag);
	if (!json_peek(&json))
		die("%s: expected records, as \"lhpf-sim sweep --json\" prints them", text_name(path));
	while (json_peek(&json)) {
		json_object *value = json_next(&json);
		bool is_list = json_object_is_type(value, json_type_array);

		if (!value)
			die("%s: %s", text_name(path), diag.error);
		for (size_t i = 0; i < (is_list ? length_of(value) : 1); i++)
			add_record(records, is_list ? item_of(value, i) : value, text_name(path));
		json_object_put(value);
	}
	json_finish(&json);
	source_free(&source);
	return records;
}

void command_plot(const struct options *o)
{
	json_object *records;

	if (!o->plot)
		die_usage("give --plot, such as --plot delay.svg");
	plot_check(o->plot);
	records = load_records(o->file);
	if (length_of(records) && timeline_is_replay(item_of(records, 0)))
		timeline_write(o->plot, records);
	else if (length_of(records))
		curves_write(o->plot, records);
	json_object_put(records);
}
