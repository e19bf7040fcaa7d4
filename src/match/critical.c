// SPDX-License-Identifier: GPL-2.0
/*
 * The paper's Critical Port matching: it covers every port of the greatest
 * weight. See its section 3, "Clearance Time and Critical Port Policies".
 */
#include "policies.h"

/*
 * The "Procedure for Critical Port Matching". Each such port has a path (lemma 3),
 * unless its peers are stopped or out of tokens, or ports differ in rate.
 */
static __always_inline void lhpf_cover_critical(struct lhpf_matching *m,
						const struct lhpf_graph *g, bool wide)
{
	struct lhpf_dead_end dead;
	unsigned int side, root;
	struct lhpf_set roots;
	u64 critical = 0;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_mset_for_each(root, &m->live[side], wide)
			critical = max(critical, g->weight[side][root]);
	}
	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_dead_end_init(&dead, wide);
		lhpf_mset_copy(&roots, &m->free[side], wide);
		root = m->rotor[side];
		while (lhpf_mset_pop_after(&roots, &root, wide)) {
			if (g->weight[side][root] == critical)
				lhpf_search(m, g, side, root, &dead);
		}
	}
}

void lhpf_policy_critical(struct lhpf_matcher *mr, const struct lhpf_graph *g,
			  const struct lhpf_policy *policy)
{
	struct lhpf_matching *m = &mr->matching;

	lhpf_add_start(mr, g, policy);
	if (!policy->lazy)
		lhpf_grow(m, g, m->open);
	if (m->wide)
		lhpf_cover_critical(m, g, true);
	else
		lhpf_cover_critical(m, g, false);
}
