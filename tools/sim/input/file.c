// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "coflow.h"
#include "columns.h"
#include "conversations.h"
#include "doubt.h"
#include "edges.h"
#include "file.h"
#include "flat.h"
#include "flowfile.h"
#include "foreign.h"
#include "frame.h"
#include "mtx.h"
#include "number.h"
#include "printed.h"
#include "sndlib.h"
#include "totals.h"
#include "uapi/pkt_sched_lhpf.h"
#include "xml.h"

const char *const file_format_names[FILE_FORMATS] = {
	[FILE_MATRIX] = "matrix", [FILE_EDGES] = "edges", [FILE_FLAT] = "flat", [FILE_MTX] = "mtx",
	[FILE_SNDLIB] = "sndlib", [FILE_TOTEM] = "totem", [FILE_COFLOW] = "coflow",
	[FILE_HPCC] = "hpcc", [FILE_HTSIM] = "htsim", [FILE_CONVERSATIONS] = "conversations",
	[FILE_CAPTURE] = "capture", [FILE_ARRIVALS] = "arrivals",
};

struct file {
	struct reading how;	/* with the format, once it is known */
	unsigned int count;	/* of its matrices */
	struct flow_list list;	/* stays empty for a format that holds a matrix */
	struct pairs *pairs;
	struct diag *diag;
};

enum file_format file_marked_format(const struct source *source, const struct reading *how)
{
	const char *text = source->text;

