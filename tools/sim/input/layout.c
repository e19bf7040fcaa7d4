// SPDX-License-Identifier: GPL-2.0
/*
 * Words are easy to tell from data. The trouble is ports named by number: such
 * a header or label counts as one only when the corner cell or the row lengths
 * say so. A doubtful case gets a warning or an error, never a silent guess.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "layout.h"
#include "number.h"
#include "uapi/pkt_sched_lhpf.h"

/* The largest matrix, with room for titles, labels and totals. */
#define MAX_ROWS	(TC_LHPF_MAX_PORTS + 64)
#define MAX_CELLS	(4 * TC_LHPF_MAX_PORTS)

struct search {
	const struct grid *grid;
	struct layout at;
	bool indexed;		/* a line under the header names the column of labels */
	struct diag *diag;
};

static const char *cell_at(const struct search *s, unsigned int row, unsigned int column)
{
	return grid_cell(&s->grid->rows[row], column);
}

bool layout_is_blank(const char *cell)
{
	return !*cell || !strcmp(cell, "-");
}

bool layout_is_word(const char *cell)
{
	return !layout_is_blank(cell) && !number_like(cell);
}

/* A word, but not a spoilt number such as "3x" or "NaN", which must get an error. */
static bool is_name(const char *cell)
{
	char *rest;

	if (!layout_is_word(cell))
		return false;
	(void)strtod(cell, &rest);
	return rest == cell || (isalpha((unsigned char)*cell) && *rest) ||
	       (*rest && strchr(".:", *rest));	/* an address */
}

static bool is_one_of(const char *cell, const char *const *words)
{
	size_t length = strcspn(cell, ":");

	for (; *words; words++)
		if (strlen(*words) == length && !strncasecmp(cell, *words, length))
			return true;
	return false;
}

bool layout_is_total(const char *cell)
{
	static const char *const words[] = { "total", "totals", "sum", "grand total", NULL };

	return is_one_of(cell, words);
}

/* What people write above a column of labels. */
static bool is_corner(const char *cell)
{
	static const char *const words[] = {
		"", "#", "in", "input", "inputs", "src", "source", "from", "sender", "port",
		"host", "node", "id", "index", "name", "row", "row labels", NULL
	};

	return is_one_of(cell, words) || strchr(cell, '\\') ||
	       (strchr(cell, '/') && !strpbrk(cell, "0123456789"));
}

static bool equals(const char *cell, unsigned int number)
{
	double value;

	return number_parse(cell, '.', &value) && value == number;
}

/* Whether the cells from @column on count up from 0 or 1. */
static bool row_counts_up(const struct grid_row *row, unsigned int column)
{
	unsigned int next = !equals(grid_cell(row, column), 0);
	unsigned int end = row->used - layout_is_total(row->cells[row->used - 1]);

	if (column >= end)
		return false;
	while (column < end && equals(row->cells[column], next++))
		column++;
	return column == end;
}

static bool column_counts_up(const struct search *s, unsigned int top, unsigned int column)
{
	unsigned int next = !equals(cell_at(s, top, column), 0);

	while (top < s->at.bottom && equals(cell_at(s, top, column), next++))
		top++;
	return top == s->at.bottom;
}

static bool column_is(const struct search *s, unsigned int top, unsigned int column,
		      bool (*test)(const char *cell))
{
	while (top < s->at.bottom && test(cell_at(s, top, column)))
		top++;
	return top == s->at.bottom;
}

static bool is_empty(const char *cell)
{
	return !*cell;
}

bool layout_same_series(const char *a, const char *b)
{
	size_t stem = strcspn(a, "0123456789");

	if (a[stem])
		return stem == strcspn(b, "0123456789") && !strncmp(a, b, stem);
	return stem && stem == strlen(b) && !strncmp(a, b, stem - 1);
}

/* A title or a header of words, as opposed to a row of data with a bad cell. */
static bool is_heading(const struct search *s, const struct grid_row *row)
{
	const struct grid_row *last = &s->grid->rows[s->at.bottom - 1];
	unsigned int words = 0, names = 0, numbers = 0;
	bool fits_data = row->used == last->used;

	for (unsigned int i = 0; i < row->used; i++) {
		words += layout_is_word(row->cells[i]);
		names += is_name(row->cells[i]);
		numbers += number_like(row->cells[i]);
		if (!words && numbers)
			return false;
	}
	/* Dashes with no label, under a header, stand where units would. */
	if (!numbers && !words)
		return s->at.header && !*row->cells[0] && *last->cells[0] && is_corner(s->at.header->cells[0]);
	if (!numbers)
		return names > 1 || (names && (row->used == 1 || !layout_is_word(row->cells[0]) ||
					       row->count < last->count));
	/* Blanks cut a title such as "Traffic in week 12" into cells. */
	if (s->grid->delimiter != ' ')
		return false;
	if (layout_is_word(last->cells[0]))
		return words >= numbers && words > 1 && !fits_data;
	return words >= numbers && (words > 1 || !fits_data);
}

