// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "number.h"
#include "table.h"
#include "uapi/pkt_sched_lhpf.h"

struct reader {
	const struct matrix_format *format;
	struct grid grid;
	struct layout layout;
	char decimal_mark;	/* 0 if nothing in the file settles it */
	struct diag *diag;
};

/* One cell that reads only one way, such as 0,5 or 1,000,000, settles the whole file. */
static char find_decimal_mark(const struct reader *r)
{
	double value;

	if (r->format->decimal_mark)
		return r->format->decimal_mark;
	for (unsigned int row = r->layout.top; row < r->layout.bottom; row++) {
		for (unsigned int column = r->layout.left; column < r->layout.right; column++) {
			const char *cell = grid_cell(&r->grid.rows[row], column);
			bool point = number_parse(cell, '.', &value);

			if (point != number_parse(cell, ',', &value))
				return point ? '.' : ',';
		}
	}
	return r->grid.delimiter == ',' ? '.' : '\0';
}

/* What is wrong with @cell, or NULL. */
static const char *cell_fault(const struct reader *r, const char *cell, double *value)
{
	if (!number_like(cell))
		return "is not a number";
	if (!r->decimal_mark && strpbrk(cell, ".,"))
		return "may hold a decimal mark or a thousands separator; give --decimal point or --decimal comma";
	if (!number_parse(cell, r->decimal_mark == ',' ? ',' : '.', value))
		return "does not use the same decimal mark as the rest";
	if (*value < 0)
		return "is negative";
	if (r->format->rates)
		return *value > MATRIX_MAX_RATE ? "is too large" : NULL;
	if (*value != floor(*value) || strpbrk(cell, "%/"))
		return "is not a whole number of packets";
	return *value > MATRIX_MAX_COUNT ? "is more than the 1000000000 packets that a cell may hold" :
					   NULL;
}

static bool read_row(const struct reader *r, const struct grid_row *row, double *values)
{
	for (unsigned int column = r->layout.left; column < r->layout.right; column++, values++) {
		const char *cell = grid_cell(row, column), *fault;

		if (column >= row->count) {
			const struct grid_row *longest = &r->grid.rows[r->layout.top];

			while (longest->count < r->layout.right)
				longest++;
			return diag_fail(r->diag, "line %u, column %u: a cell is missing; line %u has %u",
					 row->line, column + 1, longest->line, longest->count);
		}
		if (!*cell)
			diag_warn(r->diag, "line %u, column %u: empty cells are read as 0",
				  row->line, column + 1);
		if (!*cell || !strcmp(cell, "-"))
			continue;
		fault = cell_fault(r, cell, values);
		if (fault)
			return diag_fail(r->diag, "line %u, column %u: \"%.40s\" %s",
					 row->line, column + 1, cell, fault);
	}
	return true;
}

static bool read_cells(struct reader *r, struct matrix *m)
{
	unsigned int inputs = r->layout.bottom - r->layout.top;
	unsigned int outputs = r->layout.right - r->layout.left;

	if (inputs > TC_LHPF_MAX_PORTS || outputs > TC_LHPF_MAX_PORTS)
		return diag_fail(r->diag, "the matrix is %u x %u; the limit is %d ports a side",
				 inputs, outputs, TC_LHPF_MAX_PORTS);
	r->decimal_mark = find_decimal_mark(r);
	matrix_init(m, inputs, outputs);
	for (unsigned int input = 0; input < inputs; input++) {
		if (!read_row(r, &r->grid.rows[r->layout.top + input], matrix_cell(m, input, 0))) {
			matrix_free(m);
			return false;
		}
	}
	return true;
}

bool matrix_parse(struct matrix *m, char *text, const struct matrix_format *format,
		  struct diag *diag)
{
	struct reader r = { .format = format, .diag = diag };
	bool ok = grid_split(&r.grid, text, diag) &&
		  layout_find(&r.layout, &r.grid, format->header, format->labels, diag) &&
		  read_cells(&r, m);

	grid_free(&r.grid);
	return ok;
}

void matrix_read(struct matrix *m, const char *path, char *text, const struct matrix_format *format)
{
	struct diag diag = { 0 };

	if (!matrix_parse(m, text, format, &diag))
		die("%s: %s", text_name(path), diag.error);
	if (diag.warning[0])
		warning("%s: %s", text_name(path), diag.warning);
}

void matrix_load(struct matrix *m, const char *path, const struct matrix_format *format)
{
	char *text = text_load(path);

	matrix_read(m, path, text, format);
	free(text);
}
