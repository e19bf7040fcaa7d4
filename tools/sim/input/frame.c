// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "frame.h"
#include "headings.h"
#include "json.h"

#define SPACE		BLANKS "\n"
#define MAX_CELLS	(1U << 24)

bool frame_recognise(const char *text)
{
	text += strspn(text, SPACE);
	if (*text == '[')
		text += 1 + strspn(text + 1, SPACE);
	return *text == '{' && text[1 + strspn(text + 1, SPACE)] == '"';
}

static bool is_list(json_object *value)
{
	return json_object_is_type(value, json_type_array);
}

static bool is_object(json_object *value)
{
	return json_object_is_type(value, json_type_object);
}

static unsigned int length_of(json_object *value)
{
	if (is_object(value))
		return json_object_object_length(value);
	return is_list(value) ? json_object_array_length(value) : 0;
}

static json_object *item_of(json_object *list, unsigned int index)
{
	return is_list(list) ? json_object_array_get_idx(list, index) : NULL;
}

static json_object *member_of(json_object *object, const char *key)
{
	return is_object(object) ? json_object_object_get(object, key) : NULL;
}

/* pandas writes null where a pair has no traffic. */
static char *text_of(json_object *value)
{
	return value ? (char *)json_object_get_string(value) : "-";
}

/* Adds to the set @keys those of @object. */
static void collect_keys(json_object *keys, json_object *object)
{
	if (!is_object(object))
		return;
	json_object_object_foreach(object, key, unused) {
		(void)unused;
		json_object_object_add(keys, key, NULL);
	}
}

/* Starts a row with @label, if there is one, and leaves room for @count more cells. */
static char **new_cells(char *label, unsigned int count, unsigned int *filled)
{
	char **cells = xcalloc((size_t)count + 1, sizeof(*cells));

	cells[0] = label;
	*filled = label != NULL;
	return cells;
}

static void add_keys(struct grid *grid, char *corner, json_object *object)
{
	unsigned int count;
	char **cells = new_cells(corner, length_of(object), &count);

	json_object_object_foreach(object, key, unused) {
		(void)unused;
		cells[count++] = key;
	}
	grid_add_row(grid, grid->count + 1, cells, count);
}

static void add_list(struct grid *grid, char *label, json_object *list)
{
	unsigned int count;
	char **cells = new_cells(label, length_of(list), &count);

	for (unsigned int i = 0; i < length_of(list); i++)
		cells[count++] = text_of(item_of(list, i));
	grid_add_row(grid, grid->count + 1, cells, count);
}

static bool check_size(unsigned int rows, unsigned int columns, struct diag *diag)
{
	return (uint64_t)rows * columns <= MAX_CELLS ||
	       diag_fail(diag, "a table of %u x %u is too large", rows, columns);
}

/* @count cells and then empty ones, in one block with their text. */
static char **copy_cells(char *const *cells, unsigned int count, unsigned int width)
{
	size_t size = width * sizeof(*cells) + 1;
	char **copy, *text;

	for (unsigned int i = 0; i < count; i++)
		size += strlen(cells[i]) + 1;
	copy = xcalloc(size, 1);
	text = (char *)(copy + width);
	for (unsigned int i = 0; i < width; i++) {
		copy[i] = text;
		if (i < count)
			text = stpcpy(text, cells[i]) + 1;
	}
	return copy;
}

/* {"src": "web", "dst": "db", "bytes": 5}, which need not outlive the call. */
static bool add_record(struct grid *grid, json_object *record, json_object *keys, struct diag *diag)
{
	unsigned int count;
	char **cells;

	if (!is_object(record))
		return diag_fail(diag, "item %u is no object", grid->count + 1);
	collect_keys(keys, record);
	if (!check_size(grid->count + 1, length_of(keys), diag))
		return false;
	cells = new_cells(NULL, length_of(keys), &count);
	json_object_object_foreach(keys, key, unused) {
		json_object *value = member_of(record, key);

		(void)unused;
		cells[count++] = value ? text_of(value) : "";
	}
	grid_add_row(grid, grid->count + 2, copy_cells(cells, count, count), count);
	free(cells);
	return true;
}

