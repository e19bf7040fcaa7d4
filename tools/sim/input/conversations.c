// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "amount.h"
#include "conversations.h"
#include "times.h"

#define MAX_TITLE_ROWS 8

enum field { HOST_A, HOST_B, PACKETS_OF_A, PACKETS_OF_B, BYTES_OF_A, BYTES_OF_B, START, FIELDS };

/* How Wireshark's headings begin. An arrow follows some, if the encoding had one. */
static const char *const headings[FIELDS] = {
	"Address A", "Address B", "Packets A ", "Packets B ", "Bytes A ", "Bytes B ", "Rel Start"
};

/* A <-> B, then frames and bytes of B, of A and of both, then the start and the duration */
static const unsigned int tshark_columns[FIELDS] = { 0, 2, 5, 3, 6, 4, 9 };
#define TSHARK_CELLS 11

struct shape {
	unsigned int top, width;
	unsigned int column[FIELDS];
	bool timed;
	bool with_ports;	/* a host is followed by ":PORT" */
};

static bool take_headings(struct shape *shape, const struct grid_row *row)
{
	for (enum field field = HOST_A; field < FIELDS; field++) {
		unsigned int *at = &shape->column[field];

		*at = 0;
		while (*at < row->used &&
		       strncasecmp(row->cells[*at], headings[field], strlen(headings[field])) != 0)
			++*at;
		if (*at == row->used && field != START)
			return false;
	}
	shape->width = row->used;
	shape->timed = shape->column[START] < row->used;
	return true;
}

static bool find_shape(struct shape *shape, const struct grid *grid)
{
	static const char *const transports[] = { "TCP", "UDP", "SCTP", "DCCP", NULL };

	*shape = (struct shape){ 0 };
	while (shape->top < grid->count && shape->top < MAX_TITLE_ROWS) {
		const struct grid_row *row = &grid->rows[shape->top];

		shape->with_ports |= text_is_among(row->cells[0], transports);
		if (row->used >= TSHARK_CELLS && !strcmp(row->cells[1], "<->")) {
			memcpy(shape->column, tshark_columns, sizeof(tshark_columns));
			shape->width = row->used;
			shape->timed = true;
			return true;
		}
		shape->top++;
		if (take_headings(shape, row)) {
			shape->with_ports = false;
			return true;
		}
	}
	return false;
}

bool conversations_recognise(const struct grid *grid)
{
	struct shape shape;

	return find_shape(&shape, grid);
}

static char *host_at(const struct shape *shape, const struct grid_row *row, enum field field)
{
	char *host = xformat("%s", grid_cell(row, shape->column[field]));

	if (shape->with_ports && strchr(host, ':'))
		*strrchr(host, ':') = '\0';
	return host;
}

/* @way is 0 for what A sent, and 1 for what B did. */
static bool read_direction(struct pairs *pairs, const struct shape *shape, const struct grid_row *row,
			   unsigned int way, const struct reading *how, struct diag *diag)
{
	unsigned int column = shape->column[(reading_wants_bytes(how) ? BYTES_OF_A : PACKETS_OF_A) + way];
	const char *time = grid_cell(row, shape->column[START]);
	/* The start has decimals, and so shows the locale's mark. */
	char mark = how->decimal_mark ?: strchr(time, ',') ? ',' : '.';
	double amount, start = 0;
	char *source, *target;
	struct flow *flow;

	if (!amount_read_cell(how, mark, row, column, &amount, diag))
		return false;
	if (how->timed && shape->timed && !times_parse(time, mark, 1, &start))
		return diag_fail(diag, "line %u: \"%.40s\" is not a time", row->line, time);
	if (amount == 0)
		return true;
	source = host_at(shape, row, HOST_A + way);
	target = host_at(shape, row, HOST_B - way);
	flow = pairs_add(pairs, source, target, amount, row->line, diag);
	free(source);
	free(target);
	if (flow)
		flow->start = start;
	pairs_flows(pairs)->timed = shape->timed;
	return flow;
}

bool conversations_read(struct pairs *pairs, const struct grid *grid, const struct reading *how,
			struct diag *diag)
{
	struct reading as_wireshark = *how;
	struct shape shape;

	if (!find_shape(&shape, grid))
		return diag_fail(diag, "no conversations here: expected lines with \"<->\", or headings such as \"Address A\"");
	as_wireshark.decimal_sizes = true;
	for (const struct grid_row *row = grid->rows + shape.top; row < grid->rows + grid->count; row++) {
		if (row->used > shape.width || row->count < shape.width)
			return diag_fail(diag, "line %u: expected %u cells, not %u; a file may hold one table",
					 row->line, shape.width, row->used);
		for (unsigned int way = 0; way < 2; way++)
			if (!read_direction(pairs, &shape, row, way, &as_wireshark, diag))
				return false;
	}
	return true;
}
