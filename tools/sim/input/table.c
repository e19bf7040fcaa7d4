// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "amount.h"
#include "table.h"
#include "uapi/pkt_sched_lhpf.h"

static char find_decimal_mark(const struct grid *grid, const struct layout *at, char mark)
{
	for (unsigned int row = at->top; row < at->bottom; row++)
		for (unsigned int column = at->left; !mark && column < at->right; column++)
			mark = amount_decimal_mark(grid_cell(&grid->rows[row], column));
	return !mark && grid->delimiter == ',' ? '.' : mark;
}

static bool refuse_short_row(const struct grid *grid, const struct layout *at,
			     const struct grid_row *row, struct diag *diag)
{
	const struct grid_row *longest = &grid->rows[at->top];

	while (longest->count < at->right)
		longest++;
	return diag_fail(diag, "line %u, column %u: a cell is missing; line %u has %u", row->line,
			 (row->count > at->left ? row->count : at->left) + 1, longest->line,
			 longest->count);
}

static void name_inputs(struct matrix *m, const struct grid *grid, const struct layout *at)
{
	for (unsigned int input = 0; input < m->inputs && at->labels < at->left; input++) {
		const struct grid_row *row = &grid->rows[at->top + input];
		char *name = xformat("%s", grid_cell(row, at->labels));

		for (unsigned int column = at->labels + 1; column < at->left; column++) {
			char *longer = xformat("%s %s", name, grid_cell(row, column));

			free(name);
			name = longer;
		}
		if (*name)
			matrix_name_port(m, INPUTS, input, text_masked(name));
		free(name);
	}
}

static void name_outputs(struct matrix *m, const struct grid *grid, const struct layout *at)
{
	unsigned int cells = grid->rows[at->top].count, first = at->left;

	if (!at->names)
		return;
	if (first && at->names->count + 1 == cells)	/* no corner cell */
		first--;
	else if (grid->delimiter == ' ' && at->names->count != cells)
		return;	/* a title, or names with blanks in them */
	if (at->names->used < first + m->outputs)
		return;
	for (unsigned int output = 0; output < m->outputs; output++)
		if (*at->names->cells[first + output])
			matrix_name_port(m, OUTPUTS, output,
					 text_masked(at->names->cells[first + output]));
}

bool table_read_at(struct matrix *m, const struct grid *grid, const struct layout *at,
		   const struct reading *how, struct diag *diag)
{
	unsigned int inputs = at->bottom - at->top, outputs = at->right - at->left;
	char mark = find_decimal_mark(grid, at, how->decimal_mark);
	bool ok = true;

	if (inputs > TC_LHPF_MAX_PORTS || outputs > TC_LHPF_MAX_PORTS)
		return diag_fail(diag, "the matrix is %u x %u; the limit is %d ports a side",
				 inputs, outputs, TC_LHPF_MAX_PORTS);
	matrix_init(m, inputs, outputs);
	for (unsigned int input = 0; ok && input < inputs; input++) {
		const struct grid_row *row = &grid->rows[at->top + input];

		for (unsigned int output = 0; ok && output < outputs; output++)
			ok = at->left + output < row->count ?
			     amount_read_cell(how, mark, row, at->left + output,
					      matrix_cell(m, input, output), diag) :
			     refuse_short_row(grid, at, row, diag);
	}
	if (!ok) {
		matrix_free(m);
		return false;
	}
	name_inputs(m, grid, at);
	name_outputs(m, grid, at);
	return true;
}

/* A delimiter at the end of each line is common, but here it may hide the square's last column. */
static void doubt_empty_column(const struct grid *grid, const struct layout *at, struct diag *diag)
{
	if (at->header || at->bottom - at->top != at->right - at->left + 1)
		return;
	for (unsigned int row = at->top; row < at->bottom; row++)
		if (grid->rows[row].count <= at->right)
			return;
	diag_warn(diag, "column %u is empty, and is left out; if it is an idle output, write 0 in it",
		  at->right + 1);
}

bool table_read(struct matrix *m, const struct grid *grid, const struct reading *how,
		struct diag *diag)
{
	struct layout at;

	if (!layout_find(&at, grid, how->header, how->labels, diag))
		return false;
	doubt_empty_column(grid, &at, diag);
	return table_read_at(m, grid, &at, how, diag);
}
