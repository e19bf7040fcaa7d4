/* SPDX-License-Identifier: GPL-2.0 */
/* What the columns of a grid hold, judged from a sample of its rows. */
#ifndef SIM_SURVEY_H
#define SIM_SURVEY_H

#include "grid.h"

#define SURVEY_COLUMNS	64
#define FOOTER_ROWS	2	/* that may follow a footer's title */

enum content { HOLDS_NOTHING, HOLDS_NUMBERS, HOLDS_NAMES };

struct survey {
	const struct grid *grid;
	const struct grid_row *typical;		/* a row of the commonest width */
	enum content content[SURVEY_COLUMNS];	/* by the majority of such rows */
	unsigned int columns;			/* that were looked at */
	unsigned int numbers, names;		/* how many of them hold each */
};

/* Looks at the last rows, from @top on. There must be one. */
void survey_take(struct survey *survey, const struct grid *grid, unsigned int top);
/* The first column from @column on that holds @content, or @survey->columns. */
unsigned int survey_next(const struct survey *survey, unsigned int column, enum content content);
/* Finds two columns of names that have a name in common. */
bool survey_find_shared_names(const struct survey *survey, unsigned int *first,
			      unsigned int *second);
bool survey_is_constant(const struct survey *survey, unsigned int column);
/* 192.168.100.200 would pass for a number with thousands separators. */
bool survey_is_address(const char *cell);
/* Such as 2024-05-01 or 12:30:00. */
bool survey_is_date_or_time(const char *cell);

#endif /* SIM_SURVEY_H */