/* Only the last record tells all the keys: they go on top, and earlier rows grow to fit. */
static void head_records(struct grid *grid, json_object *keys)
{
	struct grid body = *grid;

	grid->rows = NULL;
	grid->count = 0;
	grid->room = 0;
	add_keys(grid, NULL, keys);
	for (unsigned int i = 0; i < body.count; i++) {
		struct grid_row *row = &body.rows[i];

		grid_add_row(grid, row->line, copy_cells(row->cells, row->count, length_of(keys)),
			     length_of(keys));
		free(row->cells);
	}
	free(body.rows);
}

static bool add_records(struct grid *grid, json_object *records, json_object *keys,
			struct diag *diag)
{
	for (unsigned int i = 0; i < length_of(records); i++)
		if (!add_record(grid, item_of(records, i), keys, diag))
			return false;
	head_records(grid, keys);
	return true;
}

/* The same for those that follow in @json, one after another or as the rest of a list. */
static bool stream_records(struct grid *grid, struct json_text *json, bool listed, json_object *keys)
{
	do {
		json_object *record = json_next(json);
		bool ok = record && add_record(grid, record, keys, json->diag);

		json_object_put(record);
		if (!ok)
			return false;
	} while (listed ? json_skip(json, ',') && json_peek(json) != ']' : json_peek(json) != '\0');
	if (listed && (!json_skip(json, ']') || json_peek(json)))
		return json_fail(json, "expected a comma, or ] and the end of the file");
	head_records(grid, keys);
	return true;
}

/* {"columns": [...], "index": [...], "data": [[...], ...]}, or what the command matrix prints */
static void add_rows(struct grid *grid, json_object *table, json_object *rows, struct reading *how)
{
	json_object *header = member_of(table, "columns") ?: member_of(table, "output_names");
	json_object *labels = member_of(table, "index") ?: member_of(table, "input_names");

	/* What the command matrix prints is one, whatever its shape. */
	if (!how->format && !how->pick && member_of(table, "input_names"))
		how->format = FILE_MATRIX;
	if (header) {
		add_list(grid, labels ? "" : NULL, header);
		how->header = CHOICE_YES;
	}
	if (labels)
		how->labels = CHOICE_YES;
	for (unsigned int i = 0; i < length_of(rows); i++)
		add_list(grid, labels ? text_of(item_of(labels, i)) : NULL, item_of(rows, i));
}

/* {COLUMN: {ROW: value}} or {COLUMN: [value]} */
static bool add_columns(struct grid *grid, json_object *table, json_object *keys,
			struct reading *how, struct diag *diag)
{
	unsigned int row = 0;

	json_object_object_foreach(table, heading, values) {
		(void)heading;
		collect_keys(keys, values);
		for (unsigned int i = length_of(keys); is_list(values) && i < length_of(values); i++) {
			char *number = xformat("%u", i + 1);

			json_object_object_add(keys, number, NULL);
			free(number);
		}
	}
	if (!check_size(length_of(keys), length_of(table), diag))
		return false;
	add_keys(grid, "", table);
	json_object_object_foreach(keys, label, unused) {
		unsigned int count;
		char **cells = new_cells(label, length_of(table), &count);

		(void)unused;
		json_object_object_foreach(table, key, column) {
			(void)key;
			cells[count++] = text_of(member_of(column, label) ?: item_of(column, row));
		}
		grid_add_row(grid, grid->count + 1, cells, count);
		row++;
	}
	how->header = CHOICE_YES;
	how->labels = CHOICE_YES;
	return true;
}

static void add_edge(struct grid *grid, char *source, char *target, char *amount)
{
	unsigned int count;
	char **cells = new_cells(source, 2, &count);

	cells[count++] = target;
	cells[count++] = amount;
	grid_add_row(grid, grid->count + 1, cells, count);
}

/* A graph's node by its name, if @names has one for its @id. */
static char *name_of(json_object *names, char *id)
{
	return member_of(names, id) ? text_of(member_of(names, id)) : id;
}

/* {SOURCE: {DESTINATION: value}} */
static void add_neighbours(struct grid *grid, json_object *table, json_object *names)
{
	add_edge(grid, "source", "destination", "amount");
	json_object_object_foreach(table, source, targets) {
		json_object_object_foreach(targets, target, amount)
			add_edge(grid, name_of(names, source), name_of(names, target), text_of(amount));
	}
}

