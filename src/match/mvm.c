// SPDX-License-Identifier: GPL-2.0
/*
 * The paper's Maximum Vertex-weighted Matching (MVM): the greatest total weight
 * of matched ports. See its section 4, "LHPF Policies".
 */
#include "policies.h"

/*
 * No unmatched port is left with a path (lemma 6).
 *
 * The outputs' pass reaches the greatest size. The inputs' pass then has only
 * absorbing paths to find, and these leave the same outputs matched.
 * Outputs go first since fewer of them are busy as a rule, and a search from
 * the side with fewer free ports meets one on the other sooner.
 */
void lhpf_policy_mvm(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		     const struct lhpf_policy *policy __maybe_unused)
{
	struct lhpf_matching *m = &mr->matching;

	lhpf_grow_from_leaves(m, g);
	lhpf_search_side(m, g, LHPF_OUT, g->branching, LHPF_ANY_PATH, NULL);
	lhpf_search_side(m, g, LHPF_IN, g->branching, LHPF_ABSORB, NULL);
}
