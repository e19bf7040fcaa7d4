// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <libgen.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "../input/text.h"
#include "gnuplot.h"

#define PNG_SCALE	1.25
#define PDF_PIXELS	100.0	/* to the inch */

enum picture { PICTURE_SVG, PICTURE_PNG, PICTURE_PDF };

static enum picture picture_for(const char *path)
{
	static const char *const suffixes[] = { ".svg", ".png", ".pdf" };
	const char *suffix = strrchr(path, '.');

	for (size_t i = 0; suffix && i < COUNT_OF(suffixes); i++)
		if (!strcasecmp(suffix, suffixes[i]))
			return i;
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

	picture_for(path);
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
void gnuplot_quote(FILE *script, const char *text)
{
	char *printable = text_printable(text);

	fputc('\'', script);
	for (text = printable; *text; text++) {
		if (*text == '\'')
			fputs("\u2019", script);
		else
			fputc(*text == '\\' ? ' ' : *text, script);
	}
	fputc('\'', script);
	free(printable);
}

FILE *gnuplot_begin(const char *path, int width, int height)
{
	enum picture picture = picture_for(path);
	FILE *script = scratch_file();

	fputs("set encoding utf8\nset terminal ", script);
	if (picture == PICTURE_SVG)
		fprintf(script, "svg size %d,%d dynamic font 'sans-serif,13' background 'white'",
			width, height);
	else if (picture == PICTURE_PNG)
		fprintf(script, "pngcairo size %.0f,%.0f font 'sans,12'", width * PNG_SCALE,
			height * PNG_SCALE);
	else
		fprintf(script, "pdfcairo size %gin,%gin font 'sans,12'", width / PDF_PIXELS,
			height / PDF_PIXELS);
	fputs(" noenhanced\n", script);
	return script;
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

void gnuplot_finish(FILE *script, const char *path)
{
	FILE *picture = scratch_file();

	if (!run_gnuplot(script, picture))
		die("%s: gnuplot failed", path);
	save(path, picture);
	fclose(script);
	fclose(picture);
}
