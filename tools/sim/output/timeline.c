// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../util.h"
#include "gnuplot.h"
#include "style.h"
#include "timeline.h"

#define WIDTH		960	/* pixels */
#define HEIGHT		400
#define MARKS		8	/* on a line, to tell it by more than its colour */
#define LOG_SPAN	10	/* the greatest slowdown over the least */

static json_object *list_at(json_object *record, const char *key)
{
	json_object *list = json_object_object_get(record, key);

	return json_object_is_type(list, json_type_array) && length_of(list) ? list : NULL;
}

bool timeline_is_replay(json_object *record)
{
	return list_at(record, "slowdown_percentiles");
}

static bool is_measured(json_object *record)
{
	return style_is_measured(get_text(record, "source"));
}

static bool any_measured(json_object *records)
{
	for (size_t i = 0; i < length_of(records); i++)
		if (is_measured(item_of(records, i)))
			return true;
	return false;
}

static void write_line(FILE *script, json_object *records, size_t index, size_t points)
{
	json_object *record = item_of(records, index);
	const char *policy = get_text(record, "policy");
	unsigned int variant = 0;
	char *name;

	for (size_t i = 0; i < index; i++)
		variant += is_measured(item_of(records, i)) == is_measured(record) &&
			   style_same_family(get_text(item_of(records, i), "policy"), policy);
	/* Each line's marks stand at other places. */
	fprintf(script, ", $line%zu with linespoints pi %zu ", index, points / MARKS + index + 1);
	style_write(script, policy, variant, is_measured(record));
	name = xformat("%s%s", policy,
		       !any_measured(records) ? "" : is_measured(record) ? ", real" : ", simulated");
	fputs(" title ", script);
	gnuplot_quote(script, name);
	free(name);
}

/* Where lines coincide, the first is on top. */
static void write_lines(FILE *script, json_object *records, const char *key)
{
	fputs("plot -1 notitle", script);
	for (size_t i = length_of(records); i--;) {
		json_object *points = list_at(item_of(records, i), key);

		if (points)
			write_line(script, records, i, length_of(points));
	}
	fputc('\n', script);
}

static void write_slowdowns(FILE *script, json_object *records)
{
	double least = 1, greatest = 1;

	for (size_t i = 0; i < length_of(records); i++) {
		json_object *points = list_at(item_of(records, i), "slowdown_percentiles");

		fprintf(script, "$line%zu << END\n", i);
		for (size_t j = 0; j < length_of(points); j++) {
			double slowdown = json_object_get_double(item_of(points, j));

			if (!(slowdown > 0) || isinf(slowdown))
				continue;
			least = fmin(least, slowdown);
			greatest = fmax(greatest, slowdown);
			fprintf(script, "%.8g %.8g\n", slowdown, 100 * (double)j / fmax(1, (double)length_of(points) - 1));
		}
		fputs("END\n", script);
	}
	if (greatest > LOG_SPAN * least)
		fprintf(script, "set logscale x\nset xrange [%.8g:%.8g]\n", least / 1.1, greatest * 1.1);
	else
		fprintf(script, "set xrange [%.8g:%.8g]\n", least * 0.95, fmax(greatest * 1.05, 2));
	fprintf(script, "set xlabel 'slowdown'\nset ylabel '%s with at most that (%%)'\n"
		"set yrange [0:102]\nset key bottom right invert Left reverse\n",
		get_real(item_of(records, 0), "coflow_count") > 0 ? "coflows" : "flows");
	write_lines(script, records, "slowdown_percentiles");
}

static void write_backlogs(FILE *script, json_object *records)
{
	double end = 0, most = 1;

	for (size_t i = 0; i < length_of(records); i++) {
		double bin = get_real(item_of(records, i), "backlog_seconds");
		json_object *bins = list_at(item_of(records, i), "backlog");

		fprintf(script, "$line%zu << END\n", i);
		for (size_t j = 0; bins && j < length_of(bins); j++) {
			double backlog = json_object_get_double(item_of(bins, j));

			fprintf(script, "%.8g %.8g\n", (double)j * bin, backlog);
			end = fmax(end, (double)(j + 1) * bin);
			most = fmax(most, backlog);
		}
		fputs("END\n", script);
	}
	fprintf(script, "unset logscale\nunset key\nset xrange [0:%.8g]\nset yrange [0:%.8g]\n"
		"set format y '%s'\n"
		"set xlabel 'time (s)'\nset ylabel '%sbacklog (packets)'\n", end > 0 ? end : 1, most * 1.05,
		most < 1e4 ? "%g" : "%.1s %c", any_measured(records) ? "simulated " : "");
	write_lines(script, records, "backlog");
}

void timeline_write(const char *path, json_object *records)
{
	json_object *first = item_of(records, 0);
	char *title = xformat("%s at %g Mbit/s", get_text(first, "traffic"), get_real(first, "rate_mbit"));
	FILE *script = gnuplot_begin(path, WIDTH, HEIGHT);

	fputs(GNUPLOT_FRAME "set rmargin 4\nset multiplot layout 1,2 title ", script);
	gnuplot_quote(script, title);
	fputc('\n', script);
	write_slowdowns(script, records);
	write_backlogs(script, records);
	fputs("unset multiplot\n", script);
	gnuplot_finish(script, path);
	free(title);
}
