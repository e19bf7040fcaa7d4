// SPDX-License-Identifier: GPL-2.0
/*
 * The table is read without its margins, which are then held against its sums.
 * A port's traffic can equal such a sum by chance, so a label that looks like a
 * port's keeps its line, and a close call gets a warning.
 */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "number.h"
#include "totals.h"

#define ROUNDING	0.005	/* of a sum of fractions that were printed short */
#define SURE_PORTS	3	/* both margins of a table this large do not agree by chance */

struct margins {
	bool of[SIDES];		/* a last input, a last output */
};

struct trial {
	const struct grid *whole;
	struct margins margins;
	struct grid inner;	/* shares its cells with @whole */
	struct layout at;
	struct matrix m;
	struct diag diag;
};

static const struct grid_row *last_row(const struct grid *grid)
{
	return &grid->rows[grid->count - 1];
}

static void cut_margins(struct trial *t)
{
	const struct grid *whole = t->whole;
	unsigned int width = whole->rows[whole->count - 2].used;

	t->inner = *whole;
	t->inner.count -= t->margins.of[INPUTS];
	t->inner.rows = xcalloc(t->inner.count, sizeof(*t->inner.rows));
	for (unsigned int i = 0; i < t->inner.count; i++) {
		struct grid_row *row = &t->inner.rows[i];

		*row = whole->rows[i];
		/* A header may lack its corner cell; a shorter row is a title. */
		if (!t->margins.of[OUTPUTS] || row->used < 2 || row->used + 1 < width)
			continue;
		row->count = --row->used;
		while (row->used && !*row->cells[row->used - 1])
			row->used--;
		if (!row->used)		/* a grid has no empty row */
			*row = whole->rows[i];
	}
}

static bool holds_sum(const char *cell, double sum)
{
	double value, slack = sum == floor(sum) ? 0 : ROUNDING * sum;

	if (!*cell || !strcmp(cell, "-"))
		return sum == 0;
	return (number_parse(cell, '.', &value) && fabs(value - sum) <= slack) ||
	       (number_parse(cell, ',', &value) && fabs(value - sum) <= slack);
}

static bool sums_agree(const struct trial *t)
{
	const struct grid_row *bottom = last_row(t->whole), *above = bottom - 1;
	/* Blanks may have cut the label into several cells. */
	unsigned int left = t->at.left + (t->whole->delimiter == ' ' && bottom->used > above->used ?
					  bottom->used - above->used : 0);

	for (unsigned int out = 0; t->margins.of[INPUTS] && out < t->m.outputs; out++)
		if (!holds_sum(grid_cell(bottom, left + out), matrix_column_sum(&t->m, out)))
			return false;
	for (unsigned int in = 0; t->margins.of[OUTPUTS] && in < t->m.inputs; in++)
		if (!holds_sum(grid_cell(&t->whole->rows[t->at.top + in], t->at.right),
			       matrix_row_sum(&t->m, in)))
			return false;
	return matrix_sum(&t->m) > 0;
}

static const char *label_of(const struct trial *t, enum side side)
{
	const struct grid_row *header;

	if (side == INPUTS)
		return grid_cell(last_row(t->whole), t->at.labels);
	if (!t->at.names)
		return "";
	header = &t->whole->rows[t->at.names - t->inner.rows];
	return header->cells[header->used - 1];
}

static bool labels_a_total(const struct trial *t, enum side side)
{
	const char *label = label_of(t, side);
	unsigned int ports = matrix_ports(&t->m, side);
	const char *before;

	if (side == OUTPUTS && !t->at.names)
		return t->margins.of[INPUTS];
	if (ports < 2 || !layout_is_word(label))
		return false;
	before = t->m.names[side][ports - 1];
	if (layout_same_series(before, label) ||
	    (!strncmp(before, label, strlen(label)) && before[strlen(label)] == ' '))
		return false;
	for (unsigned int port = 0; port < matrix_ports(&t->m, !side); port++)
		if (!strcmp(label, t->m.names[!side][port]))
			return false;
	return true;
}

