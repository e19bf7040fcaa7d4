// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "../util.h"
#include "flows.h"

struct flow *flows_add(struct flow_list *list, struct flow flow)
{
	if (list->count == list->room) {
		list->room += list->room / 2 + 1;
		list->flows = xresize(list->flows, list->room, sizeof(flow));
	}
	list->flows[list->count] = flow;
	return &list->flows[list->count++];
}

void flows_free(struct flow_list *list)
{
	free(list->flows);
	free(list->coflow_ids);
	*list = (struct flow_list){ 0 };
}

void flows_sum(const struct flow_list *list, struct matrix *m)
{
	for (size_t i = 0; i < list->count; i++) {
		const struct flow *flow = &list->flows[i];

		*matrix_cell(m, flow->port[INPUTS], flow->port[OUTPUTS]) += flow->amount;
	}
}

void flows_add_cells(struct flow_list *list, const struct matrix *m, struct flow model)
{
	for (size_t i = 0; i < (size_t)m->inputs * m->outputs; i++) {
		model.port[INPUTS] = i / m->outputs;
		model.port[OUTPUTS] = i % m->outputs;
		model.amount = m->cells[i];
		if (model.amount > 0)
			flows_add(list, model);
	}
}
