// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "amount.h"
#include "flat.h"
#include "layout.h"
#include "uapi/pkt_sched_lhpf.h"

/* Zhang's Abilene archive follows each measured value with four estimates of it. */
#define ABILENE_PORTS	12
#define ABILENE_STRIDE	5

struct shape {
	unsigned int top, left, ports, stride;
};

/* 0 if @cells is no square. */
static unsigned int side_of(unsigned int cells)
{
	unsigned int side = (unsigned int)lround(sqrt(cells));

	return side * side == cells ? side : 0;
}

/* Whether @row numbers the columns, as pandas does. */
static bool counts_from_zero(const struct grid_row *row, unsigned int left)
{
	for (unsigned int column = left; column < row->used; column++)
		if (strtoul(row->cells[column], NULL, 10) != column - left || !*row->cells[column])
			return false;
	return row->used > left + 1;
}

static bool find_shape(struct shape *shape, const struct grid *grid, enum choice header)
{
	const struct grid_row *last = &grid->rows[grid->count - 1], *row = grid->rows;
	unsigned int cells;

	*shape = (struct shape){ .stride = 1 };
	while (shape->left < last->used && layout_is_word(last->cells[shape->left]))
		shape->left++;
	cells = last->used - shape->left;
	if (cells == ABILENE_PORTS * ABILENE_PORTS * ABILENE_STRIDE) {
		shape->stride = ABILENE_STRIDE;
		cells /= ABILENE_STRIDE;
	} else if (cells > 2 && side_of(cells - 1)) {	/* a time or an index comes first */
		shape->left++;
		cells--;
	}
	shape->ports = side_of(cells);

	while (row < last && (layout_is_word(row->cells[row->used - 1]) ||
			      (row->used < last->used && layout_is_word(row->cells[0]))))
		row++;
	if (row < last && (header == CHOICE_YES ? row == grid->rows :
			   header == CHOICE_AUTO && counts_from_zero(row, shape->left)))
		row++;
	shape->top = row - grid->rows;
	return shape->ports;
}

bool flat_recognise(const struct grid *grid)
{
	struct shape shape;
	unsigned int rows, cells;

	if (!grid->count || !find_shape(&shape, grid, CHOICE_AUTO) || shape.ports < 3)
		return false;
	rows = grid->count - shape.top;
	cells = shape.ports * shape.ports * shape.stride;
	/* A square table is a matrix that is too large, perhaps with a header and totals. */
	if (rows + 2 >= cells && rows <= cells + 2)
		return false;
	return rows > TC_LHPF_MAX_PORTS + 2 ||
	       (cells > TC_LHPF_MAX_PORTS && grid->rows[shape.top].used == grid->rows[grid->count - 1].used);
}

bool flat_fits(const struct grid *grid)
{
	struct shape shape;

	return find_shape(&shape, grid, CHOICE_AUTO) && shape.ports > 1;
}

static char find_decimal_mark(const struct grid *grid, const struct shape *shape, char mark)
{
	for (unsigned int i = shape->top; i < grid->count; i++)
		for (unsigned int column = shape->left; !mark && column < grid->rows[i].used; column++)
			mark = amount_decimal_mark(grid->rows[i].cells[column]);
	return !mark && grid->delimiter == ',' ? '.' : mark;
}

static bool check_shape(const struct grid *grid, const struct shape *shape, struct diag *diag)
{
	const struct grid_row *last = &grid->rows[grid->count - 1];

	if (!shape->ports)
		return diag_fail(diag, "line %u: %u values do not make a square matrix", last->line,
				 last->used - shape->left);
	if (shape->ports > TC_LHPF_MAX_PORTS)
		return diag_fail(diag, "the matrices are %u x %u; the limit is %d ports a side",
				 shape->ports, shape->ports, TC_LHPF_MAX_PORTS);
	for (const struct grid_row *row = &grid->rows[shape->top]; row < last; row++)
		if (row->used > last->used || row->count < last->used)
			return diag_fail(diag, "line %u has %u cells, but line %u has %u", row->line,
					 row->used, last->line, last->used);
	if (shape->stride > 1)
		diag_warn(diag, "lines of %d values are read as in the Abilene archive: the first of every %d is the traffic",
			  ABILENE_PORTS * ABILENE_PORTS * ABILENE_STRIDE, ABILENE_STRIDE);
	if (shape->left && !layout_is_word(last->cells[shape->left - 1]))
		diag_warn(diag, "column %u is read as a time or an index, and is left out", shape->left);
	return true;
}

bool flat_read(struct matrix *m, const struct grid *grid, const struct reading *how,
	       unsigned int *count, struct diag *diag)
{
	unsigned int index = how->pick ? how->pick - 1 : 0;
	struct shape shape;
	char mark;

	if (!grid->count)
		return diag_fail(diag, "no matrix here: expected one on each line");
	find_shape(&shape, grid, how->header);
	if (!check_shape(grid, &shape, diag))
		return false;
	*count = grid->count - shape.top;
	if (index >= *count)
		return false;
	mark = find_decimal_mark(grid, &shape, how->decimal_mark);
	matrix_init(m, shape.ports, shape.ports);
	for (unsigned int i = 0; i < shape.ports * shape.ports; i++) {
		if (!amount_read_cell(how, mark, &grid->rows[shape.top + index],
				      shape.left + i * shape.stride, &m->cells[i], diag)) {
			matrix_free(m);
			return false;
		}
	}
	return true;
}
