// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "amount.h"
#include "cdf.h"
#include "headings.h"
#include "number.h"

#define END_SLACK 1e-4	/* a sum of rounded probabilities may miss 1 by this */

enum field { SIZE, PROBABILITY, FIELDS };

/* A title or a header, as opposed to a point with a bad cell. */
static bool is_heading(const struct grid_row *row)
{
	return !isdigit((unsigned char)*row->cells[0]) && !number_like(row->cells[0]) &&
	       (row->used != FIELDS || !number_like(row->cells[PROBABILITY]));
}

/* The rows above @top, and a comment, may name the sizes' unit. */
static bool find_unit(const struct grid *grid, unsigned int top, struct reading *how,
		      struct diag *diag)
{
	for (unsigned int i = 0; i <= top; i++) {
		const struct grid_row *row = i ? &grid->rows[i - 1] : &grid->legend;
		char *heading = heading_with_unit(row, SIZE);
		bool packets = heading_role(heading) == ROLE_PACKETS && row->used == FIELDS;

		how->amount_unit = heading_bytes(heading) ?: how->amount_unit;
		free(heading);
		if (packets)
			return diag_fail(diag, "the sizes are headed \"%.40s\", but must be bytes; multiply them by a packet's size",
					 row->cells[SIZE]);
	}
	return true;
}

static char find_decimal_mark(const struct grid *grid, unsigned int top, char mark)
{
	for (; !mark && top < grid->count; top++)
		mark = amount_decimal_mark(grid_cell(&grid->rows[top], SIZE)) ?:
		       amount_decimal_mark(grid_cell(&grid->rows[top], PROBABILITY));
	return mark;
}

static bool read_point(struct size_cdf *cdf, const struct grid_row *row, const struct reading *how,
		       struct diag *diag)
{
	struct size_point *point = &cdf->points[cdf->count++];

	if (row->used != FIELDS || !*row->cells[SIZE])
		return diag_fail(diag, "line %u: expected a size in bytes and its cumulative probability, and no other cell",
				 row->line);
	if (!amount_read_cell(how, how->decimal_mark, row, SIZE, &point->bytes, diag) ||
	    !amount_read_cell(&(struct reading){ .rates = true }, how->decimal_mark, row, PROBABILITY,
			      &point->probability, diag))
		return false;
	if (cdf->count > 1 && point->bytes < point[-1].bytes)
		return diag_fail(diag, "line %u: the size \"%.40s\" is below the one before; sort the lines by size",
				 row->line, row->cells[SIZE]);
	if (cdf->count > 1 && point->probability < point[-1].probability)
		return diag_fail(diag, "line %u: the probability \"%.40s\" is below the one before; each must include all smaller sizes",
				 row->line, row->cells[PROBABILITY]);
	return true;
}

static bool read_points(struct size_cdf *cdf, const struct grid *grid, char mark, struct diag *diag)
{
	struct reading how = { .rates = true };
	unsigned int top = 0;
	double end;

	while (top < grid->count && is_heading(&grid->rows[top]))
		top++;
	if (top == grid->count)
		return diag_fail(diag, "no sizes here: expected " CDF_LINES);
	if (!find_unit(grid, top, &how, diag))
		return false;
	how.decimal_mark = find_decimal_mark(grid, top, mark);
	for (unsigned int i = top; i < grid->count; i++)
		if (!read_point(cdf, &grid->rows[i], &how, diag))
			return false;
	end = cdf->points[cdf->count - 1].probability;
	if (fabs(end - 1) > END_SLACK && fabs(end / 100 - 1) > END_SLACK)
		return diag_fail(diag, "line %u: the last probability, in the second column, is %g; it must be 1 or 100",
				 grid->rows[grid->count - 1].line, end);
	for (struct size_point *point = cdf->points; point < cdf->points + cdf->count; point++)
		*point = (struct size_point){ fmax(point->bytes, 1), point->probability / end };
	return true;
}

bool cdf_read(struct size_cdf *cdf, const struct grid *grid, char decimal_mark, struct diag *diag)
{
	*cdf = (struct size_cdf){ .points = xcalloc(grid->count, sizeof(*cdf->points)) };
	if (read_points(cdf, grid, decimal_mark, diag))
		return true;
	free(cdf->points);
	*cdf = (struct size_cdf){ 0 };
	return false;
}
