// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "coflow.h"
#include "number.h"
#include "uapi/pkt_sched_lhpf.h"

#define MEGABYTE	0x1p20
#define MAX_COFLOWS	100000
#define MAX_TASKS	1000000		/* mappers or reducers of one coflow */
#define MAX_WHOLE	1e15		/* exact in a double */

struct cursor {
	char *text;		/* the lines still to come */
	char *fields;		/* the rest of this line */
	unsigned int line, column;
	struct diag *diag;
};

static bool next_line(struct cursor *at)
{
	while (at->text) {
		at->fields = text_trim(strsep(&at->text, "\n"));
		at->line++;
		at->column = 0;
		if (*at->fields && !text_is_comment(at->fields))
			return true;
	}
	return false;
}

/* Empty at the end of the line. */
static char *next_field(struct cursor *at)
{
	char *field = at->fields + strspn(at->fields, " \t");

	at->fields = field + strcspn(field, " \t");
	if (*at->fields)
		*at->fields++ = '\0';
	at->column++;
	return field;
}

static bool bad_field(const struct cursor *at, const char *field, const char *expected)
{
	if (!*field)
		return diag_fail(at->diag, "line %u, column %u: expected %s, but there is no more",
				 at->line, at->column, expected);
	return diag_fail(at->diag, "line %u, column %u: expected %s, not \"%.40s\"",
			 at->line, at->column, expected, field);
}

static bool parse_whole(const struct cursor *at, const char *field, const char *what,
			double least, double most, unsigned long *whole)
{
	char expected[DIAG_SIZE / 4];
	double value = strtod(field, NULL);

	if (*field && !field[strspn(field, "0123456789")] && value >= least && value <= most) {
		*whole = (unsigned long)value;
		return true;
	}
	snprintf(expected, sizeof(expected), "%s (%.0f to %.0f)", what, least, most);
	bad_field(at, field, expected);
	return false;
}

static bool read_whole(struct cursor *at, const char *what, double least, double most,
		       unsigned long *whole)
{
	return parse_whole(at, next_field(at), what, least, most, whole);
}

static bool read_line_end(struct cursor *at)
{
	const char *field = next_field(at);

	return !*field || *field == '#' || bad_field(at, field, "the end of the line");
}

static bool parse_amount(const struct cursor *at, const char *field, const char *what,
			 double *amount)
{
	if (!strpbrk(field, ",%/'") && number_parse(field, '.', amount) && *amount >= 0)
		return true;
	bad_field(at, field, what);
	return false;
}

static bool read_mappers(struct cursor *at, unsigned int ports, struct coflow *coflow)
{
	unsigned long count, port;

	if (!read_whole(at, "the number of mappers", 1, MAX_TASKS, &count))
		return false;
	for (; coflow->mappers < count; coflow->mappers++) {
		if (!read_whole(at, "a mapper's port", 0, ports - 1, &port))
			return false;
		coflow->mapper_at[port]++;
	}
	return true;
}

static bool read_reducers(struct cursor *at, unsigned int ports, double unit_mb,
			  struct coflow *coflow)
{
	unsigned long count, port;
	double megabytes;

	if (!read_whole(at, "the number of reducers", 1, MAX_TASKS, &count))
		return false;
	for (; coflow->reducers < count; coflow->reducers++) {
		char *field = next_field(at), *colon = strchr(field, ':');

		if (!colon)
			return bad_field(at, field, "a reducer as PORT:MEGABYTES");
		*colon = '\0';
		if (!parse_whole(at, field, "a reducer's port", 0, ports - 1, &port) ||
		    !parse_amount(at, colon + 1, "megabytes, such as 48.0", &megabytes))
			return false;
		coflow->packets_to[port] += number_round_up(megabytes / coflow->mappers / unit_mb);
		coflow->bytes_to[port] += megabytes * MEGABYTE / coflow->mappers;
		if (coflow->packets_to[port] * coflow->mappers > MATRIX_MAX_COUNT)
			return diag_fail(at->diag, "line %u, column %u: more than %.0f packets for one reducer; give a larger --unit",
					 at->line, at->column, MATRIX_MAX_COUNT);
	}
	return true;
}

static bool read_coflow(struct cursor *at, unsigned int ports, double unit_mb,
			struct coflow *coflow)
{
	coflow->mapper_at = xcalloc(ports, sizeof(*coflow->mapper_at));
	coflow->packets_to = xcalloc(ports, sizeof(*coflow->packets_to));
	coflow->bytes_to = xcalloc(ports, sizeof(*coflow->bytes_to));
	if (!read_whole(at, "a coflow's ID", 0, MAX_WHOLE, &coflow->id) ||
	    !parse_amount(at, next_field(at), "an arrival time", &coflow->arrival))
		return false;
	coflow->arrival = fmin(coflow->arrival, MAX_WHOLE) / 1000;
	return read_mappers(at, ports, coflow) &&
	       read_reducers(at, ports, unit_mb, coflow) && read_line_end(at);
}

