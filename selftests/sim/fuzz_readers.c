// SPDX-License-Identifier: GPL-2.0
/* libFuzzer target: any bytes are either refused with a reason, or read as something valid. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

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

static void try_matrix(const char *text, const struct reading *how)
{
	char *copy = xformat("%s", text);
	struct diag diag = { 0 };
	struct matrix m;

	if (file_parse(&m, copy, how, &diag))
		check_matrix(&m, how->rates);
	else
		assert(diag.error[0]);
	free(copy);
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

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	/* The length picks the options, so that every input is a plain file. */
	struct reading chosen = {
		.rates = size % 2,
		.header = size % 3,
		.labels = size / 3 % 3,
		.decimal_mark = "\0.,"[size / 9 % 3],
		.totals = size / 27 % 3,
		.unit = size % 5 ? 0 : 0.5,
		.pick = size % 7 ? 0 : 2,
	};
	struct diag diag = { 0 };
	char *text = text_decode((const char *)data, size, &diag);

	if (!text) {
		assert(diag.error[0]);
		return 0;
	}
	try_matrix(text, &(struct reading){ 0 });
	try_matrix(text, &(struct reading){ .columns = size % 2 ? "src,dst" : "2,1,3" });
	for (; chosen.format < FILE_FORMATS; chosen.format++)
		try_matrix(text, &chosen);
	try_trace(text);
	free(text);
	return 0;
}