/* A graph in NetworkX's node-link form may have its traffic beside its links, as TopoHub's do. */
static bool add_demands(struct grid *grid, json_object *graph, json_object *names, struct diag *diag)
{
	json_object *demands = member_of(member_of(graph, "graph"), "demands");
	json_object *nodes = member_of(graph, "nodes");

	json_object_object_foreach(demands, source, targets) {
		if (!is_object(targets))
			return diag_fail(diag, "the demands of \"%.40s\" are no object", source);
	}
	for (unsigned int i = 0; i < length_of(nodes); i++)
		json_object_object_add(names, text_of(member_of(item_of(nodes, i), "id")),
				       json_object_get(member_of(item_of(nodes, i), "name")));
	add_neighbours(grid, demands, names);
	return true;
}

static bool add_nested(struct grid *grid, json_object *table, json_object *keys,
		       struct reading *how, struct diag *diag)
{
	unsigned int roles = 0;
	bool objects = true, full = true;

	json_object_object_foreach(table, key, value) {
		if (!is_object(value) && !is_list(value))
			return diag_fail(diag, "\"%.40s\" holds no row or column of a table", key);
		objects &= is_object(value);
		collect_keys(keys, value);
		roles |= 1U << heading_role(key);
	}
	json_object_object_foreach(table, outer, inner) {
		(void)outer;
		full &= length_of(inner) == length_of(keys);
	}
	if ((roles & 1U << ROLE_SOURCE && roles & 1U << ROLE_TARGET) || how->columns)
		return add_columns(grid, table, keys, how, diag);
	/* pandas writes every cell; a list of neighbours has only those with traffic. */
	if (objects && (how->format ? how->format == FILE_EDGES : !full)) {
		if (!how->format)
			diag_warn(diag, "the outer keys are read as sources; if they are destinations, give --format matrix");
		add_neighbours(grid, table, NULL);
		return true;
	}
	if (!how->format)
		diag_warn(diag, "the outer keys are read as destinations, as pandas writes columns%s",
			  objects ? "; if they are sources, give --format edges" : "");
	return add_columns(grid, table, keys, how, diag);
}

static json_object *find_rows(json_object *table)
{
	static const char *const keys[] = { "matrix", "data", "links", "edges", "flows", "demands" };

	for (size_t i = 0; i < COUNT_OF(keys); i++) {
		json_object *rows = member_of(table, keys[i]), *first = item_of(rows, 0);

		if (is_list(first) || is_object(first))
			return rows;
	}
	return NULL;
}

static bool add_table(struct grid *grid, json_object *table, json_object *keys, struct reading *how,
		      struct diag *diag)
{
	json_object *rows = find_rows(table), *demands = member_of(member_of(table, "graph"), "demands");

	if (is_object(demands) && length_of(demands) && !how->columns)
		return add_demands(grid, table, keys, diag);
	if (!rows)
		return add_nested(grid, table, keys, how, diag);
	grid->of_graph = member_of(table, "nodes") &&
			 (member_of(table, "links") || member_of(table, "edges"));
	if (!is_list(item_of(rows, 0)))
		return add_records(grid, rows, keys, diag);
	add_rows(grid, table, rows, how);
	return true;
}

json_object *frame_read(struct grid *grid, const char *text, struct reading *how,
			struct diag *diag)
{
	json_object *document = must_have(json_object_new_array()), *first;
	json_object *keys = must_have(json_object_new_object());
	struct json_text json = json_begin(text, diag);
	bool ok = false;

	*grid = (struct grid){ .delimiter = ',' };
	json_object_array_add(document, keys);
	if (!how->decimal_mark)
		how->decimal_mark = '.';
	if (json_skip(&json, '[')) {
		ok = stream_records(grid, &json, true, keys);
	} else {
		first = json_next(&json);
		json_object_array_add(document, first);
		if (first && !json_peek(&json))
			ok = add_table(grid, first, keys, how, diag);
		else if (first)
			ok = add_record(grid, first, keys, diag) && stream_records(grid, &json, false, keys);
	}
	json_finish(&json);
	if (ok)
		return document;
	json_object_put(document);
	return NULL;
}
