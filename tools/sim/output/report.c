// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../util.h"
#include "report.h"

json_object *record_new(void)
{
	return must_have(json_object_new_object());
}

json_object *list_new(void)
{
	return must_have(json_object_new_array());
}

json_object *put(json_object *record, const char *key, json_object *value)
{
	if (json_object_object_add(record, key, value))
		die("out of memory");
	return value;
}

json_object *append(json_object *list, json_object *value)
{
	if (json_object_array_add(list, value))
		die("out of memory");
	return value;
}

void put_all(json_object *record, json_object *other)
{
	json_object_object_foreach(other, key, value)
		put(record, key, json_object_get(value));
}

void put_text(json_object *record, const char *key, const char *text)
{
	put(record, key, text ? must_have(json_object_new_string(text)) : NULL);
}

void put_count(json_object *record, const char *key, uint64_t count)
{
	put(record, key, must_have(json_object_new_int64((int64_t)count)));
}

void put_flag(json_object *record, const char *key, bool flag)
{
	put(record, key, must_have(json_object_new_boolean(flag)));
}

static json_object *number_of(double real, int digits)
{
	char text[sizeof("-1.23456789012345e-308")];

	snprintf(text, sizeof(text), "%.*g", digits, real);
	return isfinite(real) ? must_have(json_object_new_double_s(real, text)) : NULL;
}

json_object *real_number(double real)
{
	return number_of(real, 8);
}

json_object *exact_number(double real)
{
	return number_of(real, 15);
}

void put_real(json_object *record, const char *key, double real)
{
	put(record, key, real_number(real));
}

void append_text(json_object *list, const char *text)
{
	append(list, must_have(json_object_new_string(text)));
}

void append_count(json_object *list, uint64_t count)
{
	append(list, must_have(json_object_new_int64((int64_t)count)));
}

const char *get_text(json_object *record, const char *key)
{
	json_object *value = json_object_object_get(record, key);

	return value ? json_object_get_string(value) : "";
}

double get_real(json_object *record, const char *key)
{
	json_object *value = json_object_object_get(record, key);

	return value ? json_object_get_double(value) : NAN;
}

const char *json_text(json_object *value)
{
	return json_object_to_json_string_ext(value, JSON_C_TO_STRING_NOSLASHESCAPE);
}

void print_json(json_object *value)
{
	puts(json_text(value));
}

void print_csv_text(const char *text)
{
	/* A spreadsheet would run a name that starts like a formula. */
	bool formula = *text && strchr("=+-@", *text);

	if (!formula && !strpbrk(text, ",\"\n")) {
		fputs(text, stdout);
		return;
	}
	fputs(formula ? "\"'" : "\"", stdout);
	for (; *text; text++) {
		if (*text == '"')
			putchar('"');
		putchar(*text);
	}
	putchar('"');
}

void print_csv_line(json_object *keys, json_object *record)
{
	const char *separator = "";

	json_object_object_foreach(keys, key, sample) {
		if (json_object_is_type(sample, json_type_array))
			continue;
		fputs(separator, stdout);
		separator = ",";
		if (!record)
			fputs(key, stdout);
		else if (json_object_is_type(json_object_object_get(record, key), json_type_string))
			print_csv_text(get_text(record, key));
		else
			fputs(get_text(record, key), stdout);
	}
	putchar('\n');
}

void print_csv(json_object *records)
{
	json_object *first = item_of(records, 0);

	print_csv_line(first, NULL);
	for (size_t i = 0; i < length_of(records); i++)
		print_csv_line(first, item_of(records, i));
}

/* The title if there is no @record. */
static char *table_cell(json_object *record, const struct column *column)
{
	json_object *value = json_object_object_get(record, column->key);

	if (!record)
		return xformat("%s", column->title);
	if (json_object_is_type(value, json_type_double) && column->decimals == ANY_DECIMALS)
		return xformat(json_object_get_double(value) < 1e3 ? "%.4g" : "%.0f",
			       json_object_get_double(value));
	if (json_object_is_type(value, json_type_double))
		return xformat("%.*f", column->decimals, json_object_get_double(value));
	return xformat("%s", value ? json_object_get_string(value) : "-");
}

static json_object *table_row(json_object *records, size_t row)
{
	return row ? item_of(records, row - 1) : NULL;
}

/* Counts characters, since ports may have names in any language. */
static int width_of(const char *utf8)
{
	int width = 0;

	for (; *utf8; utf8++)
		width += (*utf8 & 0xc0) != 0x80;
	return width;
}

/* Negative for text, which printf() then aligns to the left. */
static int column_width(json_object *records, const struct column *column)
{
	json_object *sample = json_object_object_get(table_row(records, 1), column->key);
	int width = 0;

	for (size_t row = 0; row <= length_of(records); row++) {
		char *cell = table_cell(table_row(records, row), column);

		if (width_of(cell) > width)
			width = width_of(cell);
		free(cell);
	}
	if (!json_object_is_type(sample, json_type_string))
		return width;
	return column[1].key ? -width : 0;
}

void print_table(json_object *records, const struct column *columns)
{
	size_t count = 0;
	int *widths;

	while (columns[count].key)
		count++;
	widths = xcalloc(count, sizeof(*widths));
	for (size_t i = 0; i < count; i++)
		widths[i] = column_width(records, &columns[i]);
	for (size_t row = 0; row <= length_of(records); row++) {
		for (size_t i = 0; i < count; i++) {
			char *cell = table_cell(table_row(records, row), &columns[i]);
			int extra = (int)strlen(cell) - width_of(cell);

			printf("%s%*s", i ? "  " : "", widths[i] + (widths[i] < 0 ? -extra : extra), cell);
			free(cell);
		}
		putchar('\n');
	}
	free(widths);
}

void print_some_columns(json_object *records, const struct column *columns, const bool *shown)
{
	struct column *some = xcalloc(1, sizeof(*some));

	for (size_t count = 0; columns->key; columns++) {
		if (!*shown++)
			continue;
		some = xresize(some, count + 2, sizeof(*some));
		some[count++] = *columns;
		some[count].key = NULL;
	}
	print_table(records, some);
	free(some);
}
