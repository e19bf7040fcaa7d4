/* SPDX-License-Identifier: GPL-2.0 */
/* Text split into rows of cells, whatever separates them. */
#ifndef SIM_GRID_H
#define SIM_GRID_H

#include "text.h"

struct grid_row {
	unsigned int line;	/* in the file, from 1 */
	unsigned int count;	/* cells */
	unsigned int used;	/* cells up to the last that is not empty; never 0 */
	char **cells;		/* trimmed and unquoted */
};

/* Comments, rules and rows with nothing in them are left out. */
struct grid {
	char delimiter;		/* ' ' stands for any run of blanks */
	unsigned int count, room;
	struct grid_row *rows;
	bool of_graph;		/* its rows are a graph's links */
	struct grid_row legend;	/* the comment just above the first row; may have no cells */
};

/* Cuts up @text, which must outlive @grid. A @delimiter of 0 is guessed. */
void grid_split(struct grid *grid, char *text, char delimiter);
/* Takes over the array @cells, but not the strings in it. */
void grid_add_row(struct grid *grid, unsigned int line, char **cells, unsigned int count);
void grid_free(struct grid *grid);

/* Cells past the end of a row are empty. */
static inline const char *grid_cell(const struct grid_row *row, unsigned int column)
{
	return column < row->count ? row->cells[column] : "";
}

#endif /* SIM_GRID_H */
