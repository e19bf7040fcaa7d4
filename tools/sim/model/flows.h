/* SPDX-License-Identifier: GPL-2.0 */
/* Traffic as a list: who sends how much to whom, and from when. */
#ifndef SIM_FLOWS_H
#define SIM_FLOWS_H

#include <stdint.h>

#include "matrix.h"

struct flow {
	uint32_t port[SIDES];	/* from 0 */
	uint32_t coflow;	/* an index into its list's IDs, if that has any */
	double amount;
	double start;		/* seconds; in a list of arrivals, slots */
};

/* Starts as zeros. */
struct flow_list {
	struct flow *flows;
	size_t count, room;
	unsigned long *coflow_ids;
	size_t coflows;		/* the flows of each stand together, and start together */
	bool timed;		/* the file gave the starts */
	bool in_packets;	/* the amounts are no bytes */
};

/* The result is valid until the next call. */
struct flow *flows_add(struct flow_list *list, struct flow flow);
void flows_free(struct flow_list *list);

/* Adds each flow's amount to its cell of @m. */
void flows_sum(const struct flow_list *list, struct matrix *m);
/* Adds a flow like @model for each cell that is not 0. */
void flows_add_cells(struct flow_list *list, const struct matrix *m, struct flow model);

#endif /* SIM_FLOWS_H */
