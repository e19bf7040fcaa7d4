// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "amount.h"
#include "columns.h"
#include "edges.h"
#include "layout.h"
#include "number.h"
#include "survey.h"
#include "times.h"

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

		mark = amount_decimal_mark(cell) ?:
		       amount_decimal_mark(grid_cell(&r->grid->rows[i], r->at.start));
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

static bool read_start(const struct reader *r, const struct grid_row *row, double *start)
{
	const char *cell = grid_cell(row, r->at.start);

	if (!r->mark && strpbrk(cell, ".,") && !strchr(cell, ':') && number_like(cell))
		return diag_fail(r->diag, "line %u, column %u: \"%.40s\" may hold a decimal mark or a thousands separator; give --decimal point or --decimal comma",
				 row->line, r->at.start + 1, cell);
	return times_parse(cell, r->mark ?: strchr(cell, ',') ? ',' : '.', r->at.time_unit, start) ||
	       diag_fail(r->diag, "line %u, column %u: \"%.40s\" is not a start such as 0.25, 250ms or 2026-03-01 10:00:00; see also --time-unit",
			 row->line, r->at.start + 1, cell);
}

static bool read_amount(const struct reader *r, const struct grid_row *row, unsigned int column,
			double unit, double *amount)
{
	struct reading how = *r->how;

	how.amount_unit = unit;
	return column == NO_COLUMN || amount_read_cell(&how, r->mark, row, column, amount, r->diag);
}

static bool add_flow(const struct reader *r, const struct grid_row *row, bool back, double amount,
		     double start)
{
	char *source = host_name(r, row->cells[back ? r->at.target : r->at.source]);
	char *target = host_name(r, row->cells[back ? r->at.source : r->at.target]);
	struct flow *flow = pairs_add(r->pairs, source, target, amount, row->line, r->diag);

	free(source);
	free(target);
	if (flow)
		flow->start = start;
	return flow;
}

static bool read_row(const struct reader *r, const struct grid_row *row)
{
	double amount = 1, back = 0, start = 0;

	/* A stray delimiter, as in 1,200 without quotes, would shift the columns. */
	if (row->used > r->at.width || row->count <= r->at.source || row->count <= r->at.target ||
	    (r->at.amount != NO_COLUMN && row->count <= r->at.amount) ||
	    (r->grid->delimiter == ' ' && row->count != r->at.width))
		return diag_fail(r->diag, "line %u: expected %u cells, not %u", row->line,
				 r->at.width, row->used);
	if (!read_amount(r, row, r->at.amount, r->at.amount_unit, &amount) ||
	    !read_amount(r, row, r->at.back, r->at.back_unit, &back) ||
	    (r->at.start != NO_COLUMN && !read_start(r, row, &start)))
		return false;
	if (r->at.back_is_total)
		back -= amount;
	if (back < 0)
		return diag_fail(r->diag, "line %u: the total is less than what the source sent", row->line);
	/* A direction without traffic is no flow, but an idle pair still has its ports. */
	return ((amount == 0 && back > 0) || add_flow(r, row, false, amount, start)) &&
	       (back == 0 || add_flow(r, row, true, back, start));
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

/* A footer is the last line, or a few under a title of one cell, such as nfdump's "Summary". */
static bool may_begin_footer(const struct reader *r, const struct grid_row *row)
{
	unsigned int below = r->grid->rows + r->grid->count - 1 - row, filled = 0;

	for (unsigned int i = 0; below <= FOOTER_ROWS && i < row->used; i++)
		filled += *row->cells[i] != '\0';
	return !below || (filled == 1 && layout_is_word(row->cells[row->used - 1]));
}

/* Such as "Total,,27", "All All 27" or "(6 rows)": it names no host of the lines above. */
static bool begins_footer(const struct reader *r, const struct grid_row *row)
{
	const char *source = grid_cell(row, r->at.source), *target = grid_cell(row, r->at.target);

	if (row == &r->grid->rows[r->at.top] ||
	    (row->used == r->at.width &&
	     (mentions(r, row, r->at.source) || mentions(r, row, r->at.target))) ||
	    mentions(r, row, 0))
		return false;
	if (layout_is_blank(source) || layout_is_blank(target) || layout_is_total(source) ||
	    (r->grid->delimiter == ' ' && row->used < r->at.width))
		return layout_is_word(row->cells[0]) || !*row->cells[0];
	return !strcmp(source, "All") && !strcmp(target, "All");
}

/* Such as ARP in a list of IP addresses. */
static bool lacks_hosts(const struct reader *r, const struct grid_row *row)
{
	return row->count >= r->at.width && !*row->cells[r->at.source] && !*row->cells[r->at.target];
}

/* "Traffic week 12" has the shape of a pair, but its hosts appear nowhere else. */
static void doubt_stranger(const struct reader *r, const struct grid_row *row)
{
	unsigned int rows = r->grid->count - r->at.top, hosts = pairs_hosts(r->pairs);
	bool first = row == &r->grid->rows[r->at.top];

	if (rows > 1 && (first ? r->grid->delimiter == ' ' || 2 * rows > hosts : rows >= hosts) &&
	    layout_is_word(grid_cell(row, r->at.source)) &&
	    mentions(r, row, r->at.source) + mentions(r, row, r->at.target) == 2)
		diag_warn(r->diag, "line %u is read as a pair of hosts; if it is a title or a total, put # before it",
			  row->line);
}

static bool read_rows(const struct reader *r)
{
	const struct grid_row *first = &r->grid->rows[r->at.top];
	const struct grid_row *last = &r->grid->rows[r->grid->count - 1];
	unsigned int hostless = 0, first_hostless = 0;

	for (const struct grid_row *row = first; row <= last; row++) {
		if (is_header(r, row) || row == r->at.units)
			continue;
		if (may_begin_footer(r, row) && begins_footer(r, row)) {
			diag_warn(r->diag, "line %u is no pair of hosts, and is left out%s", row->line,
				  row < last ? " with all that follow" : "");
			break;
		}
		if (lacks_hosts(r, row))
			first_hostless = hostless++ ? first_hostless : row->line;
		else if (!read_row(r, row))
			return false;
	}
	if (hostless)
		diag_warn(r->diag, "line %u names no hosts, and is skipped; such lines: %u",
			  first_hostless, hostless);
	if (!r->at.header)
		doubt_stranger(r, first);
	if (!strcmp(grid_cell(last, r->at.source), grid_cell(last, r->at.target)) || !r->at.header)
		doubt_stranger(r, last);
	return true;
}

bool edges_read(struct pairs *pairs, const struct grid *grid, const struct reading *how,
		struct diag *diag)
{
	struct reader r = { .grid = grid, .how = how, .pairs = pairs, .diag = diag };

	if (!columns_find(&r.at, grid, how, diag))
		return false;
	r.mark = find_decimal_mark(&r);
	pairs_flows(pairs)->timed = r.at.start != NO_COLUMN;
	pairs_flows(pairs)->in_packets = r.at.in_packets;
	return read_rows(&r);
}
