// SPDX-License-Identifier: GPL-2.0
/* What the graph needs away from the data path. */
#include "lhpf/graph.h"

void lhpf_graph_init(struct lhpf_graph *g, struct lhpf_voq *voqs, unsigned int inputs,
		     unsigned int outputs)
{
	unsigned int port;

	memset(g, 0, sizeof(*g));
	g->voqs = voqs;
	g->ports[LHPF_IN] = inputs;
	g->ports[LHPF_OUT] = outputs;
	for (port = 0; port < LHPF_SET_BITS; port++) {
		g->scale[LHPF_IN][port] = 1;
		g->scale[LHPF_OUT][port] = 1;
	}
}

bool lhpf_next_edge(const struct lhpf_graph *g, struct lhpf_pair *pair)
{
	unsigned int in = pair->in, out;

	if (in != LHPF_NO_PORT) {
		out = lhpf_set_after(&g->peers[LHPF_IN][in], pair->out);
		if (out > pair->out) {
			pair->out = out;
			return true;
		}
	}
	if (!g->edges)
		return false;
	pair->in = lhpf_set_after(&g->busy[LHPF_IN], in);
	pair->out = lhpf_set_first(&g->peers[LHPF_IN][pair->in]);
	return in == LHPF_NO_PORT || pair->in > in;
}

void lhpf_graph_rescale(struct lhpf_graph *g, unsigned int side, unsigned int port, u32 scale)
{
	WRITE_ONCE(g->weight[side][port], lhpf_port_bytes(g, side, port) * scale);
	g->scale[side][port] = scale;
}

u64 lhpf_max_weight(const struct lhpf_graph *g, const struct lhpf_set *ports)
{
	unsigned int side, port;
	u64 weight = 0;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_for_each(port, &ports[side])
			weight = max(weight, (u64)READ_ONCE(g->weight[side][port]));
	}
	return weight;
}
