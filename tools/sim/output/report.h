/* SPDX-License-Identifier: GPL-2.0 */
/* Results are JSON records, which also print as a table or as CSV. */
#ifndef SIM_REPORT_H
#define SIM_REPORT_H

#include <json-c/json.h>
#include <stdbool.h>
#include <stdint.h>

enum format { FORMAT_TEXT, FORMAT_CSV, FORMAT_JSON };

#define ANY_DECIMALS (-1)	/* as many as a value needs */

/* A list of these ends with a NULL key. */
struct column {
	const char *key, *title;
	int decimals;
};

json_object *record_new(void);
json_object *list_new(void);
/* These two take over @value, and return it. */
json_object *put(json_object *record, const char *key, json_object *value);
json_object *append(json_object *list, json_object *value);

/* Adds every key of @other, with its value. */
void put_all(json_object *record, json_object *other);
/* NULL becomes null. */
void put_text(json_object *record, const char *key, const char *text);
void put_count(json_object *record, const char *key, uint64_t count);
void put_flag(json_object *record, const char *key, bool flag);
/* A number that is not finite becomes null. The exact one has digits enough for bytes. */
json_object *real_number(double real);
json_object *exact_number(double real);
void put_real(json_object *record, const char *key, double real);
void append_text(json_object *list, const char *text);
void append_count(json_object *list, uint64_t count);

static inline size_t length_of(json_object *list)
{
	return json_object_array_length(list);
}

static inline json_object *item_of(json_object *list, size_t index)
{
	return json_object_array_get_idx(list, index);
}

const char *get_text(json_object *record, const char *key);
double get_real(json_object *record, const char *key);

/* A JSON string of its own for @value, valid as long as @value is. */
const char *json_text(json_object *value);
void print_json(json_object *value);
/* Every key of the first record is a column, unless it holds a list. */
void print_csv(json_object *records);
/* One line of that, or with no @record the headings. */
void print_csv_line(json_object *keys, json_object *record);
void print_csv_text(const char *text);
void print_table(json_object *records, const struct column *columns);
/* @shown has a flag for each column. */
void print_some_columns(json_object *records, const struct column *columns, const bool *shown);

#endif /* SIM_REPORT_H */
