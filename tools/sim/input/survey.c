// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <string.h>

#include "layout.h"
#include "number.h"
#include "survey.h"

#define SAMPLE_ROWS 64

bool survey_is_address(const char *cell)
{
	struct in_addr address;

	return inet_pton(AF_INET, cell, &address) == 1;
}

static const struct grid_row *sample_start(const struct grid *grid, unsigned int top)
{
	return &grid->rows[grid->count - top > SAMPLE_ROWS ? grid->count - SAMPLE_ROWS : top];
}

#define for_each_sample(row, grid, top) \
	for (const struct grid_row *(row) = sample_start(grid, top); \
	     (row) < (grid)->rows + (grid)->count; (row)++)

/* Among equals the last, since titles come first; but under a header, one that it fits. */
static const struct grid_row *find_typical(const struct grid *grid, unsigned int top)
{
	const struct grid_row *typical = &grid->rows[top];
	unsigned int most = 0;

	for_each_sample(row, grid, top) {
		unsigned int alike = 0;

		for_each_sample(other, grid, top)
			alike += other->used == row->used;
		if (top && row->used == grid->rows[top - 1].used)
			alike += FOOTER_ROWS;
		if (alike >= most) {
			most = alike;
			typical = row;
		}
	}
	return typical;
}

static enum content judge_column(const struct survey *s, unsigned int top, unsigned int column)
{
	static const char *const arrows[] = { "->", "-->", "=>", ">", "\u2192", NULL };
	unsigned int names = 0, numbers = 0;

	if (text_is_among(s->typical->cells[column], arrows))
		return HOLDS_NOTHING;
	for_each_sample(row, s->grid, top) {
		if (row->used != s->typical->used)
			continue;
		if (layout_is_word(row->cells[column]) || survey_is_address(row->cells[column]))
			names++;
		else
			numbers += *row->cells[column] != '\0';
	}
	/* Titles and headings add words to a short column of numbers. */
	if (names > numbers && (!numbers || !number_like(s->typical->cells[column]) || names > 2))
		return HOLDS_NAMES;
	return numbers ? HOLDS_NUMBERS : HOLDS_NOTHING;
}

void survey_take(struct survey *s, const struct grid *grid, unsigned int top)
{
	*s = (struct survey){ .grid = grid, .typical = find_typical(grid, top) };
	s->columns = s->typical->used < SURVEY_COLUMNS ? s->typical->used : SURVEY_COLUMNS;
	for (unsigned int column = 0; column < s->columns; column++) {
		s->content[column] = judge_column(s, top, column);
		s->numbers += s->content[column] == HOLDS_NUMBERS;
		s->names += s->content[column] == HOLDS_NAMES;
	}
}

unsigned int survey_next(const struct survey *s, unsigned int column, enum content content)
{
	while (column < s->columns && s->content[column] != content)
		column++;
	return column < s->columns ? column : s->columns;
}

static bool share_a_name(const struct survey *s, unsigned int first, unsigned int second)
{
	for_each_sample(row, s->grid, 0) {
		const char *name = grid_cell(row, first);

		if (!*name || !strcmp(name, grid_cell(row, second)) || row->used != s->typical->used)
			continue;
		for_each_sample(other, s->grid, 0)
			if (other->used == row->used && !strcmp(name, other->cells[second]))
				return true;
	}
	return false;
}

bool survey_is_date_or_time(const char *cell)
{
	size_t digits = strspn(cell, DIGITS);

	if (digits && (cell[digits] == '-' || cell[digits] == '/'))
		return strspn(cell, DIGITS "-/:.+ TZ") == strlen(cell) && strlen(cell) >= 8;
	return digits && strspn(cell, DIGITS ":") == strlen("12:30:00") && cell[2] == ':';
}

bool survey_find_shared_names(const struct survey *s, unsigned int *first, unsigned int *second)
{
	for (*first = 0; *first < s->columns; ++*first) {
		/* A flow's start and end may agree too. */
		if (s->content[*first] != HOLDS_NAMES || survey_is_date_or_time(s->typical->cells[*first]))
			continue;
		for (*second = *first + 1; *second < s->columns; ++*second)
			if (s->content[*second] == HOLDS_NAMES && share_a_name(s, *first, *second))
				return true;
	}
	return false;
}

bool survey_is_constant(const struct survey *s, unsigned int column)
{
	unsigned int others = 0, rows = 0;

	for_each_sample(row, s->grid, 0) {
		if (row->used != s->typical->used)
			continue;
		rows++;
		others += strcmp(row->cells[column], s->typical->cells[column]) != 0;
	}
	return rows && !others;
}
