/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The paper's Maximum Vertex-weighted Matching (MVM): the greatest total weight
 * of matched ports. See its section 4, "LHPF Policies".
 */
#ifndef LHPF_MVM_H
#define LHPF_MVM_H

#include "leaves.h"
#include "paths.h"

/*
 * No unmatched port is left with a path (lemma 6). It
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

#endif /* LHPF_MVM_H */
