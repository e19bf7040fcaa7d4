// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "grid.h"
#include "uapi/pkt_sched_lhpf.h"

/* The largest matrix, with room for titles, labels and totals. */
#define MAX_ROWS	(TC_LHPF_MAX_PORTS + 64)
#define MAX_CELLS	(4 * TC_LHPF_MAX_PORTS)
#define BLANKS		" \t"

struct lines {
	unsigned int count;
	char *text[MAX_ROWS];
	unsigned int number[MAX_ROWS];
};

/* Turns [[1, 2], [3, 4]], as JSON and NumPy print it, into plain lines. */
static void unwrap_lists(char *text)
{
	char *c = text + strspn(text, BLANKS "\n");

	if (*c != '[' || c[1 + strspn(c + 1, BLANKS "\n")] != '[')
		return;
	for (bool in_row = false, row_ended = false; *c; c++) {
		if (*c == '[') {
			*c = row_ended ? '\n' : ' ';
			in_row = true;
			row_ended = false;
		} else if (*c == ']') {
			*c = ' ';
			in_row = false;
			row_ended = true;
		} else if (*c == '\n' && !in_row) {
			row_ended = false;
		} else if (*c == '\n' || *c == ',') {
			*c = ' ';
		}
	}
}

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

static bool collect_lines(struct lines *lines, char *text, char *declared, struct diag *diag)
{
	for (unsigned int number = 1; text; number++) {
		char *line = strsep(&text, "\n");

		/* Excel's way to name the delimiter */
		if (!lines->count && !strncmp(line, "sep=", 4) && strlen(line) == 5) {
			*declared = line[4];
			continue;
		}
		cut_comment(line);
		if (is_filler(line))
			continue;
		if (lines->count == MAX_ROWS)
			return diag_fail(diag, "line %u: too many rows; the limit is %d inputs",
					 number, TC_LHPF_MAX_PORTS);
		lines->text[lines->count] = line;
		lines->number[lines->count++] = number;
	}
	return true;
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

/* The comma comes last because it may be a decimal mark. Titles do not outvote the table. */
static char guess_delimiter(const struct lines *lines)
{
	for (const char *mark = ";|\t,"; *mark; mark++) {
		unsigned int votes = 0;
		bool found = false;

		for (unsigned int i = 0; i < lines->count; i++) {
			found = *mark == '\t' ? has_inner_tab(lines->text[i]) :
				count_unquoted(lines->text[i], *mark) > 0;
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
		if (quotable && *in == '"')
			quoted = !quoted;
		else
			*out++ = *in;
	}
	*rest = *in ? in + 1 : NULL;
	*out = '\0';
	return text_trim(cell);
}

static bool split_row(struct grid_row *row, char *line, char delimiter, struct diag *diag)
{
	if (delimiter == ' ')
		line = text_trim(line);
	row->cells = xcalloc((size_t)MAX_CELLS, sizeof(*row->cells));
	while (line) {
		char *cell = next_cell(&line, delimiter);

		if (row->count < MAX_CELLS)
			row->cells[row->count++] = cell;
		else if (*cell)
			return diag_fail(diag, "line %u: too many columns; the limit is %d outputs",
					 row->line, TC_LHPF_MAX_PORTS);
		if (*cell)
			row->used = row->count;
	}
	return true;
}

bool grid_split(struct grid *grid, char *text, struct diag *diag)
{
	struct lines lines = { 0 };

	*grid = (struct grid){ 0 };
	unwrap_lists(text);
	if (!collect_lines(&lines, text, &grid->delimiter, diag))
		return false;
	if (!grid->delimiter)
		grid->delimiter = guess_delimiter(&lines);
	grid->rows = xcalloc(lines.count, sizeof(*grid->rows));
	for (unsigned int i = 0; i < lines.count; i++) {
		struct grid_row *row = &grid->rows[grid->count++];

		*row = (struct grid_row){ .line = lines.number[i] };
		if (!split_row(row, lines.text[i], grid->delimiter, diag))
			return false;
		if (!row->used)
			free(grid->rows[--grid->count].cells);
	}
	return true;
}

void grid_free(struct grid *grid)
{
	for (unsigned int i = 0; i < grid->count; i++)
		free(grid->rows[i].cells);
	free(grid->rows);
}
