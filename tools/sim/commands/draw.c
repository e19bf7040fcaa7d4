// SPDX-License-Identifier: GPL-2.0
/* The command plot: draws records that sweep, or another program, has printed. */
#include <math.h>
#include <stdlib.h>

#include "../input/frame.h"
#include "../output/curves.h"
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
	for (size_t i = 0; i < COUNT_OF(numbers); i++)
		if (!(get_real(record, numbers[i]) > 0) || isinf(get_real(record, numbers[i])))
			die("%s: record %zu lacks a number above 0 for \"%s\"", name, number, numbers[i]);
	append(records, json_object_get(record));
}

/* Takes any sequence of records and lists of them, so that files can be joined with cat. */
static json_object *load_records(const char *path)
{
	char *text = text_load(path);
	struct diag diag = { 0 };
	json_object *values = frame_parse(text, &diag), *records = list_new();

	if (!values || !length_of(values))
		die("%s: %s", text_name(path),
		    values ? "expected records, as \"lhpf-sim sweep --json\" prints them" : diag.error);
	for (size_t i = 0; i < length_of(values); i++) {
		json_object *value = item_of(values, i);
		bool is_list = json_object_is_type(value, json_type_array);

		for (size_t j = 0; j < (is_list ? length_of(value) : 1); j++)
			add_record(records, is_list ? item_of(value, j) : value, text_name(path));
	}
	json_object_put(values);
	free(text);
	return records;
}

void command_plot(const struct options *o)
{
	json_object *records;

	if (!o->plot)
		die_usage("give --plot, such as --plot delay.svg");
	plot_check(o->plot);
	records = load_records(o->file);
	if (length_of(records))
		curves_write(o->plot, records);
	json_object_put(records);
}
