// SPDX-License-Identifier: GPL-2.0
/* Baseline: Greedy Maximal Matching (GMM), longest VOQ first. */
#include "../policies.h"

/* Finds @port's longest VOQ to a free peer. Returns its bytes, or 0. */
static u32 lhpf_longest_edge(const struct lhpf_matching *m, const struct lhpf_graph *g,
			     unsigned int side, unsigned int port, unsigned int *best)
{
	const struct lhpf_voq *first = lhpf_voq(g, lhpf_pair_of(side, port, 0));
	size_t stride = side == LHPF_IN ? 1 : g->ports[LHPF_OUT];
	unsigned int peer = m->mate[side][port];
	struct lhpf_set peers;
	u32 longest = 0, bytes;

	lhpf_set_and(&peers, &g->peers[side][port], &m->free[!side]);
	while (lhpf_set_pop_after(&peers, &peer)) {
		bytes = first[peer * stride].bytes;
		if (bytes > longest) {
			longest = bytes;
			*best = peer;
		}
	}
	return longest;
}

/*
 * An edge that is the longest at both its ports is one that sorting would
 * take. So walk along ever longer edges to such a one, take it, and step back.
 * That needs a stack of ports where sorting needs an array of all edges. Even
 * depths of the stack hold inputs, and odd depths outputs.
 */
void lhpf_policy_gmm(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		     const struct lhpf_policy *policy __maybe_unused)
{
	struct lhpf_matching *m = &mr->matching;
	unsigned int root = m->rotor[LHPF_IN], depth = 0, side, port, peer = 0;
	struct lhpf_pair last;
	struct lhpf_set roots;
	u32 longest;

	lhpf_set_copy(&roots, &m->free[LHPF_IN]);
	for (;;) {
		if (!depth) {
			if (!lhpf_set_and(&roots, &roots, &m->free[LHPF_IN]))
				return;
			root = lhpf_set_after(&roots, root);
			m->queue[depth++] = root;
		}

		side = (depth - 1) % LHPF_SIDES;
		port = m->queue[depth - 1];
		longest = lhpf_longest_edge(m, g, side, port, &peer);
		if (!longest) {
			/* Any other port has the edge that led to it. */
			lhpf_set_del(&roots, root);
			depth = 0;
			continue;
		}

		if (depth > 1) {
			last = lhpf_pair_of(side, port, m->queue[depth - 2]);
			if (lhpf_voq(g, last)->bytes == longest) {
				lhpf_add_pair(m, last);
				depth -= 2;
				continue;
			}
		}
		m->queue[depth++] = peer;
	}
}
