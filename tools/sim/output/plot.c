// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <math.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../util.h"
#include "plot.h"

/* Okabe and Ito's colours, which colour-blind readers can tell apart. */
static const char *const colours[] = {
	"#d55e00", "#0072b2", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000", "#888888"
};

static const int markers[] = { 7, 4, 8, 12, 10, 6, 2, 1, 3 };

static const char *terminal_for(const char *path)
{
	const char *suffix = strrchr(path, '.');

	if (suffix && !strcasecmp(suffix, ".svg"))
		return "svg size 960,420 dynamic font 'sans-serif,13' background 'white'";
	if (suffix && !strcasecmp(suffix, ".png"))
		return "pngcairo size 1200,525 font 'sans,12'";
	if (suffix && !strcasecmp(suffix, ".pdf"))
		return "pdfcairo size 9.6in,4.2in font 'sans,14'";
	die_usage("%s: a plot's name must end in .svg, .png or .pdf", path);
}

static FILE *scratch_file(void)
{
	FILE *file = tmpfile();

	if (!file)
		die("cannot make a temporary file: %s", strerror(errno));
	return file;
}

/* No shell is involved, and gnuplot is never told a file name. */
static bool run_gnuplot(FILE *script, FILE *picture)
{
	char *argv[] = { "gnuplot", "--default-settings", NULL };
	posix_spawn_file_actions_t actions;
	int status = -1;
	pid_t pid;

	if (fflush(script) || fseek(script, 0, SEEK_SET))
		return false;
	posix_spawn_file_actions_init(&actions);
	posix_spawn_file_actions_adddup2(&actions, fileno(script), STDIN_FILENO);
	posix_spawn_file_actions_adddup2(&actions, fileno(picture), STDOUT_FILENO);
	if (!posix_spawnp(&pid, argv[0], &actions, NULL, argv, environ))
		waitpid(pid, &status, 0);
	posix_spawn_file_actions_destroy(&actions);
	return status == 0;
}

bool plot_tool_found(void)
{
	FILE *empty = scratch_file();
	bool found = run_gnuplot(empty, empty);

	fclose(empty);
	return found;
}

void plot_check(const char *path)
{
	char *copy = xformat("%s", path);

	terminal_for(path);
	if (access(path, W_OK) && (errno != ENOENT || access(dirname(copy), W_OK)))
		die("%s: %s", path, strerror(errno));
	free(copy);
	if (!plot_tool_found())
		die("plots need gnuplot; on Debian: apt install gnuplot-nox");
}

/*
 * gnuplot expands nothing between single quotes. Its passes disagree on where
 * such a string ends once it holds a quote or a backslash, so neither gets in.
 */
static void write_quoted(FILE *script, const char *text)
{
	fputc('\'', script);
	for (; *text; text++) {
		if (*text == '\'')
			fputs("\u2019", script);
		else
			fputc(*text == '\\' || *text == '\n' ? ' ' : *text, script);
	}
	fputc('\'', script);
}

static void write_setting(FILE *script, const char *setting, const char *text)
{
	fprintf(script, "set %s ", setting);
	write_quoted(script, text);
	fputc('\n', script);
}

static const char *series_of(const struct plot *plot, json_object *records, size_t i)
{
	return get_text(json_object_array_get_idx(records, i), plot->series_key);
}

static bool ends_series(const struct plot *plot, json_object *records, size_t i)
{
	return i + 1 == json_object_array_length(records) ||
	       strcmp(series_of(plot, records, i), series_of(plot, records, i + 1)) != 0;
}

/* Returns the greatest y over the least, or 0 if there is no point to draw. */
static double write_data(FILE *script, const struct plot *plot, const struct panel *panel,
			 json_object *records)
{
	double least = INFINITY, greatest = -INFINITY;

	fputs("$data << END\n", script);
	for (size_t i = 0; i < json_object_array_length(records); i++) {
		json_object *record = json_object_array_get_idx(records, i);
		double y = get_real(record, panel->y_key);

		if (panel->log_y && y <= 0)
			y = NAN;
		least = fmin(least, y);
		greatest = fmax(greatest, y);
		fprintf(script, "%.8g %.8g\n%s", get_real(record, panel->x_key), y,
			ends_series(plot, records, i) ? "\n\n" : "");
	}
	fputs("END\n", script);
	if (least > greatest)
		return 0;
	return least > 0 ? greatest / least : 1;
}

static void write_panel(FILE *script, const struct plot *plot, const struct panel *panel,
			json_object *records)
{
	double span = write_data(script, plot, panel, records);
	size_t series = 0;

	if (span == 0)
		return;
	write_setting(script, "xlabel", panel->x_label);
	write_setting(script, "ylabel", panel->y_label);
	fputs(panel->log_y && span > 10 ? "set logscale y\n" : "unset logscale y\n", script);
	fputs("plot ", script);
	for (size_t i = 0; i < json_object_array_length(records); i++) {
		if (!ends_series(plot, records, i))
			continue;
		fprintf(script, "%s$data index %zu with linespoints lw 1.6 ps 0.8 pt %d lc rgb '%s' title ",
			series ? ", " : "", series, markers[series % COUNT_OF(markers)],
			colours[series % COUNT_OF(colours)]);
		write_quoted(script, series_of(plot, records, i));
		series++;
	}
	fputs("\nunset key\n", script);
}

static void save(const char *path, FILE *picture)
{
	FILE *file = fopen(path, "wb");
	char block[BUFSIZ];

	if (!file)
		die("%s: %s", path, strerror(errno));
	rewind(picture);
	for (size_t size; (size = fread(block, 1, sizeof(block), picture));)
		fwrite(block, 1, size, file);
	if (ferror(file) || fclose(file))
		die("%s: %s", path, strerror(errno));
}

void plot_write(const char *path, const struct plot *plot, json_object *records)
{
	FILE *script = scratch_file(), *picture = scratch_file();
	int panels = plot->panels[1].y_key ? 2 : 1;

	fprintf(script, "set encoding utf8\nset terminal %s noenhanced\n", terminal_for(path));
	fputs("set grid lt 1 lc rgb '#e4e4e4'\nset border 3\nset tics nomirror\n"
	      "set key top left Left reverse\nset autoscale xfix\n"
	      "set offsets graph 0.02, graph 0.02, 0, 0\n", script);
	fprintf(script, "set multiplot layout 1,%d title ", panels);
	write_quoted(script, plot->title);
	fputc('\n', script);
	for (int i = 0; i < panels; i++)
		write_panel(script, plot, &plot->panels[i], records);
	fputs("unset multiplot\n", script);
	if (!run_gnuplot(script, picture))
		die("%s: gnuplot failed", path);
	save(path, picture);
	fclose(script);
	fclose(picture);
}
