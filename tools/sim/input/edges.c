// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "amount.h"
#include "columns.h"
#include "edges.h"
#include "layout.h"
#include "number.h"
#include "pairs.h"
#include "survey.h"

#define MAX_EXACT 1e15	/* whole numbers below this are exact in a double */

struct reader {
	const struct grid *grid;
	const struct reading *how;
	struct columns at;
	char mark;
	struct pairs *pairs;
	struct diag *diag;
};

static char find_decimal_mark(const struct reader *r)
{
	const struct grid_row *doubtful = NULL;
	char mark = r->how->decimal_mark;

	for (unsigned int i = r->at.top; !mark && i < r->grid->count; i++) {
		const char *cell = grid_cell(&r->grid->rows[i], r->at.amount);

		mark = amount_decimal_mark(cell);
		if (!doubtful && strpbrk(cell, ".,"))
			doubtful = &r->grid->rows[i];
	}
	if (mark || r->grid->delimiter != ',')
		return mark;
	if (doubtful)
		diag_warn(r->diag, "line %u: \"%.40s\" is read with a decimal point; if that is wrong, give --decimal comma",
			  doubtful->line, grid_cell(doubtful, r->at.amount));
	return '.';
}

/* One spelling for a host that programs write as 7, 07, 7.0 or 7e+00. */
static char *host_name(const struct reader *r, const char *cell)
{
	char mark = amount_decimal_mark(cell += strspn(cell, BLANKS));
	size_t length = strlen(cell);
	double value;

	while (length && cell[length - 1] == ' ')
		length--;
	if (!mark)
		mark = r->mark ? r->mark : '.';
	if (!survey_is_address(cell) && !strpbrk(cell, "%/") && number_parse(cell, mark, &value) &&
	    value == floor(value) && fabs(value) < MAX_EXACT)
		return xformat("%.0f", value);
	/* "web -> db: 5", but not an IPv6 prefix */
	if (length > 1 && strchr(cell, ':') == cell + length - 1)
		length--;
	return xformat("%.*s", (int)length, cell);
}

static bool read_row(const struct reader *r, const struct grid_row *row)
{
	double amount = 1;
	char *source, *target;
	bool ok;

	/* A stray delimiter, as in 1,200 without quotes, would shift the columns. */
	if (row->used > r->at.width || row->count <= r->at.source || row->count <= r->at.target ||
	    (r->at.amount != NO_COLUMN && row->count <= r->at.amount) ||
	    (r->grid->delimiter == ' ' && row->count != r->at.width))
		return diag_fail(r->diag, "line %u: expected %u cells, not %u", row->line,
				 r->at.width, row->used);
	if (r->at.amount != NO_COLUMN &&
	    !amount_read_cell(r->how, r->mark, row, r->at.amount, &amount, r->diag))
		return false;
	source = host_name(r, row->cells[r->at.source]);
	target = host_name(r, row->cells[r->at.target]);
	ok = pairs_add(r->pairs, source, target, amount, row->line, r->diag);
	free(source);
	free(target);
	return ok;
}

static unsigned long mentions(const struct reader *r, const struct grid_row *row,
			      unsigned int column)
{
	char *name = host_name(r, grid_cell(row, column));
	unsigned long count = pairs_mentions(r->pairs, name);

	free(name);
	return count;
}

/* Files that were joined end to end repeat it. */
static bool is_header(const struct reader *r, const struct grid_row *row)
{
	const struct grid_row *header = r->at.header;

	for (unsigned int i = 0; header && i < row->used; i++)
		if (strcmp(row->cells[i], grid_cell(header, i)) != 0)
			return false;
	return header && header->used == row->used;
}

static bool is_blank(const char *cell)
{
	return !*cell || !strcmp(cell, "-");
}

static bool gives_units(const struct reader *r, const struct grid_row *row)
{
	return r->at.header && row == &r->grid->rows[r->at.top] &&
	       is_blank(grid_cell(row, r->at.source)) && is_blank(grid_cell(row, r->at.target)) &&
	       !number_like(grid_cell(row, r->at.amount));
}

/* Such as "Total,,27", "All All 27" or "(6 rows)": it names no host of the lines above. */
static bool is_footer(const struct reader *r, const struct grid_row *row)
{
	const char *source = grid_cell(row, r->at.source), *target = grid_cell(row, r->at.target);

	if (row != &r->grid->rows[r->grid->count - 1] || row == &r->grid->rows[r->at.top] ||
	    (row->used == r->at.width &&
	     (mentions(r, row, r->at.source) || mentions(r, row, r->at.target))) ||
	    mentions(r, row, 0))
		return false;
	if (is_blank(source) || is_blank(target) || layout_is_total(source) ||
	    (r->grid->delimiter == ' ' && row->used < r->at.width))
		return layout_is_word(row->cells[0]) || !*row->cells[0];
	return !strcmp(source, "All") && !strcmp(target, "All");
}

