/* SPDX-License-Identifier: GPL-2.0 */
/* Baseline: McKeown's iSLIP, with log2(N) iterations, rounded up. */
#ifndef LHPF_ISLIP_H
#define LHPF_ISLIP_H

#include "../matching.h"

/**
 * struct lhpf_islip - the arbiters
 * @last: the peer that a port's arbiter now ranks lowest
 * @grants: scratch: the outputs that granted each input
 */
struct lhpf_islip {
	u8 last[LHPF_SIDES][LHPF_SET_BITS];
	struct lhpf_set grants[LHPF_SET_BITS];
};

/* One request, grant and accept. Returns whether it added a pair. */
static __always_inline bool
lhpf_islip_iterate(struct lhpf_matching *m, struct lhpf_islip *islip,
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
		__lhpf_link(m, lhpf_pair_of(LHPF_IN, in, out), wide);
		/* Moving the arbiters in later iterations starves VOQs. */
		if (first) {
			islip->last[LHPF_IN][in] = out;
			islip->last[LHPF_OUT][out] = in;
		}
	}
	return true;
}

static __always_inline void lhpf_policy_islip(struct lhpf_matching *m,
					      struct lhpf_islip *islip,
					      const struct lhpf_graph *g,
					      bool wide)
{
	unsigned int ports = max(g->ports[LHPF_IN], g->ports[LHPF_OUT]);
	unsigned int span = 1;

	while (lhpf_islip_iterate(m, islip, g, span == 1, wide)) {
		span *= 2;
		if (span >= ports)
			break;
	}
}

#endif /* LHPF_ISLIP_H */
