// SPDX-License-Identifier: GPL-2.0
/* Baseline: McKeown's iSLIP, by default with log2(N) iterations, rounded up. */
#include "../policies.h"

/* One request, grant and accept. Returns whether it added a pair. */
static __always_inline bool lhpf_islip_iterate(struct lhpf_matching *m, struct lhpf_islip *islip,
					       const struct lhpf_graph *g, bool first, bool wide)
{
	struct lhpf_set requests, granted;
	unsigned int in, out;

	lhpf_mset_clear(&granted, wide);
	lhpf_mset_for_each(out, &m->free[LHPF_OUT], wide) {
		if (!lhpf_mset_and(&requests, &g->peers[LHPF_OUT][out],
				   &m->free[LHPF_IN], wide))
			continue;
		in = lhpf_mset_after(&requests, islip->last[LHPF_OUT][out], wide);
		lhpf_mset_add(&islip->grants[in], out, wide);
		lhpf_mset_add(&granted, in, wide);
	}
	if (!lhpf_mset_any(&granted, wide))
		return false;

	lhpf_mset_for_each(in, &granted, wide) {
		out = lhpf_mset_after(&islip->grants[in],
				      islip->last[LHPF_IN][in], wide);
		lhpf_mset_clear(&islip->grants[in], wide);
		__lhpf_add_pair(m, lhpf_pair_of(LHPF_IN, in, out), wide);
		/* Moving the arbiters in later iterations starves VOQs. */
		if (first) {
			islip->last[LHPF_IN][in] = out;
			islip->last[LHPF_OUT][out] = in;
		}
	}
	return true;
}

static __always_inline void lhpf_islip_run(struct lhpf_matcher *mr, const struct lhpf_graph *g,
					   unsigned int iterations, bool wide)
{
	unsigned int done = 0;

	while (lhpf_islip_iterate(&mr->matching, &mr->islip, g, !done, wide) && ++done < iterations)
		;
}

void lhpf_policy_islip(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		       const struct lhpf_policy *policy)
{
	unsigned int ports = max(g->ports[LHPF_IN], g->ports[LHPF_OUT]);
	unsigned int iterations = policy->iterations ?: fls64(ports - 1);

	if (mr->matching.wide)
		lhpf_islip_run(mr, g, iterations, true);
	else
		lhpf_islip_run(mr, g, iterations, false);
}
