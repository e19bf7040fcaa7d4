// SPDX-License-Identifier: GPL-2.0
/*
 * A table of numbers can be a matrix, an edge list or a series. Where it can be
 * a matrix it is read as one, and a warning names the other reading.
 */
#include <stdlib.h>
#include <string.h>

#include "coflow.h"
#include "columns.h"
#include "edges.h"
#include "file.h"
#include "flat.h"
#include "frame.h"
#include "mtx.h"
#include "number.h"
#include "printed.h"
#include "sndlib.h"
#include "totals.h"
#include "xml.h"

const char *const file_format_names[FILE_FORMATS] = {
	[FILE_MATRIX] = "matrix", [FILE_EDGES] = "edges", [FILE_FLAT] = "flat", [FILE_MTX] = "mtx",
	[FILE_SNDLIB] = "sndlib", [FILE_TOTEM] = "totem", [FILE_COFLOW] = "coflow",
};

struct file {
	struct reading how;	/* with the format, once it is known */
	unsigned int count;	/* of its matrices */
	struct diag *diag;
};

enum file_format file_marked_format(const char *text, const struct reading *how)
{
	if (how->format)
		return how->format;
	if (how->one_coflow)
		return FILE_COFLOW;
	if (how->columns)
		return FILE_EDGES;
	if (mtx_recognise(text))
		return FILE_MTX;
	if (xml_recognise(text))
		return xml_recognise(text);
	if (sndlib_recognise(text))
		return FILE_SNDLIB;
	return trace_recognise(text) ? FILE_COFLOW : FILE_GUESS;
}

static bool read_grid(struct file *f, struct matrix *m, const struct grid *grid)
{
	bool guessed = !f->how.format;

	if (guessed && columns_recognise(grid))
		f->how.format = FILE_EDGES;
	else if (guessed)
		f->how.format = f->how.pick || flat_recognise(grid) ? FILE_FLAT : FILE_MATRIX;

	if (f->how.format == FILE_EDGES)
		return edges_read(m, grid, &f->how, f->diag);
	if (f->how.format == FILE_FLAT)
		return flat_read(m, grid, &f->how, &f->count, f->diag);
	if (!totals_read_table(m, grid, &f->how, f->diag))
		return false;
	if (guessed && flat_resembles(m))
		diag_warn(f->diag, "read as a matrix of %u x %u (--format matrix); if each line is a flattened matrix, give --format flat",
			  m->inputs, m->outputs);
	if (guessed && (edges_resemble(m) || columns_headed(grid)))
		diag_warn(f->diag, "read as a matrix of %u x %u (--format matrix); if it is an edge list, with a pair of hosts on each line, give --format edges",
			  m->inputs, m->outputs);
	return true;
}

static bool read_tabular(struct file *f, struct matrix *m, char *text)
{
	json_object *document = NULL;
	struct grid grid;
	bool ok = true;

	if (frame_recognise(text)) {
		document = frame_read(&grid, text, &f->how, f->diag);
		ok = document;
	} else {
		printed_unwrap(text);
		grid_split(&grid, text, '\0');
	}
	ok = ok && read_grid(f, m, &grid);
	if (!ok && document && *f->diag->error) {
		char *error = xformat("%s", f->diag->error);

		diag_fail(f->diag, "with the JSON laid out as a table, %s", error);
		free(error);
	}
	grid_free(&grid);
	json_object_put(document);
	return ok;
}

static bool read_demands(struct file *f, struct matrix *m, char *text)
{
	struct pairs *pairs = pairs_new();
	bool ok = f->how.format == FILE_SNDLIB && !xml_recognise(text) ?
		  sndlib_read(pairs, text, &f->how, f->diag) :
		  xml_read(pairs, text, f->how.format, &f->how, &f->count, f->diag);

	ok = ok && f->how.pick <= f->count && pairs_to_matrix(pairs, m, f->diag);
	pairs_free(pairs);
	return ok;
}

static bool read_coflow(struct file *f, struct matrix *m, char *text)
{
	size_t index = f->how.pick ? f->how.pick - 1 : 0;
	struct trace trace;
	bool ok;

	if (!trace_parse(&trace, text, f->how.unit, f->diag))
		return false;
	if (f->how.one_coflow) {
		while (index < trace.count && trace.coflows[index].id != f->how.coflow)
			index++;
		ok = index < trace.count || diag_fail(f->diag, "no coflow has the ID %u", f->how.coflow);
	} else if (!f->how.pick && trace.count > 1) {
		ok = diag_fail(f->diag, "this is a coflow trace of %zu matrices; give --coflow ID to pick one",
			       trace.count);
	} else {
		f->count = trace.count;
		ok = index < trace.count;
	}
	if (ok)
		trace_matrix(&trace, &trace.coflows[index], m);
	trace_free(&trace);
	return ok;
}

/* Comes after repeated pairs have added up, so that they are rounded once. */
static bool apply_unit(struct matrix *m, const struct reading *how, struct diag *diag)
{
	double most = how->rates ? MATRIX_MAX_RATE : MATRIX_MAX_COUNT;

	m->unit = how->unit;
	for (size_t i = 0; i < (size_t)m->inputs * m->outputs; i++) {
		if (how->unit > 0)
			m->cells[i] /= how->unit;
		if (!how->rates)
			m->cells[i] = number_round_up(m->cells[i]);
		if (!(m->cells[i] <= most))
			return diag_fail(diag, "from %.40s to %.40s: %g is more than the %.0f that a pair may have; give a larger --unit",
					 m->names[INPUTS][i / m->outputs],
					 m->names[OUTPUTS][i % m->outputs], m->cells[i], most);
	}
	return true;
}

static bool read_any(struct file *f, struct matrix *m, char *text)
{
	switch (f->how.format) {
	case FILE_MTX:
		return mtx_read(m, text, &f->how, f->diag);
	case FILE_SNDLIB:
	case FILE_TOTEM:
		return read_demands(f, m, text);
	case FILE_COFLOW:
		return read_coflow(f, m, text);
	default:
		return read_tabular(f, m, text);
	}
}

bool file_parse(struct matrix *m, char *text, const struct reading *how, struct diag *diag)
{
	struct file f = { .how = *how, .count = 1, .diag = diag };
	bool ok;

	*m = (struct matrix){ 0 };
	f.how.format = file_marked_format(text, how);
	ok = read_any(&f, m, text);
	if (!*diag->error && how->pick > f.count)
		ok = diag_fail(diag, "there is no matrix %u: the file holds %u", how->pick, f.count);
	if (ok && !how->pick && f.count > 1)
		diag_warn(diag, "this is the first of %u matrices; --matrix K picks another", f.count);
	if (ok && f.how.format != FILE_COFLOW)
		ok = apply_unit(m, how, diag);
	if (!ok)
		matrix_free(m);
	m->format = file_format_names[f.how.format];
	return ok;
}

void file_read(struct matrix *m, const char *path, char *text, const struct reading *how)
{
	struct diag diag = { 0 };

	if (!file_parse(m, text, how, &diag)) {
		if (m->format && m->format != file_format_names[FILE_MATRIX])
			die("%s, read as --format %s: %s", text_name(path), m->format, diag.error);
		die("%s: %s", text_name(path), diag.error);
	}
	for (unsigned int i = 0; i < diag.warning_count; i++)
		warning("%s: %s", text_name(path), diag.warnings[i]);
}

void file_load(struct matrix *m, const char *path, const struct reading *how)
{
	char *text = text_load(path);

	file_read(m, path, text, how);
	free(text);
}
