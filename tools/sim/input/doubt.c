// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "columns.h"
#include "doubt.h"
#include "flat.h"
#include "flowfile.h"
#include "layout.h"
#include "survey.h"

/* Times label the lines of a list, and so do names that come twice. */
static bool rows_can_be_ports(const struct matrix *m)
{
	char *const *labels = m->names[INPUTS];

	for (unsigned int row = 0; row < m->inputs; row++)
		for (unsigned int above = 0; above < row; above++)
			if (!strcmp(labels[row], labels[above]))
				return false;
	return !survey_is_date_or_time(labels[0]);
}

/* Headings such as out1 to out4 do; others only if the rows have labels of their kind. */
static bool labels_say_matrix(const struct matrix *m)
{
	const char *first = m->names[OUTPUTS][0], *last = m->names[OUTPUTS][m->outputs - 1];

	if (!m->named[OUTPUTS] || !rows_can_be_ports(m))
		return false;
	if (layout_is_word(first) && strpbrk(first, DIGITS) && layout_same_series(first, last))
		return true;
	return m->named[INPUTS] && (layout_is_word(m->names[INPUTS][0]) || !layout_is_word(first));
}

char *doubt_matrix(const struct matrix *m, const struct grid *grid)
{
	unsigned int cells = grid->rows[grid->count - 1].used;

	if ((m->inputs == m->outputs || labels_say_matrix(m)) && !columns_headed(grid))
		return NULL;
	return xformat("if each line is a pair of hosts, give --format edges%s%s%s",
		       cells > BARE_WIDTH ? " --columns SOURCE,DESTINATION,AMOUNT" : "",
		       cells == HPCC_CELLS ? "; if it is a flow of HPCC's, --format hpcc" : "",
		       flat_fits(grid) ? "; if it is a flattened matrix, --format flat" : "");
}
