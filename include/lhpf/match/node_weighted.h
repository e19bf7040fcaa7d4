/* SPDX-License-Identifier: GPL-2.0 */
/* The policies of Gupta, Sanghavi and Shroff, "Node Weighted Scheduling". */
#ifndef LHPF_NODE_WEIGHTED_H
#define LHPF_NODE_WEIGHTED_H

#include "grow.h"
#include "leaves.h"
#include "paths.h"

/*
 * Turns a matching of pins alone into a maximal one in which no leaf has a
 * path. Returns a weight that every matching's threshold is above, or 0.
 */
static __always_inline u64 lhpf_grow_from_leaves(struct lhpf_matching *m,
						 const struct lhpf_graph *g,
						 bool wide)
{
	u64 input = lhpf_match_leaves(m, g, LHPF_IN, wide);
	u64 output = lhpf_match_leaves(m, g, LHPF_OUT, wide);

	lhpf_grow(m, g, g->branching, wide);
	return max(input, output);
}

/*
 * Maximum vertex weight: no unmatched port is left with a path (lemma 6). It
 * goes on from lhpf_grow_from_leaves().
 *
 * The outputs' pass reaches the greatest size. The inputs' pass then has only
 * absorbing paths to find, and these leave the same outputs matched.
 * Outputs go first since fewer of them are busy as a rule, and a search from
 * the side with fewer free ports meets one on the other sooner.
 */
static __always_inline void lhpf_policy_mvm(struct lhpf_matching *m,
					    const struct lhpf_graph *g,
					    bool wide)
{
	lhpf_search_side(m, g, LHPF_OUT, g->branching, LHPF_ANY_PATH, NULL, wide);
	lhpf_search_side(m, g, LHPF_IN, g->branching, LHPF_ABSORB, NULL, wide);
}

/* The rank of the heaviest unmatched port of @side, or 0 if there is none. */
static __always_inline u64 lhpf_heaviest_free(const struct lhpf_matching *m,
					      const struct lhpf_graph *g,
					      unsigned int side, bool wide)
{
	unsigned int port;
	u64 rank = 0;

	lhpf_set_for_each(port, &m->free[side], wide)
		rank = max(rank, lhpf_rank(m, g, side, port));
	return rank;
}

/*
 * Lazy heaviest port first: stops when a heaviest unmatched port has no path,
 * which proves the threshold to be the lowest (lemma 5). Roots come in order
 * of weight and only lighter ports give way, so no port is a root twice.
 */
static __always_inline void lhpf_policy_lhpf_lazy(struct lhpf_matching *m,
						  const struct lhpf_graph *g,
						  bool wide)
{
	u64 input, output, rank, cutoff = 0, left_out;
	struct lhpf_dead_end dead;
	unsigned int side;

	for (;;) {
		input = lhpf_heaviest_free(m, g, LHPF_IN, wide);
		output = lhpf_heaviest_free(m, g, LHPF_OUT, wide);
		side = output > input ? LHPF_OUT : LHPF_IN;
		rank = max(input, output);
		if (lhpf_rank_weight(rank) <= cutoff)
			return;

		lhpf_dead_end_init(&dead, wide);
		left_out = lhpf_search(m, g, side, lhpf_rank_port(m, side, rank),
				       LHPF_ANY_PATH, &dead, wide);
		cutoff = max(cutoff, left_out);
	}
}

/*
 * Reaches the same condition without looking for the heaviest port each time.
 * It may match ports below the threshold on the way, which only lazy forbids.
 * It goes on from lhpf_grow_from_leaves(), which gave @cutoff.
 */
static __always_inline void lhpf_policy_lhpf(struct lhpf_matching *m,
					     const struct lhpf_graph *g,
					     u64 cutoff, bool wide)
{
	lhpf_search_side(m, g, LHPF_OUT, g->branching, LHPF_ANY_PATH, &cutoff,
			 wide);
	lhpf_search_side(m, g, LHPF_IN, g->branching, LHPF_ANY_PATH, &cutoff,
			 wide);
}

/* The same from a start with edges, where a leaf may have a path too. */
static __always_inline void lhpf_policy_lhpf_repair(struct lhpf_matching *m,
						    const struct lhpf_graph *g,
						    bool wide)
{
	unsigned int side;
	u64 cutoff = 0;

	lhpf_grow(m, g, m->open, wide);
	for (side = 0; side < LHPF_SIDES; side++)
		lhpf_search_side(m, g, side, m->open, LHPF_ANY_PATH, &cutoff,
				 wide);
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
				lhpf_search(m, g, side, root, LHPF_ANY_PATH,
					    &dead, wide);
		}
	}
}

#endif /* LHPF_NODE_WEIGHTED_H */
