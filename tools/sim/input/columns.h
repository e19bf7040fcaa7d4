/* SPDX-License-Identifier: GPL-2.0 */
/* Finds the columns of an edge list: by the user's word, by headings, or by what they hold. */
#ifndef SIM_COLUMNS_H
#define SIM_COLUMNS_H

#include "grid.h"
#include "reading.h"

#define NO_COLUMN	(~0U)
#define BARE_WIDTH	3	/* source, destination, amount */

struct columns {
	unsigned int top;		/* the first row of data */
	unsigned int width;		/* cells in such a row */
	unsigned int source, target;
	unsigned int amount;		/* with NO_COLUMN, a line counts as 1 */
	unsigned int back;		/* what the target sent to the source, or NO_COLUMN */
	bool back_is_total;		/* it includes the amount */
	unsigned int start;		/* NO_COLUMN if there is none, or no use for one */
	double amount_unit, back_unit;	/* bytes in an amount of 1; 0 unless a heading says */
	double time_unit;		/* seconds in a start of 1 */
	bool in_packets;		/* as the amount's heading says */
	const struct grid_row *header;	/* as it stands in the file, or NULL */
	const struct grid_row *units;	/* the first row of data, if it gives units instead */
};

/* Whether @grid is an edge list, beyond doubt. */
bool columns_recognise(const struct grid *grid);
/* Whether it has headings for a source and a destination, at least. */
bool columns_headed(const struct grid *grid);
bool columns_find(struct columns *columns, const struct grid *grid, const struct reading *how,
		  struct diag *diag);

#endif /* SIM_COLUMNS_H */