/* Returns whether the margins are totals. */
static bool judge(struct trial *t, struct diag *diag)
{
	bool both = t->margins.of[INPUTS] && t->margins.of[OUTPUTS];
	const char *label = label_of(t, t->margins.of[INPUTS] ? INPUTS : OUTPUTS);

	for (enum side side = INPUTS; side < SIDES; side++)
		if (t->margins.of[side] && !labels_a_total(t, side))
			return false;
	if (!sums_agree(t)) {
		/* pandas puts means there unless it is asked for sums. */
		if (both && !strcmp(label, "All"))
			diag_warn(diag, "\"All\" is read as a port, since it does not hold the sums; to leave it out, give --totals yes");
		return false;
	}
	/* One margin is weak evidence, unless a square is left. */
	if (!both && t->m.inputs != t->m.outputs)
		return false;
	if (!layout_is_total(label) && (!both || t->m.inputs < SURE_PORTS || t->m.outputs < SURE_PORTS))
		diag_warn(&t->diag, "\"%.40s\" holds the sums of the others, and is left out; if it is a port, give --totals no",
			  label);
	return true;
}

static bool read_within(struct matrix *m, const struct grid *grid, struct margins margins,
			const struct reading *how, struct diag *diag)
{
	struct trial t = { .whole = grid, .margins = margins, .diag = *diag };
	bool found;

	cut_margins(&t);
	found = layout_find(&t.at, &t.inner, how->header, how->labels, &t.diag) &&
		table_read_at(&t.m, &t.inner, &t.at, how, &t.diag);
	if (found && how->totals != CHOICE_YES && !judge(&t, diag)) {
		matrix_free(&t.m);
		found = false;
	}
	if (found)
		*m = t.m;
	if (found || how->totals == CHOICE_YES)
		*diag = t.diag;
	free(t.inner.rows);
	return found;
}

static bool sums_the_others(const struct matrix *m, enum side side, unsigned int port)
{
	for (unsigned int peer = 0; peer < matrix_ports(m, !side); peer++)
		if (side == INPUTS ? 2 * *matrix_cell(m, port, peer) != matrix_column_sum(m, peer) :
				     2 * *matrix_cell(m, peer, port) != matrix_row_sum(m, peer))
			return false;
	return true;
}

/* Totals that stand elsewhere, or that may be a port after all. */
static void doubt_sums(const struct matrix *m, enum side side, struct diag *diag)
{
	char *const *names = m->names[side];

	if (matrix_ports(m, side) < SURE_PORTS || matrix_ports(m, !side) < 2 || matrix_sum(m) == 0)
		return;
	for (unsigned int port = 0; port < matrix_ports(m, side); port++)
		if (layout_is_word(names[port]) && !layout_same_series(names[!port], names[port]) &&
		    sums_the_others(m, side, port))
			diag_warn(diag, "\"%.40s\" is read as a port, though it holds the sums of the others; if it is none, take it out, else give --totals no",
				  names[port]);
}

bool totals_read_table(struct matrix *m, const struct grid *grid, const struct reading *how,
		       struct diag *diag)
{
	static const struct margins choices[] = {
		{ { true, true } }, { { true, false } }, { { false, true } }
	};
	struct grid above = *grid;
	bool found;

	if (how->totals == CHOICE_YES && grid->count > 1)
		return read_within(m, grid, choices[0], how, diag);
	if (how->totals != CHOICE_AUTO || !grid->count)
		return table_read(m, grid, how, diag);
	/* A spreadsheet's own total may stand below those that came with the table. */
	above.count--;
	found = above.count > 2 && layout_is_total(last_row(grid)->cells[0]) &&
		read_within(m, &above, choices[0], how, diag);
	for (size_t i = 0; !found && grid->count > 2 && i < COUNT_OF(choices); i++)
		found = read_within(m, grid, choices[i], how, diag);
	if (!found && !table_read(m, grid, how, diag))
		return false;
	for (enum side side = INPUTS; side < SIDES; side++)
		doubt_sums(m, side, diag);
	return true;
}
