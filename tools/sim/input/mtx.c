// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "amount.h"
#include "mtx.h"
#include "number.h"
#include "uapi/pkt_sched_lhpf.h"

#define BANNER "%MatrixMarket"

struct reader {
	const struct reading *how;
	bool array, pattern, symmetric;
	struct grid grid;	/* the sizes, then the entries */
	struct diag *diag;
};

/* What follows the banner's first word, which may stand below other comments; or NULL. */
static const char *find_banner(const char *text)
{
	for (; text_is_comment(text += strspn(text, BLANKS "\n")); text = strchrnul(text, '\n')) {
		const char *word = text + (text[1] == '%');

		if (!strncasecmp(word, BANNER, strlen(BANNER)))
			return word + strlen(BANNER);
	}
	return NULL;
}

bool mtx_recognise(const char *text)
{
	return find_banner(text);
}

static bool read_banner(struct reader *r, const char *banner)
{
	static const char *const plain[] = {
		"matrix", "coordinate", "real", "double", "integer", "unsigned-integer", "general", NULL
	};
	char line[DIAG_SIZE], *rest;

	snprintf(line, sizeof(line), "%.*s", (int)strcspn(banner, "\n"), banner);
	for (char *word = strtok_r(line, BLANKS, &rest); word; word = strtok_r(NULL, BLANKS, &rest)) {
		if (!strcasecmp(word, "array"))
			r->array = true;
		else if (!strcasecmp(word, "pattern"))
			r->pattern = true;
		else if (!strcasecmp(word, "symmetric") || !strcasecmp(word, "hermitian"))
			r->symmetric = true;
		else if (!text_is_among(word, plain))
			return diag_fail(r->diag, "a \"%.40s\" matrix is no traffic; expected a real, integer or pattern one, general or symmetric",
					 word);
	}
	return !r->array || !r->pattern || diag_fail(r->diag, "an array cannot be a pattern");
}

static bool check_cells(const struct reader *r, const struct grid_row *row, const char *expected,
			unsigned int count)
{
	return row->used == count || diag_fail(r->diag, "line %u: expected %s", row->line, expected);
}

static bool read_whole(const struct reader *r, const struct grid_row *row, unsigned int column,
		       const char *what, unsigned int least, unsigned int most, unsigned int *whole)
{
	double value;

	if (!number_parse(row->cells[column], '.', &value) || value != floor(value) ||
	    value < least || value > most)
		return diag_fail(r->diag, "line %u: expected %s (%u to %u), not \"%.40s\"", row->line,
				 what, least, most, row->cells[column]);
	*whole = (unsigned int)value;
	return true;
}

static bool add_entry(const struct reader *r, struct matrix *m, const struct grid_row *row,
		      unsigned int input, unsigned int output)
{
	double value = 1;

	if (!r->pattern &&
	    !amount_read_field(r->how, row->cells[row->used - 1], row->line, &value, r->diag))
		return false;
	*matrix_cell(m, input, output) += value;
	if (r->symmetric && input != output)
		*matrix_cell(m, output, input) += value;
	return true;
}

static bool read_coordinates(const struct reader *r, struct matrix *m)
{
	bool above = false, below = false;

	for (const struct grid_row *row = r->grid.rows + 1; row < r->grid.rows + r->grid.count; row++) {
		unsigned int input = 0, output = 0;

		if (!check_cells(r, row, r->pattern ? "ROW COLUMN" : "ROW COLUMN VALUE", 3 - r->pattern) ||
		    !read_whole(r, row, 0, "a row", 1, m->inputs, &input) ||
		    !read_whole(r, row, 1, "a column", 1, m->outputs, &output) ||
		    !add_entry(r, m, row, input - 1, output - 1))
			return false;
		above |= input < output;
		below |= input > output;
	}
	if (r->symmetric && above && below)
		diag_warn(r->diag, "this symmetric matrix has entries on both sides of the diagonal, and each is mirrored; if it is complete, call it general");
	return true;
}

/* Column by column; a symmetric one from the diagonal down. */
static bool read_array(const struct reader *r, struct matrix *m)
{
	const struct grid_row *row = r->grid.rows + 1;

	for (unsigned int output = 0; output < m->outputs; output++)
		for (unsigned int input = r->symmetric ? output : 0; input < m->inputs; input++, row++)
			if (!check_cells(r, row, "one value", 1) || !add_entry(r, m, row, input, output))
				return false;
	return true;
}

static bool read_body(const struct reader *r, struct matrix *m)
{
	unsigned int inputs = 0, outputs = 0, entries = 0;
	const struct grid_row *sizes = r->grid.rows;

	if (!r->grid.count)
		return diag_fail(r->diag, "the line with the matrix's size is missing");
	if (!check_cells(r, sizes, r->array ? "ROWS COLUMNS" : "ROWS COLUMNS ENTRIES", 3 - r->array) ||
	    !read_whole(r, sizes, 0, "the number of rows", 1, TC_LHPF_MAX_PORTS, &inputs) ||
	    !read_whole(r, sizes, 1, "the number of columns", 1, TC_LHPF_MAX_PORTS, &outputs))
		return false;
	if (r->symmetric && inputs != outputs)
		return diag_fail(r->diag, "line %u: a symmetric matrix must be square", sizes->line);
	if (r->array)
		entries = r->symmetric ? inputs * (inputs + 1) / 2 : inputs * outputs;
	else if (!read_whole(r, sizes, 2, "the number of entries", 0, UINT32_MAX, &entries))
		return false;
	if (entries != r->grid.count - 1)
		return diag_fail(r->diag, "line %u promises %u entries, but %u follow", sizes->line,
				 entries, r->grid.count - 1);
	matrix_init(m, inputs, outputs);
	if (r->array ? read_array(r, m) : read_coordinates(r, m))
		return true;
	matrix_free(m);
	return false;
}

bool mtx_read(struct matrix *m, char *text, const struct reading *how, struct diag *diag)
{
	struct reader r = { .how = how, .diag = diag };
	const char *banner = find_banner(text);
	bool ok;

	if (banner && !read_banner(&r, banner))
		return false;
	grid_split(&r.grid, text, ' ');
	ok = read_body(&r, m);
	grid_free(&r.grid);
	return ok;
}
