// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "../util.h"
#include "plot.h"
#include "style.h"

/* In pixels. The key has a strip of its own at the top, so that no line can cross it. */
#define PANEL_WIDTH	480
#define LONE_HEIGHT	400
#define PANEL_HEIGHT	290
#define KEY_LINE	20
#define KEY_SAMPLE	70
#define KEY_LETTER	9

#define MAX_ROWS	64
#define MAX_X_TICS	12
#define LOG_X_SPAN	4	/* the greatest value over the least */
#define LOG_Y_SPAN	10
#define DENSE_Y_SPAN	3000
#define LEAST_Y_SPAN	0.05	/* of the values, so that noise does not fill a panel */

struct line {
	const char *policy, *source;
	unsigned int variant;
	char *name;
};

struct point {
	size_t row, line;
	double x;
	json_object *record;
};

struct picture {
	const struct plot *plot;
	FILE *script;
	struct point *points;	/* by row, then line, then x */
	struct line *lines;
	const char **rows;	/* their headings */
	size_t point_count, line_count, row_count;
};

static size_t find_row(struct picture *p, json_object *record)
{
	const char *heading = p->plot->title ? p->plot->title : get_text(record, "panel");

	for (size_t i = 0; i < p->row_count; i++)
		if (!strcmp(p->rows[i], heading))
			return i;
	p->rows[p->row_count] = heading;
	return p->row_count++;
}

static size_t find_line(struct picture *p, json_object *record)
{
	struct line line = { .policy = get_text(record, "policy"), .source = get_text(record, "source") };
	bool known = false;

	if (!style_is_measured(line.source))
		line.source = "simulated";
	for (size_t i = 0; i < p->line_count; i++) {
		const struct line *other = &p->lines[i];
		bool same = !strcmp(other->policy, line.policy);

		if (same && !strcmp(other->source, line.source))
			return i;
		if (same)
			line.variant = other->variant;
		else if (!known && style_same_family(other->policy, line.policy) &&
			 other->variant >= line.variant)
			line.variant = other->variant + 1;
		known |= same;
	}
	p->lines[p->line_count] = line;
	return p->line_count++;
}

static int compare_points(const void *first, const void *second)
{
	const struct point *a = first, *b = second;

	if (a->row != b->row)
		return a->row < b->row ? -1 : 1;
	if (a->line != b->line)
		return a->line < b->line ? -1 : 1;
	return (a->x > b->x) - (a->x < b->x);
}

static void arrange(struct picture *p, json_object *records)
{
	bool any_measured = false;

	p->point_count = length_of(records);
	p->points = xcalloc(p->point_count, sizeof(*p->points));
	p->lines = xcalloc(p->point_count, sizeof(*p->lines));
	p->rows = xcalloc(p->point_count, sizeof(*p->rows));
	for (size_t i = 0; i < p->point_count; i++) {
		json_object *record = item_of(records, i);
		struct point *point = &p->points[i];

		*point = (struct point){ find_row(p, record), find_line(p, record), 0, record };
		point->x = p->plot->x.key ? get_real(record, p->plot->x.key) : (double)point->line;
		any_measured |= style_is_measured(get_text(record, "source"));
	}
	qsort(p->points, p->point_count, sizeof(*p->points), compare_points);
	for (struct line *line = p->lines; line < p->lines + p->line_count; line++)
		line->name = any_measured ? xformat("%s, %s", line->policy, line->source) :
					    xformat("%s", line->policy);
}

static void write_setting(FILE *script, const char *setting, const char *text)
{
	fprintf(script, "set %s ", setting);
	gnuplot_quote(script, text);
	fputc('\n', script);
}

static void write_style(const struct picture *p, size_t index)
{
	const struct line *line = &p->lines[index];

	style_write(p->script, line->policy, line->variant, style_is_measured(line->source));
}

/* A logarithmic axis is marked at the values that were run, if they are few. */
static void write_x_values(const struct picture *p)
{
	double last = -INFINITY, values[MAX_X_TICS];
	size_t count = 0;

	for (; count < MAX_X_TICS; last = values[count++]) {
		values[count] = INFINITY;
		for (size_t i = 0; i < p->point_count; i++)
			if (p->points[i].x > last)
				values[count] = fmin(values[count], p->points[i].x);
		if (isinf(values[count]))
			break;
	}
	for (size_t i = 0; count < MAX_X_TICS && i < count; i++)
		fprintf(p->script, "%s%.8g%s", i ? "," : "set xtics (", values[i],
			i + 1 == count ? ")\n" : "");
}

