// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "grid.h"
#include "number.h"

#define ZEEK_FIELDS "#fields\t"	/* begins the headings of a log, among other comments */

struct lines {
	unsigned int count;
	char **text;
	unsigned int *number;
	char *legend;
};

/* A heading "#" above row numbers, or a spreadsheet's error, is a cell and no comment. */
static bool starts_with_hash_cell(const char *line)
{
	static const char *const cells[] = {
		"#,", "#;", "#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"
	};

	for (size_t i = 0; i < COUNT_OF(cells); i++)
		if (!strncmp(line, cells[i], strlen(cells[i])))
			return true;
	return false;
}

/* A '#' after a blank starts a comment, unless it numbers a label: "host #1,". */
static void cut_comment(char *line)
{
	bool quoted = false;

	for (char *c = line; *c; c++) {
		quoted ^= *c == '"';
		if (!quoted && *c == '#' && c > line && strchr(BLANKS, c[-1]) &&
		    !strspn(c + 1, "0123456789") && !starts_with_hash_cell(c)) {
			*c = '\0';
			return;
		}
	}
}

static bool is_filler(const char *line)
{
	const char *start = line + strspn(line, BLANKS "\"");

	if (text_is_comment(start))
		return !starts_with_hash_cell(start);
	if (!line[strspn(line, BLANKS ",;|\"")] || !strncmp(start, "```", 3))
		return true;
	return !line[strspn(line, BLANKS "-=+|:")] && (strstr(line, "--") || strstr(line, "=="));
}

static void collect_lines(struct lines *lines, char *text, char *declared)
{
	bool named = false;
	size_t most = 1;

	for (const char *c = text; (c = strchr(c, '\n')); c++)
		most++;
	lines->text = xcalloc(most, sizeof(*lines->text));
	lines->number = xcalloc(most, sizeof(*lines->number));
	for (unsigned int number = 1; text; number++) {
		char *line = strsep(&text, "\n");

		/* Excel's way to name the delimiter */
		if (!lines->count && !strncmp(line, "sep=", 4) && strlen(line) == 5) {
			*declared = line[4];
			continue;
		}
		cut_comment(line);
		if (!is_filler(line)) {
			lines->text[lines->count] = line;
			lines->number[lines->count++] = number;
		} else if (!lines->count && !strncmp(line, ZEEK_FIELDS, strlen(ZEEK_FIELDS))) {
			lines->legend = line + strlen(ZEEK_FIELDS);
			named = true;
		} else if (!lines->count && !named && text_is_comment(line)) {
			lines->legend = line + strspn(line, "#%/");
		}
	}
}

static unsigned int count_unquoted(const char *line, char wanted)
{
	unsigned int count = 0;
	bool quoted = false;

	for (; *line; line++) {
		quoted ^= *line == '"';
		count += !quoted && *line == wanted;
	}
	return count;
}

/*
 * Spreadsheets put one tab between cells, so that two enclose an empty one.
 * People line columns up with as many tabs and spaces as it takes.
 */
static bool tabs_are_regular(const struct lines *lines)
{
	unsigned int last = count_unquoted(lines->text[lines->count - 1], '\t');
	bool in_table = false;

	for (unsigned int i = 0; i < lines->count; i++) {
		unsigned int tabs = count_unquoted(lines->text[i], '\t');

		in_table |= tabs > 0;
		if (in_table && tabs != last)
			return false;
	}
	return true;
}

/* Whether a tab parts two cells, and is not just an indent or padding after a comma. */
static bool has_inner_tab(const char *line)
{
	const char *tab = strchr(line + strspn(line, BLANKS), '\t');

	return tab && tab[-1] != ',' && tab[strspn(tab, BLANKS)];
}

/* In "web db 1,5" the comma belongs to the number. */
static bool has_parting_comma(const char *line)
{
	char *copy, *rest;
	unsigned int words = 0;
	bool parts = false;

	if (!count_unquoted(line, ','))
		return false;
	if (!strpbrk(line, BLANKS))
		return true;
	copy = xformat("%s", line);
	for (char *word = strtok_r(copy, BLANKS, &rest); word && !parts;
	     word = strtok_r(NULL, BLANKS, &rest), words++)
		parts = strchr(word, ',') &&
			(*word == ',' || word[strlen(word) - 1] == ',' || !number_like(word));
	free(copy);
	return parts || words < 3;
}

