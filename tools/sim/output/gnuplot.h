/* SPDX-License-Identifier: GPL-2.0 */
/* Runs gnuplot on a script, and saves the picture. */
#ifndef SIM_GNUPLOT_H
#define SIM_GNUPLOT_H

#include <stdbool.h>
#include <stdio.h>

/* How every panel looks. */
#define GNUPLOT_FRAME "set grid lt 1 lc rgb '#e4e4e4'\nset border 3\nset tics nomirror\n"

bool plot_tool_found(void);
/* Exits if drawing to @path is bound to fail, so that no long run is wasted. */
void plot_check(const char *path);

/* Begins a script for a picture of that many pixels: SVG, PNG or PDF, as @path ends. */
FILE *gnuplot_begin(const char *path, int width, int height);
/* Writes @text as a string that stays text. */
void gnuplot_quote(FILE *script, const char *text);
/* Closes @script. Exits on an error. */
void gnuplot_finish(FILE *script, const char *path);

#endif /* SIM_GNUPLOT_H */