static void write_x_axis(const struct picture *p)
{
	double least = INFINITY, greatest = -INFINITY, pad;

	for (size_t i = 0; i < p->point_count; i++) {
		least = fmin(least, p->points[i].x);
		greatest = fmax(greatest, p->points[i].x);
	}
	write_setting(p->script, "xlabel", p->plot->x.label);
	if (!p->plot->x.key) {
		fprintf(p->script, "set xrange [-0.5:%g]\nset xtics rotate by 30 right (", greatest + 0.5);
		for (size_t i = 0; i < p->line_count; i++) {
			gnuplot_quote(p->script, p->lines[i].name);
			fprintf(p->script, " %zu%s", i, i + 1 < p->line_count ? "," : ")\n");
		}
		return;
	}
	if (p->plot->x.log)
		write_x_values(p);
	if (p->plot->x.log && greatest >= LOG_X_SPAN * least) {
		pad = pow(greatest / least, 0.03);
		fprintf(p->script, "set logscale x\nset xrange [%.8g:%.8g]\n", least / pad, greatest * pad);
	} else {
		pad = 0.03 * (greatest > least ? greatest - least : greatest);
		fprintf(p->script, "set xrange [%.8g:%.8g]\n", least - pad, greatest + pad);
	}
}

static double margin_of(json_object *record, const struct axis *axis)
{
	char *key = xformat("%s_margin", axis->key);
	double margin = get_real(record, key);

	free(key);
	return isfinite(margin) ? fabs(margin) : 0;
}

/* Powers of ten alone would leave a short axis with one number on it. */
static void write_log_y(FILE *script, double low, double high)
{
	static const int steps[] = { 1, 2, 5 };
	const char *lead = "set ytics (";

	fprintf(script, "set logscale y\nset yrange [%.8g:%.8g]\n", low, high);
	if (high > DENSE_Y_SPAN * low)
		return;
	for (int power = (int)floor(log10(low)); power <= (int)floor(log10(high)); power++)
		for (size_t i = 0; i < COUNT_OF(steps); i++, lead = ",")
			fprintf(script, "%s%g", lead, steps[i] * pow(10, power));
	fputs(")\n", script);
}

/* Returns whether the axis is logarithmic. */
static bool write_y_axis(const struct picture *p, const struct axis *axis, size_t row)
{
	double least = INFINITY, greatest = -INFINITY, low = INFINITY, high = -INFINITY, pad;

	for (const struct point *point = p->points; point < p->points + p->point_count; point++) {
		double y = get_real(point->record, axis->key);

		if (point->row != row || !isfinite(y))
			continue;
		least = fmin(least, y);
		greatest = fmax(greatest, y);
		low = fmin(low, y - margin_of(point->record, axis));
		high = fmax(high, y + margin_of(point->record, axis));
		if (axis->ceiling)
			high = fmax(high, get_real(point->record, axis->ceiling));
	}
	write_setting(p->script, "ylabel", axis->label);
	fputs("set ytics autofreq\n", p->script);
	if (axis->log && least > 0 && greatest > LOG_Y_SPAN * least) {
		write_log_y(p->script, fmax(low, least / 2) / 1.2, high * 1.2);
		return true;
	}
	if (!(high > 0)) {
		low = 0;
		high = 1;
	}
	if (axis->from_zero)
		low = 0;
	pad = fmax(0.05 * (high - low), (LEAST_Y_SPAN * high - (high - low)) / 2);
	fprintf(p->script, "unset logscale y\nset yrange [%.8g:%.8g]\n", fmax(0, low - pad), high + pad);
	return false;
}

#define CEILING_STYLE "lw 1.2 dt 3 lc rgb '#555555'"

/* Policies share their arrivals, so one line serves. With one point, it spans the panel. */
static void write_ceiling(const struct picture *p, const struct axis *axis, size_t row)
{
	const struct point *first = NULL;
	size_t count = 0;

	fputs("$ceiling << END\n1e30 1\n\n", p->script);
	for (const struct point *point = p->points; point < p->points + p->point_count; point++) {
		if (point->row != row || (first && point->line != first->line) ||
		    !isfinite(get_real(point->record, axis->ceiling)))
			continue;
		first = first ?: point;
		count++;
		fprintf(p->script, "%.8g %.8g\n", point->x, get_real(point->record, axis->ceiling));
	}
	fputs("END\nplot ", p->script);
	if (count == 1)
		fprintf(p->script, "%.8g", get_real(first->record, axis->ceiling));
	else
		fputs("$ceiling", p->script);
	fputs(" with lines " CEILING_STYLE, p->script);
}

