/* SPDX-License-Identifier: GPL-2.0 */
/* Line plots of records: a row of panels for each pattern, and a line for each policy. */
#ifndef SIM_PLOT_H
#define SIM_PLOT_H

#include "gnuplot.h"
#include "report.h"

#define PLOT_COLUMNS 2

/* Values under "KEY_margin" are drawn as error bars. */
struct axis {
	const char *key, *label;
	bool log;		/* where the values span enough */
	bool from_zero;		/* where it is linear */
	const char *ceiling;	/* the key of a dotted line, or NULL; only for the first y axis */
};

/*
 * Records that agree on "panel" share a row of panels, under that heading.
 * Those that also agree on "policy" and "source" form a line.
 */
struct plot {
	const char *title;	/* for records that have no "panel" */
	struct axis x;		/* with no key, the lines' names */
	struct axis y[PLOT_COLUMNS];
};

/* SVG, PNG or PDF, as @path ends. Records that lack a value are left out. */
void plot_write(const char *path, const struct plot *plot, json_object *records);

#endif /* SIM_PLOT_H */
