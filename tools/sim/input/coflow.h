/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Traces in the Coflow-Benchmark format: "PORTS COFLOWS", then for each coflow
 * a line "ID ARRIVAL_MS M MAPPER... R REDUCER:MEGABYTES...", ports from 0.
 * The first line may be missing.
 */
#ifndef SIM_COFLOW_H
#define SIM_COFLOW_H

#include "../model/flows.h"
#include "text.h"

#define COFLOW_UNIT 0x1p20	/* bytes in a packet, unless the user says */

struct coflow {
	unsigned long id;
	double arrival;			/* seconds */
	unsigned int mappers, reducers;
	unsigned int *mapper_at;	/* for each port, the mappers on it */
	double *packets_to;		/* for each port, packets from each mapper */
	double *bytes_to;		/* the same before rounding */
};

struct trace {
	unsigned int ports;
	double unit;		/* bytes in a packet */
	size_t count;
	struct coflow *coflows;
};

/* Whether a line has numbers up to a "PORT:", as no matrix does. */
bool trace_recognise(const char *text);

/*
 * A reducer's megabytes are split evenly over the mappers, and each share is
 * rounded up to whole packets of @unit bytes; with 0, of a megabyte. Cuts up
 * @text. On failure there is nothing to free.
 */
bool trace_parse(struct trace *trace, char *text, double unit, struct diag *diag);
void trace_free(struct trace *trace);

void trace_matrix(const struct trace *trace, const struct coflow *coflow, struct matrix *m);
/* Adds a flow, of bytes, for each pair of @count coflows from @first on. */
void trace_flows(const struct trace *trace, size_t first, size_t count, struct flow_list *list);

#endif /* SIM_COFLOW_H */