static void write_panel(const struct picture *p, const struct axis *axis, size_t row)
{
	bool log = write_y_axis(p, axis, row);

	for (size_t line = 0; line < p->line_count; line++) {
		/* gnuplot complains of a line that has no point; this one is out of sight. */
		fprintf(p->script, "$line%zu << END\n1e30 1 1 1\n\n", line);
		for (const struct point *point = p->points; point < p->points + p->point_count; point++) {
			double y = get_real(point->record, axis->key), margin;

			if (point->row != row || point->line != line)
				continue;
			if (!isfinite(y)) {
				fputc('\n', p->script);	/* breaks the line */
				continue;
			}
			margin = margin_of(point->record, axis);
			fprintf(p->script, "%.8g %.8g %.8g %.8g\n", point->x, y,
				log ? fmax(y - margin, y / LOG_Y_SPAN) : y - margin, y + margin);
		}
		fputs("END\n", p->script);
	}
	write_setting(p->script, "title", p->rows[row]);
	if (axis->ceiling)
		write_ceiling(p, axis, row);
	/* Where lines coincide, the first is on top. */
	for (size_t line = p->line_count; line--;) {
		fprintf(p->script, "%s $line%zu with yerrorlines ",
			axis->ceiling || line + 1 < p->line_count ? "," : "plot", line);
		write_style(p, line);
	}
	fputc('\n', p->script);
}

static size_t key_lines(const struct picture *p, int width)
{
	const char *ceiling = p->plot->y[0].ceiling;
	size_t longest = ceiling ? strlen(ceiling) : 0, entries = p->line_count + !!ceiling, across;

	for (size_t i = 0; i < p->line_count; i++)
		if (strlen(p->lines[i].name) > longest)
			longest = strlen(p->lines[i].name);
	across = width / (KEY_SAMPLE + KEY_LETTER * longest);
	return across ? (entries + across - 1) / across : entries;
}

static void write_key(const struct picture *p, size_t lines)
{
	fprintf(p->script, "unset border\nunset tics\nunset grid\nunset title\nunset xlabel\n"
		"unset ylabel\nunset logscale\nset origin 0,0\nset size 1,1\nset lmargin 0\n"
		"set key at screen 0.5,0.995 center top vertical maxrows %zu Left reverse width 1\n"
		"plot [0:1] [0:1] -1 notitle", lines);
	for (size_t line = 0; line < p->line_count; line++) {
		fputs(", keyentry with linespoints ", p->script);
		write_style(p, line);
		fputs(" title ", p->script);
		gnuplot_quote(p->script, p->lines[line].name);
	}
	if (p->plot->y[0].ceiling)
		fprintf(p->script, ", keyentry with lines " CEILING_STYLE " title '%s'", p->plot->y[0].ceiling);
	fputc('\n', p->script);
}

static bool has_values(const struct picture *p, const char *key)
{
	for (size_t i = 0; i < p->point_count; i++)
		if (isfinite(get_real(p->points[i].record, key)))
			return true;
	return false;
}

static void draw(struct picture *p, const char *path)
{
	int row_height = p->row_count > 1 ? PANEL_HEIGHT : LONE_HEIGHT, width, height;
	const struct axis *axes[PLOT_COLUMNS];
	size_t columns = 0, lines;

	for (size_t i = 0; i < PLOT_COLUMNS; i++)
		if (has_values(p, p->plot->y[i].key))
			axes[columns++] = &p->plot->y[i];
	if (!columns)
		die("%s: no record has a value for \"%s\" or \"%s\"", path, p->plot->y[0].key,
		    p->plot->y[1].key);
	if (p->row_count > MAX_ROWS)
		die("%s: %zu rows of panels are too many; the limit is %d", path, p->row_count, MAX_ROWS);
	width = columns > 1 ? (int)columns * PANEL_WIDTH : PANEL_WIDTH * 3 / 2;
	lines = key_lines(p, width);
	height = (int)p->row_count * row_height + (int)lines * KEY_LINE + KEY_LINE / 2;

	p->script = gnuplot_begin(path, width, height);
	fputs(GNUPLOT_FRAME "unset key\nset errorbars 0.8 dt 1\nset lmargin 10\nset multiplot\n", p->script);
	fprintf(p->script, "set size %g,%g\n", 1.0 / (double)columns, (double)row_height / height);
	write_x_axis(p);
	for (size_t i = 0; i < p->row_count * columns; i++) {
		size_t row = i / columns, column = i % columns;

		fprintf(p->script, "set origin %g,%g\n", (double)column / (double)columns,
			(double)(p->row_count - 1 - row) * row_height / height);
		write_panel(p, axes[column], row);
	}
	write_key(p, lines);
	fputs("unset multiplot\n", p->script);
	gnuplot_finish(p->script, path);
}

void plot_write(const char *path, const struct plot *plot, json_object *records)
{
	struct plot drawn = *plot;
	struct picture p = { .plot = &drawn };

	arrange(&p, records);
	if (plot->y[0].ceiling && !has_values(&p, plot->y[0].ceiling))
		drawn.y[0].ceiling = NULL;
	draw(&p, path);
	for (size_t i = 0; i < p.line_count; i++)
		free(p.lines[i].name);
	free(p.points);
	free(p.lines);
	free(p.rows);
}