	if (!text)
		return source->format;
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

static enum file_format guess_format(const struct grid *grid, const struct reading *how)
{
	if (htsim_recognise(grid))
		return FILE_HTSIM;
	if (conversations_recognise(grid))
		return FILE_CONVERSATIONS;
	if (hpcc_recognise(grid))
		return FILE_HPCC;
	if (columns_recognise(grid))
		return FILE_EDGES;
	return how->pick || flat_recognise(grid) ? FILE_FLAT : FILE_MATRIX;
}

/* A replay of a list that was taken for a matrix would be of no use at all. */
static bool voice_doubt(struct file *f, const struct matrix *m, const struct grid *grid)
{
	char *others = doubt_matrix(m, grid);

	if (others && f->how.timed)
		diag_fail(f->diag, "if this is a matrix of %u x %u, give --format matrix; %s", m->inputs,
			  m->outputs, others);
	else if (others)
		diag_warn(f->diag, "read as a matrix of %u x %u (--format matrix); %s", m->inputs,
			  m->outputs, others);
	free(others);
	return !*f->diag->error;
}

static bool read_grid(struct file *f, struct matrix *m, const struct grid *grid)
{
	static bool (*const lists[FILE_FORMATS])(struct pairs *, const struct grid *,
						 const struct reading *, struct diag *) = {
		[FILE_EDGES] = edges_read, [FILE_HPCC] = hpcc_read, [FILE_HTSIM] = htsim_read,
		[FILE_CONVERSATIONS] = conversations_read,
	};
	bool guessed = !f->how.format;

	if (guessed && !foreign_check_grid(grid, f->diag))
		return false;
	if (guessed)
		f->how.format = guess_format(grid, &f->how);
	if (lists[f->how.format])
		return lists[f->how.format](f->pairs, grid, &f->how, f->diag) &&
		       pairs_to_matrix(f->pairs, f->how.hosts, m, f->diag);
	if (f->how.format == FILE_FLAT)
		return flat_read(m, grid, &f->how, &f->count, f->diag);
	return totals_read_table(m, grid, &f->how, f->diag) && (!guessed || voice_doubt(f, m, grid));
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
	bool ok = f->how.format == FILE_SNDLIB && !xml_recognise(text) ?
		  sndlib_read(f->pairs, text, &f->how, f->diag) :
		  xml_read(f->pairs, text, f->how.format, &f->how, &f->count, f->diag);

	return ok && f->how.pick <= f->count && pairs_to_matrix(f->pairs, f->how.hosts, m, f->diag);
}

static bool read_coflow(struct file *f, struct matrix *m, char *text)
{
	size_t index = f->how.pick ? f->how.pick - 1 : 0;
	bool whole = !f->how.pick && !f->how.one_coflow;
	struct trace trace;
	bool ok;

	if (!trace_parse(&trace, text, f->how.unit, f->diag))
		return false;
	if (f->how.one_coflow) {
		while (index < trace.count && trace.coflows[index].id != f->how.coflow)
			index++;
		ok = index < trace.count || diag_fail(f->diag, "no coflow has the ID %u", f->how.coflow);
	} else if (whole && trace.count > 1 && !f->how.timed) {
		ok = diag_fail(f->diag, "this is a coflow trace of %zu matrices; give --coflow ID to pick one",
			       trace.count);
	} else {
		f->count = whole ? 1 : trace.count;
		ok = index < trace.count;
	}
	if (ok)
		trace_matrix(&trace, &trace.coflows[index], m);
	if (ok && f->how.timed)
		trace_flows(&trace, index, whole ? trace.count : 1, &f->list);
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

static bool read_recording(struct file *f, struct matrix *m, struct recording *r, bool guessed)
{
	if (!recording_read(r, f->pairs, m, &f->how, f->diag))
		return false;
	if (guessed && f->how.format == FILE_ARRIVALS && !f->how.timed && r->packets <= TC_LHPF_MAX_PORTS)
		diag_warn(f->diag, "read as lines of slot, input, output and bytes (--format arrivals); if it is a matrix, give --format matrix");
	return true;
}

static bool read_any(struct file *f, struct matrix *m, struct source *source, bool guessed)
{
	if (f->how.filter && f->how.format != FILE_CAPTURE)
		return diag_fail(f->diag, "--filter applies only to a capture");
	if (!source->text)
		return read_recording(f, m, &source->recording, guessed);
	switch (f->how.format) {
	case FILE_MTX:
		return mtx_read(m, source->text, &f->how, f->diag);
	case FILE_SNDLIB:
	case FILE_TOTEM:
		return read_demands(f, m, source->text);
	case FILE_COFLOW:
		return read_coflow(f, m, source->text);
	default:
		return read_tabular(f, m, source->text);
	}
}

bool file_parse(struct matrix *m, struct flow_list *flows, struct source *source,
		const struct reading *how, struct diag *diag)
{
	struct file f = { .how = *how, .count = 1, .diag = diag };
	bool ok;

	*m = (struct matrix){ 0 };
	f.how.format = file_marked_format(source, how);
	f.pairs = pairs_new(&f.list);
	ok = read_any(&f, m, source, !how->format);
	if (ok && how->hosts && !pairs_hosts(f.pairs))
		ok = diag_fail(diag, "--hosts applies only to a capture, or a list that names its hosts");
	pairs_free(f.pairs);
	if (!*diag->error && how->pick > f.count)
		ok = diag_fail(diag, "there is no matrix %u: the file holds %u", how->pick, f.count);
	if (ok && !how->pick && f.count > 1)
		diag_warn(diag, "this is the first of %u matrices; --matrix K picks another", f.count);
	if (ok && !flows && f.how.format != FILE_COFLOW)
		ok = apply_unit(m, how, diag);
	if (ok && flows && !f.list.count && !f.list.coflows)
		flows_add_cells(&f.list, m, (struct flow){ 0 });
	if (ok && flows)
		*flows = f.list;
	else
		flows_free(&f.list);
	if (!ok)
		matrix_free(m);
	m->format = file_format_names[f.how.format];
	return ok;
}

void file_read(struct matrix *m, struct flow_list *flows, const char *path, struct source *source,
	       const struct reading *how)
{
	struct diag diag = { 0 };

	if (!file_parse(m, flows, source, how, &diag)) {
		if (m->format && m->format != file_format_names[FILE_MATRIX])
			die("%s, read as --format %s: %s", text_name(path), m->format, diag.error);
		die("%s: %s", text_name(path), diag.error);
	}
	for (unsigned int i = 0; i < diag.warning_count; i++)
		warning("%s: %s", text_name(path), diag.warnings[i]);
}

void file_load(struct matrix *m, const char *path, const struct reading *how)
{
	struct source source;

	source_load(&source, path, how);
	file_read(m, NULL, path, &source, how);
	source_free(&source);
}
