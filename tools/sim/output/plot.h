/* SPDX-License-Identifier: GPL-2.0 */
/* Line plots of records, drawn by gnuplot. */
#ifndef SIM_PLOT_H
#define SIM_PLOT_H

#include "report.h"

struct panel {
	const char *x_key, *x_label, *y_key, *y_label;
	bool log_y;
};

struct plot {
	const char *title;
	const char *series_key;		/* neighbours that agree on it form a line */
	struct panel panels[2];		/* side by side; the second may be zeros */
};

bool plot_tool_found(void);
/* Exits if plot_write() is bound to fail, so that no long run is wasted. */
void plot_check(const char *path);
/* SVG, PNG or PDF, as @path ends. Records that lack a value are left out. */
void plot_write(const char *path, const struct plot *plot, json_object *records);

#endif /* SIM_PLOT_H */