/* ID ARRIVAL M MAPPER R stand before the first reducer. */
#define LEAST_FIELDS 5

static bool lists_reducers(const char *line)
{
	for (unsigned int fields = 0;; fields++) {
		const char *field = line + strspn(line, BLANKS);

		line = field + strspn(field, DIGITS ".");
		if (line == field || (*line != ' ' && *line != '\t'))
			return fields >= LEAST_FIELDS && line > field && *line == ':';
	}
}

static unsigned int ports_used(const struct coflow *coflow, unsigned int ports)
{
	while (!coflow->mapper_at[ports - 1] && coflow->packets_to[ports - 1] == 0)
		ports--;
	return ports;
}

/* Without its first line, a trace has as many ports as it uses. @at is on a coflow. */
static bool read_headless(struct cursor *at, struct trace *trace, double unit_mb)
{
	do {
		struct coflow *coflow;

		if (trace->count == MAX_COFLOWS)
			return diag_fail(at->diag, "line %u: the limit is %d coflows", at->line, MAX_COFLOWS);
		trace->coflows = xresize(trace->coflows, trace->count + 1, sizeof(*coflow));
		coflow = memset(&trace->coflows[trace->count++], 0, sizeof(*coflow));
		if (!read_coflow(at, TC_LHPF_MAX_PORTS, unit_mb, coflow))
			return false;
		trace->ports = MAX(trace->ports, ports_used(coflow, TC_LHPF_MAX_PORTS));
	} while (next_line(at));
	return true;
}

static bool read_trace(struct cursor *at, struct trace *trace, double unit_mb)
{
	unsigned long ports, promised;

	if (!next_line(at))
		return diag_fail(at->diag, "no trace here: expected a first line \"PORTS COFLOWS\"");
	if (lists_reducers(at->fields))
		return read_headless(at, trace, unit_mb);
	if (!read_whole(at, "the number of ports", 1, TC_LHPF_MAX_PORTS, &ports) ||
	    !read_whole(at, "the number of coflows", 1, MAX_COFLOWS, &promised) ||
	    !read_line_end(at))
		return false;
	trace->ports = ports;
	trace->coflows = xcalloc(promised, sizeof(*trace->coflows));
	while (next_line(at)) {
		if (trace->count == promised)
			return diag_fail(at->diag, "line %u: the first line promises only %lu coflows",
					 at->line, promised);
		if (!read_coflow(at, trace->ports, unit_mb, &trace->coflows[trace->count++]))
			return false;
	}
	return trace->count == promised ||
	       diag_fail(at->diag, "the first line promises %lu coflows, but %zu follow",
			 promised, trace->count);
}

bool trace_parse(struct trace *trace, char *text, double unit, struct diag *diag)
{
	struct cursor at = { .diag = diag };

	at.text = text;
	*trace = (struct trace){ .unit = unit > 0 ? unit : COFLOW_UNIT };
	if (read_trace(&at, trace, trace->unit / MEGABYTE))
		return true;
	trace_free(trace);
	return false;
}

bool trace_recognise(const char *text)
{
	for (const char *line = text; *line; line += *line == '\n') {
		if (lists_reducers(line))
			return true;
		line = strchrnul(line, '\n');
	}
	return false;
}

void trace_free(struct trace *trace)
{
	for (size_t i = 0; i < trace->count; i++) {
		free(trace->coflows[i].mapper_at);
		free(trace->coflows[i].packets_to);
		free(trace->coflows[i].bytes_to);
	}
	free(trace->coflows);
}

void trace_matrix(const struct trace *trace, const struct coflow *coflow, struct matrix *m)
{
	matrix_init(m, trace->ports, trace->ports);
	m->format = "coflow";
	m->unit = trace->unit;
	for (unsigned int input = 0; input < trace->ports; input++)
		for (unsigned int output = 0; output < trace->ports; output++)
			*matrix_cell(m, input, output) =
				coflow->mapper_at[input] * coflow->packets_to[output];
}

void trace_flows(const struct trace *trace, size_t first, size_t count, struct flow_list *list)
{
	list->timed = true;
	list->coflow_ids = xcalloc(count, sizeof(*list->coflow_ids));
	for (const struct coflow *c = &trace->coflows[first]; count--; c++) {
		struct flow flow = { .coflow = list->coflows, .start = c->arrival };

		list->coflow_ids[list->coflows++] = c->id;
		for (unsigned int input = 0; input < trace->ports; input++) {
			for (unsigned int output = 0; c->mapper_at[input] && output < trace->ports; output++) {
				flow.port[INPUTS] = input;
				flow.port[OUTPUTS] = output;
				flow.amount = c->mapper_at[input] * c->bytes_to[output];
				if (flow.amount > 0)
					flows_add(list, flow);
			}
		}
	}
}
