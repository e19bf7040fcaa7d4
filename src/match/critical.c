/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The paper's Critical Port matching: it covers every port of the greatest
 * weight. See its section 3, "Clearance Time and Critical Port Policies".
 */
#ifndef LHPF_CRITICAL_H
#define LHPF_CRITICAL_H

#include "paths.h"

/*
 * The "Procedure for Critical Port Matching". Each such port has a path (lemma 3),
 * unless its peers are stopped or out of budget, or ports differ in rate.
 */
static __always_inline void lhpf_policy_critical(struct lhpf_matching *m,
						 const struct lhpf_graph *g,
						 bool wide)
{
	u64 critical = __lhpf_max_weight(g, m->live, wide);
	struct lhpf_dead_end dead;
	unsigned int side, root;
	struct lhpf_set roots;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_dead_end_init(&dead, wide);
		lhpf_mset_copy(&roots, &m->free[side], wide);
		root = m->rotor[side];
		while (lhpf_mset_pop_after(&roots, &root, wide)) {
			if (g->weight[side][root] == critical)
				lhpf_search(m, g, side, root, LHPF_ANY_PATH,
					    &dead, wide);
		}
	}
}

#endif /* LHPF_CRITICAL_H */
