/* SPDX-License-Identifier: GPL-2.0 */
/* Greedy maximal matching: the longest VOQ first, or the least served. */
#ifndef LHPF_GMM_H
#define LHPF_GMM_H

#include "matching.h"

/* An edge's length, which is above 0. */
static __always_inline u32 lhpf_edge_length(const struct lhpf_graph *g,
					    struct lhpf_pair pair, bool fair)
{
	const struct lhpf_voq *voq = lhpf_voq(g, pair);

	return fair ? U16_MAX + 1 - voq->served : voq->bytes;
}

/* Finds @port's longest edge to a free peer. Returns its length, or 0. */
static inline u32 lhpf_longest_edge(const struct lhpf_matching *m,
				    const struct lhpf_graph *g,
				    unsigned int side, unsigned int port,
				    bool fair, unsigned int *best)
{
	unsigned int peer = m->mate[side][port];
	struct lhpf_set peers;
	u32 longest = 0, length;

	lhpf_set_and(&peers, &g->peers[side][port], &m->free[!side], true);
	while (lhpf_set_pop_after(&peers, &peer, true)) {
		length = lhpf_edge_length(g, lhpf_pair_of(side, port, peer), fair);
		if (length > longest) {
			longest = length;
			*best = peer;
		}
	}
	return longest;
}

/*
 * An edge that is the longest at both its ports is one that sorting would
 * take. So walk along ever longer edges to such a one, take it, and step back.
 * That needs a stack of ports where sorting needs an array of all edges. Even
 * places on the stack hold inputs, and odd places outputs.
 */
static inline void lhpf_policy_gmm(struct lhpf_matching *m,
				   const struct lhpf_graph *g, bool fair)
{
	unsigned int root = m->rotor[LHPF_IN], depth = 0, side, port, peer = 0;
	struct lhpf_pair last;
	struct lhpf_set roots;
	u32 longest;

	lhpf_set_copy(&roots, &m->free[LHPF_IN], true);
	for (;;) {
		if (!depth) {
			if (!lhpf_set_and(&roots, &roots, &m->free[LHPF_IN],
					  true))
				return;
			root = lhpf_set_after(&roots, root, true);
			m->queue[depth++] = root;
		}

		side = (depth - 1) % LHPF_SIDES;
		port = m->queue[depth - 1];
		longest = lhpf_longest_edge(m, g, side, port, fair, &peer);
		if (!longest) {
			/* Any other port has the edge that led to it. */
			lhpf_set_del(&roots, root, true);
			depth = 0;
			continue;
		}

		if (depth > 1) {
			last = lhpf_pair_of(side, port, m->queue[depth - 2]);
			if (lhpf_edge_length(g, last, fair) == longest) {
				lhpf_link(m, last, true);
				depth -= 2;
				continue;
			}
		}
		m->queue[depth++] = peer;
	}
}

#endif /* LHPF_GMM_H */
