/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The policies of Gupta, Sanghavi and Shroff, "Node Weighted Scheduling".
 * Each one repairs whatever matching it is given.
 */
#ifndef LHPF_NODE_WEIGHTED_H
#define LHPF_NODE_WEIGHTED_H

#include "paths.h"

/*
 * Maximum vertex weight: leaves no path from any unmatched port (lemma 6).
 * The inputs' pass reaches the greatest size. The outputs' pass then has only
 * absorbing paths to find, and these leave the same inputs matched.
 */
static __always_inline void lhpf_policy_mvm(struct lhpf_matching *m,
					    const struct lhpf_graph *g,
					    bool wide)
{
	lhpf_search_side(m, g, LHPF_IN, LHPF_AUGMENT | LHPF_ABSORB, wide);
	lhpf_search_side(m, g, LHPF_OUT, LHPF_ABSORB, wide);
}

/* Finds the heaviest unmatched port of @side. Returns its weight, or 0. */
static __always_inline u64 lhpf_heaviest_free(const struct lhpf_matching *m,
					      const struct lhpf_graph *g,
					      unsigned int side,
					      unsigned int *heaviest, bool wide)
{
	unsigned int port = m->rotor[side];
	struct lhpf_set todo;
	u64 weight = 0;

	lhpf_set_copy(&todo, &m->free[side], wide);
	while (lhpf_set_pop_after(&todo, &port, wide)) {
		if (g->weight[side][port] > weight) {
			weight = g->weight[side][port];
			*heaviest = port;
		}
	}
	return weight;
}

/*
 * Lazy heaviest port first: stops when a heaviest unmatched port has no path,
 * which proves the threshold to be the lowest (lemma 5). Roots come in order
 * of weight and only lighter ports give way, so no port is a root twice.
 */
static __always_inline void lhpf_policy_lhpf(struct lhpf_matching *m,
					     const struct lhpf_graph *g,
					     bool wide)
{
	const unsigned int kinds = LHPF_AUGMENT | LHPF_ABSORB;
	unsigned int in = 0, out = 0;
	struct lhpf_dead_end dead;
	u64 in_weight, out_weight;
	bool found;

	do {
		in_weight = lhpf_heaviest_free(m, g, LHPF_IN, &in, wide);
		out_weight = lhpf_heaviest_free(m, g, LHPF_OUT, &out, wide);
		lhpf_dead_end_init(&dead, wide);
		if (out_weight > in_weight)
			found = lhpf_search(m, g, LHPF_OUT, out, kinds, &dead,
					    wide);
		else
			found = in_weight &&
				lhpf_search(m, g, LHPF_IN, in, kinds, &dead,
					    wide);
	} while (found);
}

/*
 * Covers every port of the greatest weight. Each has a path (lemma 3), unless
 * its peers are stopped or out of budget, or ports differ in rate.
 */
static __always_inline void lhpf_policy_critical(struct lhpf_matching *m,
						 const struct lhpf_graph *g,
						 bool wide)
{
	u64 critical = lhpf_max_weight(g, m->live, wide);
	struct lhpf_dead_end dead;
	unsigned int side, root;
	struct lhpf_set roots;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_dead_end_init(&dead, wide);
		lhpf_set_copy(&roots, &m->free[side], wide);
		root = m->rotor[side];
		while (lhpf_set_pop_after(&roots, &root, wide)) {
			if (g->weight[side][root] == critical)
				lhpf_search(m, g, side, root,
					    LHPF_AUGMENT | LHPF_ABSORB, &dead,
					    wide);
		}
	}
}

#endif /* LHPF_NODE_WEIGHTED_H */