/* Whether the top row, from @column on, repeats the first column. */
static bool top_repeats_side(const struct search *s, unsigned int column)
{
	const struct grid_row *row = &s->grid->rows[s->at.top];

	if (row->used - column != s->at.bottom - s->at.top - 1)
		return false;
	for (unsigned int i = s->at.top + 1; i < s->at.bottom; i++)
		if (strcmp(cell_at(s, i, s->at.left), row->cells[column++]) != 0)
			return false;
	return true;
}

static bool doubt_header(const struct search *s, bool is_header)
{
	diag_warn(s->diag, is_header ?
		  "line %u is read as a header; if it is data, give --header no" :
		  "line %u is read as data; if it numbers the outputs, give --header yes",
		  s->grid->rows[s->at.top].line);
	return is_header;
}

static bool top_is_numbered_header(const struct search *s)
{
	const struct grid_row *row = &s->grid->rows[s->at.top];
	unsigned int left = s->at.left, below = s->at.top + 1;
	const char *corner = grid_cell(row, left);
	bool named, labelled, counts_up;

	if (below == s->at.bottom || left >= row->used ||
	    (s->at.header && s->at.header->used == row->used && s->grid->delimiter != ' '))
		return false;
	named = column_is(s, below, left, layout_is_word);
	labelled = named || column_counts_up(s, below, left);
	if (number_like(corner)) {
		counts_up = row_counts_up(row, left);
		if (row->count + 1 == row[1].count)	/* no corner cell, as R writes it */
			return named || (labelled && counts_up && row->used > 1);
		return counts_up && row->used - left > 2 &&
		       (labelled || s->at.bottom - below == row->used - left) && doubt_header(s, false);
	}
	if (named && layout_same_series(corner, cell_at(s, below, left)))
		return false;
	counts_up = labelled && row_counts_up(row, left + 1);
	if (is_corner(corner))
		return counts_up || top_repeats_side(s, left + 1) ||
		       (named && (!*corner || doubt_header(s, true)));
	return counts_up && (named ? doubt_header(s, false) : top_repeats_side(s, left + 1));
}

/* pandas gives the name of the labels a line of its own, under the header. */
static bool top_is_header_over_index_name(const struct search *s)
{
	const struct grid_row *row = &s->grid->rows[s->at.top];

	if (s->at.top + 2 >= s->at.bottom || row->used < 2 || row[1].used != 1 ||
	    !is_name(row->cells[0]) || !is_name(row[1].cells[0]))
		return false;
	if (!column_is(s, s->at.top + 2, 0, number_like))
		return is_corner(row[1].cells[0]) && row_counts_up(row, 1);
	/* Two lines of title look much the same, but they do not fill the table's width. */
	if (s->grid->delimiter == ' ')
		return row->used == row[2].used && is_corner(row[1].cells[0]);
	return row->used >= row[2].used && row[1].count == row->count && row->count == row[2].count;
}

static bool gives_units(const struct grid_row *row)
{
	return row->used > 1 && !strcmp(row->cells[row->used - 1], row->cells[row->used - 2]);
}

static void skip_headings(struct search *s, enum choice header)
{
	const struct grid_row *rows = s->grid->rows;

	for (; s->at.top < s->at.bottom; s->at.top++) {
		const struct grid_row *row = &rows[s->at.top];

		if (header != CHOICE_NO && top_is_header_over_index_name(s)) {
			s->at.header = s->at.names = row;
			s->at.top += 2;
			s->indexed = true;
			return;
		}
		if (!is_heading(s, row))
			break;
		/* Anything much shorter than the data is a title. */
		if (2 * row->used <= rows[s->at.bottom - 1].used)
			continue;
		s->at.header = row;
		if (!s->at.names || !gives_units(row))
			s->at.names = row;
	}
	if (s->at.top == s->at.bottom)
		return;
	while (column_is(s, s->at.top, s->at.left, is_empty) &&
	       !(s->at.header && *grid_cell(s->at.header, s->at.left)))
		s->at.left++;
	if (header == CHOICE_YES ? !s->at.header : header == CHOICE_AUTO && top_is_numbered_header(s))
		s->at.header = s->at.names = &rows[s->at.top++];
}

static void find_right_edge(struct search *s)
{
	const struct grid_row *header = s->at.header;

	for (unsigned int i = s->at.top; i < s->at.bottom; i++)
		if (s->grid->rows[i].used > s->at.right)
			s->at.right = s->grid->rows[i].used;
	/* A named output counts even if all its cells are empty. */
	if (header && header->used > s->at.right && header->used <= s->grid->rows[s->at.top].count)
		s->at.right = header->used;
}

