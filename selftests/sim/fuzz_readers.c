// SPDX-License-Identifier: GPL-2.0
/* libFuzzer target: any bytes are either refused with a reason, or read as something valid. */
#include <assert.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

#include "../../tools/sim/coflow.h"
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
	matrix_free(m);
}

static void try_matrix(const char *text, const struct matrix_format *format)
{
	char *copy = xformat("%s", text);
	struct diag diag = { 0 };
	struct matrix m;

	if (matrix_parse(&m, copy, format, &diag))
		check_matrix(&m, format->rates);
	else
		assert(diag.error[0]);
	free(copy);
}

static void try_trace(char *text)
{
	struct diag diag = { 0 };
	struct trace trace;
	struct matrix m;

	if (!trace_parse(&trace, text, 0.25, &diag)) {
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
	struct matrix_format chosen = {
		.rates = true,
		.header = size % 3,
		.labels = size / 3 % 3,
		.decimal_mark = "\0.,"[size / 9 % 3],
	};
	struct diag diag = { 0 };
	char *text = text_decode((const char *)data, size, &diag);

	if (!text) {
		assert(diag.error[0]);
		return 0;
	}
	try_matrix(text, &(struct matrix_format){ 0 });
	try_matrix(text, &chosen);
	trace_recognise(text);
	try_trace(text);
	free(text);
	return 0;
}
