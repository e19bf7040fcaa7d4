// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "amount.h"
#include "flowfile.h"
#include "times.h"

#define PICOSECOND 1e-12

struct fields {
	const char *source, *target, *bytes, *start;
};

static bool is_whole(const char *cell)
{
	return *cell && !cell[strspn(cell, DIGITS)];
}

static bool add_flow(struct pairs *pairs, const struct fields *fields, unsigned int line,
		     double time_unit, const struct reading *how, struct diag *diag)
{
	double bytes, start;

	if (!is_whole(fields->source) || !is_whole(fields->target))
		return diag_fail(diag, "line %u: expected two hosts' numbers, not \"%.40s\" and \"%.40s\"",
				 line, fields->source, fields->target);
	if (!amount_read_field(how, fields->bytes, line, &bytes, diag))
		return false;
	if (!times_parse(fields->start, how->decimal_mark ?: '.', how->time_unit ?: time_unit, &start))
		return diag_fail(diag, "line %u: \"%.40s\" is not a time", line, fields->start);
	pairs_add(pairs, fields->source, fields->target, bytes, line, diag)->start = start;
	pairs_flows(pairs)->timed = true;
	return true;
}

static void doubt_count(const struct pairs *pairs, const char *promised, struct diag *diag)
{
	size_t count = pairs_flows(pairs)->count;

	if (promised && strtoull(promised, NULL, 10) != count)
		diag_warn(diag, "the file promises %.20s flows, but has %zu, which are all read",
			  promised, count);
}

static bool is_count(const struct grid_row *row)
{
	return row->used == 1 && is_whole(row->cells[0]);
}

bool hpcc_recognise(const struct grid *grid)
{
	return grid->count > 1 && is_count(grid->rows) && grid->rows[1].used == HPCC_CELLS &&
	       is_whole(grid->rows[1].cells[0]) && is_whole(grid->rows[1].cells[1]);
}

bool hpcc_read(struct pairs *pairs, const struct grid *grid, const struct reading *how,
	       struct diag *diag)
{
	const char *promised = grid->count && is_count(grid->rows) ? grid->rows->cells[0] : NULL;

	for (unsigned int i = promised != NULL; i < grid->count; i++) {
		const struct grid_row *row = &grid->rows[i];
		char *const *cells = row->cells;

		/* HPCC stops at the count. Its own example has spare flows and notes below. */
		if (promised && i > strtoull(promised, NULL, 10)) {
			diag_warn(diag, "line %u and all that follow are left out, as in HPCC, since the first line counts %.20s flows; raise it to read more",
				  row->line, promised);
			break;
		}
		if (row->used != HPCC_CELLS)
			return diag_fail(diag, "line %u: expected a source, a destination, a priority, a port, bytes and a start",
					 row->line);
		if (!add_flow(pairs, &(struct fields){ cells[0], cells[1], cells[4], cells[5] },
			      row->line, 1, how, diag))
			return false;
	}
	doubt_count(pairs, promised, diag);
	return true;
}

/* The cell after @word, or NULL. */
static const char *value_of(const struct grid_row *row, const char *word)
{
	for (unsigned int i = 0; i + 1 < row->used; i++)
		if (!strcasecmp(row->cells[i], word))
			return row->cells[i + 1];
	return NULL;
}

bool htsim_recognise(const struct grid *grid)
{
	return grid->count > 1 && grid->rows->used == 2 && value_of(grid->rows, "Nodes") &&
	       value_of(&grid->rows[1], "Connections");
}

static bool read_connection(struct pairs *pairs, const struct grid_row *row,
			    const struct reading *how, struct diag *diag)
{
	const char *arrow = strstr(row->cells[0], "->"), *start = value_of(row, "start");
	struct fields fields = { NULL, arrow + strlen("->"), value_of(row, "size"), start ?: "0" };
	char *source;
	bool ok;

	if (!fields.bytes)
		return diag_fail(diag, "line %u: the flow has no size", row->line);
	if (how->timed && !start)
		return diag_fail(diag, "line %u: the flow has no start; those that wait for a trigger cannot be replayed",
				 row->line);
	if (how->timed && !how->time_unit && strtod(fields.start, NULL) > 0)
		diag_warn(diag, "starts are read as picoseconds; some of htsim's programs take them for microseconds, as does --time-unit us");
	source = xformat("%.*s", (int)(arrow - row->cells[0]), row->cells[0]);
	fields.source = source;
	ok = add_flow(pairs, &fields, row->line, PICOSECOND, how, diag);
	free(source);
	return ok;
}

bool htsim_read(struct pairs *pairs, const struct grid *grid, const struct reading *how,
		struct diag *diag)
{
	static const char *const others[] = {
		"Nodes", "Connections", "Triggers", "Failures", "trigger", "failure", NULL
	};
	const char *promised = NULL;

	for (unsigned int i = 0; i < grid->count; i++) {
		const struct grid_row *row = &grid->rows[i];

		promised = promised ?: value_of(row, "Connections");
		if (text_is_among(row->cells[0], others))
			continue;
		if (!strstr(row->cells[0], "->"))
			return diag_fail(diag, "line %u: expected a flow such as \"0->1 start 0 size 9000\"",
					 row->line);
		if (!read_connection(pairs, row, how, diag))
			return false;
	}
	doubt_count(pairs, promised, diag);
	return true;
}