/* Blanks cut a label such as "host 1" or "rack a" into two cells. */
static bool label_continues(const struct search *s)
{
	unsigned int top = s->at.top, left = s->at.left;

	if (s->grid->delimiter != ' ' || top + 1 == s->at.bottom)
		return false;
	return column_is(s, top, left, is_name) ||
	       (!strcmp(cell_at(s, top, left - 1), cell_at(s, top + 1, left - 1)) &&
		layout_is_word(cell_at(s, top, left - 1)));
}

static bool header_lacks_corner(const struct search *s)
{
	return s->at.header->count + 1 == s->grid->rows[s->at.top].count;
}

/* The first column holds numbers: does the header make them labels? */
static void skip_numbered_labels(struct search *s)
{
	unsigned int columns = s->at.right - s->at.left, rows = s->at.bottom - s->at.top;
	const char *corner = grid_cell(s->at.header, s->at.left);
	bool counts_up = column_counts_up(s, s->at.top, s->at.left);

	if (header_lacks_corner(s) ? counts_up : s->at.header->used == s->at.right && is_corner(corner)) {
		s->at.left++;
		return;
	}
	if (s->at.header->used != s->at.right || columns < 2 || rows < 2 ||
	    layout_same_series(corner, grid_cell(s->at.header, s->at.left + 1)))
		return;
	if (counts_up && columns == rows + 1) {
		s->at.left++;
		diag_warn(s->diag, "line %u: the column \"%.40s\" is read as labels; if it is data, give --labels no",
			  s->at.header->line, corner);
	} else if (counts_up || columns == rows + 1) {
		diag_warn(s->diag, "line %u: the column \"%.40s\" is read as data; if it numbers the inputs, give --labels yes",
			  s->at.header->line, corner);
	}
}

static void skip_labels(struct search *s, enum choice labels)
{
	unsigned int rows = s->at.bottom - s->at.top;

	s->at.labels = s->at.left;
	if (labels == CHOICE_YES || (labels == CHOICE_AUTO && s->indexed)) {
		s->at.left++;
	} else if (labels == CHOICE_NO) {
		return;
	} else if (column_is(s, s->at.top, s->at.left, rows == 1 ? is_name : layout_is_word)) {
		do
			s->at.left++;
		while (label_continues(s));
	} else if (s->at.header) {
		skip_numbered_labels(s);
	} else if (rows > 2 && s->at.right - s->at.left == rows + 1 &&
		   column_counts_up(s, s->at.top, s->at.left)) {
		diag_warn(s->diag, "column %u is read as data; if it numbers the inputs, give --labels yes",
			  s->at.left + 1);
	}
}

static bool is_remark(const char *cell)
{
	return !*cell || is_name(cell);
}

/* Under a header, the last columns may hold totals or remarks. */
static void skip_right_margin(struct search *s)
{
	for (; s->at.header && s->at.right > s->at.left; s->at.right--) {
		unsigned int last = s->at.right - 1;

		if (layout_is_total(grid_cell(s->at.header, last - header_lacks_corner(s))))
			continue;
		if (s->at.top + 1 == s->at.bottom || !column_is(s, s->at.top, last, is_remark) ||
		    column_is(s, s->at.top, last, is_empty))
			return;
		diag_warn(s->diag, "column %u holds no numbers, and is left out", last + 1);
	}
}

static bool check_size(const struct grid *grid, struct diag *diag)
{
	if (!grid->count)
		return diag_fail(diag, "no matrix here: expected a row of numbers for each input");
	if (grid->count > MAX_ROWS)
		return diag_fail(diag, "line %u: too many rows; the limit is %d inputs. If each line is a pair of hosts, give --format edges",
				 grid->rows[MAX_ROWS].line, TC_LHPF_MAX_PORTS);
	for (unsigned int i = 0; i < grid->count; i++)
		if (grid->rows[i].used > MAX_CELLS)
			return diag_fail(diag, "line %u: too many columns; the limit is %d outputs",
					 grid->rows[i].line, TC_LHPF_MAX_PORTS);
	return true;
}

bool layout_find(struct layout *layout, const struct grid *grid, enum choice header,
		 enum choice labels, struct diag *diag)
{
	struct search s = { .grid = grid, .at.bottom = grid->count, .diag = diag };

	if (!check_size(grid, diag))
		return false;
	if (grid->count > 1 && layout_is_total(cell_at(&s, grid->count - 1, 0)))
		s.at.bottom--;
	skip_headings(&s, header);
	if (s.at.top < s.at.bottom) {
		find_right_edge(&s);
		skip_labels(&s, labels);
		skip_right_margin(&s);
	}
	if (s.at.top == s.at.bottom || s.at.left >= s.at.right) {
		const struct grid_row *last = &grid->rows[s.at.bottom - 1];

		return diag_fail(diag, "line %u, column %u: \"%.40s\" is not followed by a matrix; expected a row of numbers for each input",
				 last->line, last->used, last->cells[last->used - 1]);
	}
	*layout = s.at;
	return true;
}
