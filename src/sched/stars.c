// SPDX-License-Identifier: GPL-2.0
/*
 * A star is a hub whose peers are all leaves, as a lone contended port is. A
 * matching is as large whichever leaf it takes, and a leaf with a rival is never
 * the heaviest port. So weights have nothing to gain there.
 */
#include "steps.h"

bool lhpf_take_stars(const struct lhpf_graph *g, struct lhpf_set *ready, struct lhpf_set *stars)
{
	struct lhpf_set leaves, own;
	const struct lhpf_set *peers;
	unsigned int side, leaf, hub;
	bool found = false;

	lhpf_set_clear(&stars[LHPF_IN]);
	lhpf_set_clear(&stars[LHPF_OUT]);
	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_andnot(&leaves, &ready[side], &g->branching[side]);
		while (lhpf_set_pop(&leaves, &leaf)) {
			hub = lhpf_set_first(&g->peers[side][leaf]);
			peers = &g->peers[!side][hub];
			lhpf_set_andnot(&leaves, &leaves, peers);
			if (!lhpf_set_has(&ready[!side], hub) ||
			    lhpf_set_and(&own, peers, &g->branching[side]))
				continue;
			lhpf_set_del(&ready[!side], hub);
			lhpf_set_add(&stars[!side], hub);
			lhpf_set_and(&own, peers, &ready[side]);
			lhpf_set_merge(&stars[side], &own);
			lhpf_set_andnot(&ready[side], &ready[side], &own);
			found = true;
		}
	}
	return found;
}
