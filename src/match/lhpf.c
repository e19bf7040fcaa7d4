// SPDX-License-Identifier: GPL-2.0
/*
 * The paper's Lazy Heaviest Port First (LHPF): the lowest threshold, which is the
 * weight from which every port is matched. See its section 4, "LHPF Policies".
 */
#include "policies.h"

/* The rank of the heaviest unmatched port of @side, or 0 if there is none. */
static __always_inline u64 lhpf_heaviest_free(const struct lhpf_matching *m,
					      const struct lhpf_graph *g, unsigned int side,
					      bool wide)
{
	unsigned int port;
	u64 rank = 0;

	lhpf_mset_for_each(port, &m->free[side], wide)
		rank = max(rank, lhpf_rank(m, g, side, port));
	return rank;
}

static inline bool lhpf_still_free(const struct lhpf_matching *m, unsigned int side, u64 rank,
				   bool wide)
{
	return lhpf_mset_has(&m->free[side], lhpf_rank_port(m, side, rank), wide);
}

/*
 * The "Procedure for LHPF", step for step. It stops when a heaviest unmatched
 * port has no path, which proves the threshold to be the lowest (lemma 5). Roots
 * come in order of weight and only lighter ports give way, so no port is a root
 * twice.
 */
static __always_inline void lhpf_repair_lazily(struct lhpf_matching *m, const struct lhpf_graph *g,
					       bool wide)
{
	u64 input = lhpf_heaviest_free(m, g, LHPF_IN, wide);
	u64 output = lhpf_heaviest_free(m, g, LHPF_OUT, wide);
	u64 rank, cutoff = 0, left_out;
	struct lhpf_dead_end dead;
	unsigned int side;

	for (;;) {
		side = output > input ? LHPF_OUT : LHPF_IN;
		rank = max(input, output);
		if (lhpf_rank_weight(rank) <= cutoff)
			return;

		lhpf_dead_end_init(&dead, wide);
		left_out = lhpf_search(m, g, side, lhpf_rank_port(m, side, rank), &dead);
		cutoff = max(cutoff, left_out);

		/* The other side can only have lost a free port. */
		if (side == LHPF_IN || !lhpf_still_free(m, LHPF_IN, input, wide))
			input = lhpf_heaviest_free(m, g, LHPF_IN, wide);
		if (side == LHPF_OUT || !lhpf_still_free(m, LHPF_OUT, output, wide))
			output = lhpf_heaviest_free(m, g, LHPF_OUT, wide);
	}
}

/*
 * Reaches the same condition without looking for the heaviest port each time.
 * It may match ports below the threshold on the way, which only lazy forbids.
 */
static void lhpf_match_from_empty(struct lhpf_matching *m, const struct lhpf_graph *g)
{
	u64 cutoff = lhpf_grow_from_leaves(m, g);

	lhpf_search_side(m, g, LHPF_OUT, g->branching, LHPF_ANY_PATH, &cutoff);
	lhpf_search_side(m, g, LHPF_IN, g->branching, LHPF_ANY_PATH, &cutoff);
}

/* The same from a start with edges, where a leaf may have a path too. */
static void lhpf_repair(struct lhpf_matching *m, const struct lhpf_graph *g)
{
	u64 cutoff = 0;

	lhpf_grow(m, g, m->open);
	lhpf_search_side(m, g, LHPF_IN, m->open, LHPF_ANY_PATH, &cutoff);
	lhpf_search_side(m, g, LHPF_OUT, m->open, LHPF_ANY_PATH, &cutoff);
}

void lhpf_policy_lhpf(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		      const struct lhpf_policy *policy)
{
	struct lhpf_matching *m = &mr->matching;

	if (policy->start == TC_LHPF_START_EMPTY && !policy->lazy) {
		lhpf_observe_start(m);
		lhpf_match_from_empty(m, g);
		return;
	}
	lhpf_add_start(mr, g, policy);
	if (!policy->lazy)
		lhpf_repair(m, g);
	else if (m->wide)
		lhpf_repair_lazily(m, g, true);
	else
		lhpf_repair_lazily(m, g, false);
}