/* "Traffic week 12" has the shape of a pair, but its hosts appear nowhere else. */
static void doubt_stranger(const struct reader *r, const struct grid_row *row,
			   const struct matrix *m)
{
	unsigned int rows = r->grid->count - r->at.top;
	bool first = row == &r->grid->rows[r->at.top];

	if (rows > 1 && (first ? r->grid->delimiter == ' ' || 2 * rows > m->inputs : rows >= m->inputs) &&
	    layout_is_word(grid_cell(row, r->at.source)) &&
	    mentions(r, row, r->at.source) + mentions(r, row, r->at.target) == 2)
		diag_warn(r->diag, "line %u is read as a pair of hosts; if it is a title or a total, put # before it",
			  row->line);
}

static bool read_rows(const struct reader *r, struct matrix *m)
{
	const struct grid_row *first = &r->grid->rows[r->at.top];
	const struct grid_row *last = &r->grid->rows[r->grid->count - 1];

	for (const struct grid_row *row = first; row <= last; row++) {
		if (is_footer(r, row))
			diag_warn(r->diag, "line %u is no pair of hosts, and is left out", row->line);
		else if (!is_header(r, row) && !gives_units(r, row) && !read_row(r, row))
			return false;
	}
	if (!pairs_to_matrix(r->pairs, m, r->diag))
		return false;
	if (!r->at.header)
		doubt_stranger(r, first, m);
	if (!strcmp(grid_cell(last, r->at.source), grid_cell(last, r->at.target)) || !r->at.header)
		doubt_stranger(r, last, m);
	return true;
}

bool edges_read(struct matrix *m, const struct grid *grid, const struct reading *how,
		struct diag *diag)
{
	struct reader r = { .grid = grid, .how = how, .diag = diag };
	bool ok;

	if (!columns_find(&r.at, grid, how, diag))
		return false;
	r.mark = find_decimal_mark(&r);
	r.pairs = pairs_new();
	ok = read_rows(&r, m);
	pairs_free(r.pairs);
	return ok;
}

static bool column_is_whole(const struct matrix *m, unsigned int column)
{
	for (unsigned int row = 0; row < m->inputs; row++)
		if (*matrix_cell(m, row, column) != floor(*matrix_cell(m, row, column)))
			return false;
	return true;
}

/* Whether @column and the next can be hosts that send to others. A bare square needs a repeat. */
static bool hold_distinct_hosts(const struct matrix *m, unsigned int column)
{
	bool repeats = m->inputs != m->outputs || m->named[OUTPUTS];

	for (unsigned int row = 0; row < m->inputs; row++) {
		const double *pair = matrix_cell(m, row, column);

		if (pair[0] == pair[1] || *matrix_cell(m, row, m->outputs - 1) == 0)
			return false;
		for (unsigned int above = 0; above < row; above++) {
			const double *other = matrix_cell(m, above, column);

			repeats |= pair[0] == other[0] || pair[0] == other[1] ||
				   pair[1] == other[0] || pair[1] == other[1];
		}
	}
	return repeats && column_is_whole(m, column) && column_is_whole(m, column + 1);
}

static bool labels_could_be_hosts(const struct matrix *m)
{
	char *const *labels = m->names[INPUTS];

	for (unsigned int row = 0; row < m->inputs; row++) {
		if (m->outputs == 1 && strpbrk(labels[row], " >"))
			return true;
		for (unsigned int above = 0; above < row; above++)
			if (!strcmp(labels[row], labels[above]))
				return true;
	}
	return false;
}

bool edges_resemble(const struct matrix *m)
{
	char *const *headings = m->names[OUTPUTS];

	if (m->named[INPUTS] && labels_could_be_hosts(m))
		return true;
	if (m->outputs < 2 || layout_is_word(m->names[INPUTS][0]) ||
	    (layout_is_word(headings[0]) && strpbrk(headings[0], DIGITS) &&
	     layout_same_series(headings[0], headings[m->outputs - 1])))
		return false;
	if (m->outputs <= 3 && m->inputs > m->outputs)
		return column_is_whole(m, 0) && (m->named[INPUTS] || column_is_whole(m, 1));
	if (m->outputs == 3)
		return !m->named[INPUTS] && m->inputs > 1 && hold_distinct_hosts(m, 0);
	return m->outputs == 4 && m->inputs > 4 &&
	       (hold_distinct_hosts(m, 0) || hold_distinct_hosts(m, 1));
}
