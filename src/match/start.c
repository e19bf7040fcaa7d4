// SPDX-License-Identifier: GPL-2.0
/* The matchings from which lhpf and critical may start. */
#include "policies.h"

/* Adds the pairs of the previous matching that are still edges between free ports. */
static __always_inline void lhpf_keep_previous(struct lhpf_matching *m, const struct lhpf_graph *g,
					       bool wide)
{
	unsigned int in, out;

	lhpf_mset_for_each(in, &m->matched, wide) {
		out = m->mate[LHPF_IN][in];
		if (lhpf_mset_has(&m->free[LHPF_IN], in, wide) &&
		    lhpf_mset_has(&m->free[LHPF_OUT], out, wide) &&
		    lhpf_mset_has(&g->peers[LHPF_IN][in], out, wide))
			__lhpf_add_pair(m, lhpf_pair_of(LHPF_IN, in, out), wide);
	}
}

void lhpf_add_start(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		    const struct lhpf_policy *policy)
{
	struct lhpf_matching *m = &mr->matching;

	if (policy->start == TC_LHPF_START_GMM)
		lhpf_policy_gmm(mr, g, policy);
	else if (policy->start == TC_LHPF_START_ISLIP)
		lhpf_policy_islip(mr, g, policy);
	else if (policy->start == TC_LHPF_START_PREVIOUS && m->wide)
		lhpf_keep_previous(m, g, true);
	else if (policy->start == TC_LHPF_START_PREVIOUS)
		lhpf_keep_previous(m, g, false);
	lhpf_observe_start(m);
}