static bool parts_cells(const char *line, char mark)
{
	if (mark == '\t')
		return has_inner_tab(line);
	return mark == ',' ? has_parting_comma(line) : count_unquoted(line, mark) > 0;
}

/* The comma comes last because it may be a decimal mark. Titles do not outvote the table. */
static char guess_delimiter(const struct lines *lines)
{
	for (const char *mark = ";|\t,"; *mark; mark++) {
		unsigned int votes = 0;
		bool found = false;

		for (unsigned int i = 0; i < lines->count; i++) {
			found = parts_cells(lines->text[i], *mark);
			votes += found;
		}
		if (2 * votes > lines->count || (found && 3 * votes >= lines->count))
			return *mark == '\t' && !tabs_are_regular(lines) ? ' ' : *mark;
	}
	return ' ';
}

/* Takes one cell off *@rest, which becomes NULL after the last. */
static char *next_cell(char **rest, char delimiter)
{
	const char one[] = { delimiter, '\0' };
	const char *stops = delimiter == ' ' ? BLANKS : one;
	char *cell = *rest + strspn(*rest, delimiter == '\t' ? " " : BLANKS);
	char *in = cell, *out = cell;
	bool quotable = *cell == '"' && strchr(cell + 1, '"'), quoted = false;

	for (; *in && (quoted || !strchr(stops, *in)); in++) {
		if (quoted && in[0] == '"' && in[1] == '"')
			*out++ = *in++;
		else if (quotable && *in == '"')
			quoted = !quoted;
		else
			*out++ = *in;
	}
	*rest = *in ? in + 1 : NULL;
	*out = '\0';
	return text_trim(cell);
}

static struct grid_row make_row(unsigned int line, char **cells, unsigned int count)
{
	struct grid_row row = { .line = line, .count = count, .used = count, .cells = cells };

	while (row.used && !*cells[row.used - 1])
		row.used--;
	return row;
}

void grid_add_row(struct grid *grid, unsigned int line, char **cells, unsigned int count)
{
	struct grid_row row = make_row(line, cells, count);

	if (!row.used) {
		free(cells);
		return;
	}
	if (grid->count == grid->room) {
		grid->room = 2 * grid->room + 1;
		grid->rows = xresize(grid->rows, grid->room, sizeof(*grid->rows));
	}
	grid->rows[grid->count++] = row;
}

/* Blanks cut "151 kB" in two. A line's first number is left alone: "0 GB US" has countries. */
static bool join_unit(char *number, const char *unit)
{
	if (!number_is_unit(unit) || !number_like(number))
		return false;
	number += strlen(number);
	*number++ = ' ';
	memmove(number, unit, strlen(unit) + 1);
	return true;
}

static char **split_line(char *line, char delimiter, unsigned int *count)
{
	unsigned int room = 0;
	char **cells = NULL;

	if (delimiter == ' ')
		line = text_trim(line);
	for (*count = 0; line; ++*count) {
		if (*count == room) {
			room = 2 * room + 3;
			cells = xresize(cells, room, sizeof(*cells));
		}
		cells[*count] = next_cell(&line, delimiter);
		if (delimiter == ' ' && *count > 1 && join_unit(cells[*count - 1], cells[*count]))
			--*count;
	}
	return cells;
}

void grid_split(struct grid *grid, char *text, char delimiter)
{
	struct lines lines = { 0 };
	unsigned int count;
	char **cells;

	*grid = (struct grid){ .delimiter = delimiter };
	collect_lines(&lines, text, &grid->delimiter);
	if (!grid->delimiter)
		grid->delimiter = guess_delimiter(&lines);
	for (unsigned int i = 0; i < lines.count; i++) {
		cells = split_line(lines.text[i], grid->delimiter, &count);
		grid_add_row(grid, lines.number[i], cells, count);
	}
	if (lines.legend) {
		cells = split_line(lines.legend, guess_delimiter(&(struct lines){
			.count = 1, .text = &lines.legend }), &count);
		grid->legend = make_row(0, cells, count);
	}
	free(lines.text);
	free(lines.number);
}

void grid_free(struct grid *grid)
{
	for (unsigned int i = 0; i < grid->count; i++)
		free(grid->rows[i].cells);
	free(grid->rows);
	free(grid->legend.cells);
}
