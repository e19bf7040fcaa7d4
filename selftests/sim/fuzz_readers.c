// SPDX-License-Identifier: GPL-2.0
/* libFuzzer target: any bytes are either refused with a reason, or read as something valid. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "../../tools/sim/input/cdf.h"
#include "../../tools/sim/input/coflow.h"
#include "../../tools/sim/input/file.h"
#include "uapi/pkt_sched_lhpf.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_matrix(struct matrix *m, bool rates)
{
	assert(m->inputs >= 1 && m->inputs <= TC_LHPF_MAX_PORTS);
	assert(m->outputs >= 1 && m->outputs <= TC_LHPF_MAX_PORTS);
	for (size_t i = 0; i < (size_t)m->inputs * m->outputs; i++) {
		assert(m->cells[i] >= 0);
		assert(m->cells[i] <= (rates ? MATRIX_MAX_RATE : MATRIX_MAX_COUNT));
		assert(rates || m->cells[i] == floor(m->cells[i]));
	}
	for (enum side side = INPUTS; side < SIDES; side++)
		for (unsigned int port = 0; port < matrix_ports(m, side); port++)
			assert(*m->names[side][port] && !strpbrk(m->names[side][port], "\n\033"));
	assert(m->format);
	matrix_free(m);
}

static void check_flows(struct flow_list *list, const struct matrix *m)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct flow *flow = &list->flows[i];

		assert(flow->port[INPUTS] < m->inputs && flow->port[OUTPUTS] < m->outputs);
		assert(flow->amount >= 0 && isfinite(flow->amount) && isfinite(flow->start));
		assert(!list->coflows || flow->coflow < list->coflows);
	}
}

/* A second pass must find the very packets that the first one counted. */
static void check_feed(const struct recording *recording, struct flow_list *list)
{
	struct feed *feed = recording_feed(recording);
	struct fed_packet packet;
	double time = 0;

	for (; feed->next(feed, &packet); time = packet.time) {
		assert(packet.flow < list->count && packet.time >= time);
		assert(packet.time >= list->flows[packet.flow].start);
		list->flows[packet.flow].amount -= packet.bytes;
	}
	feed->close(feed);
	for (size_t i = 0; i < list->count; i++)
		assert(list->flows[i].amount == 0);
}

static void try_file(const uint8_t *data, size_t size, const struct reading *how)
{
	struct diag diag = { 0 };
	struct flow_list list;
	struct source source;
	struct matrix m;

	if (!source_take(&source, (const char *)data, size, how, &diag)) {
		assert(diag.error[0]);
		return;
	}
	if (!file_parse(&m, how->timed ? &list : NULL, &source, how, &diag)) {
		assert(diag.error[0]);
	} else if (how->timed) {
		check_flows(&list, &m);
		if (!source.text)
			check_feed(&source.recording, &list);
		flows_free(&list);
		matrix_free(&m);
	} else {
		check_matrix(&m, how->rates);
	}
	source_free(&source);
}

static void try_trace(char *text)
{
	struct diag diag = { 0 };
	struct trace trace;
	struct matrix m;

	if (!trace_parse(&trace, text, 1 << 18, &diag)) {
		assert(diag.error[0]);
		return;
	}
	for (size_t i = 0; i < trace.count; i++) {
		trace_matrix(&trace, &trace.coflows[i], &m);
		check_matrix(&m, false);
	}
	trace_free(&trace);
}

static void try_sizes(char *text)
{
	struct diag diag = { 0 };
	struct size_cdf cdf;
	struct grid grid;

	grid_split(&grid, text, '\0');
	if (cdf_read(&cdf, &grid, '\0', &diag))
		assert(cdf.points->bytes >= 1 && cdf.points[cdf.count - 1].probability == 1);
	else
		assert(diag.error[0]);
	free(cdf.points);
	grid_free(&grid);
	free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* The length picks the options, so that every input is a plain file. */
	struct reading chosen = {
		.rates = size % 2,
		.timed = size % 4 == 1,
		.header = size % 3,
		.labels = size / 3 % 3,
		.decimal_mark = "\0.,"[size / 9 % 3],
		.totals = size / 27 % 3,
		.unit = size % 5 ? 0 : 0.5,
		.pick = size % 7 ? 0 : 2,
	};
	struct diag diag = { 0 };
	char *text = text_decode((const char *)data, size, &diag);

	try_file(data, size, &(struct reading){ 0 });
	try_file(data, size, &(struct reading){ .rates = true, .timed = true, .hosts = size % 2 * 2 });
	try_file(data, size, &(struct reading){ .columns = size % 2 ? "src,dst" : "2,1,3" });
	try_file(data, size, &(struct reading){ .rates = true, .timed = true, .columns = "1,2,3,4" });
	for (; chosen.format < FILE_FORMATS; chosen.format++)
		try_file(data, size, &chosen);
	if (text) {
		try_sizes(xformat("%s", text));
		try_trace(text);
	}
	free(text);
	return 0;
}
