// SPDX-License-Identifier: GPL-2.0
/*
 * A star is a hub whose peers are all leaves, as a lone contended port is. A
 * matching is as large whichever leaf it takes, and a leaf with a rival is never
 * the heaviest port. So weights have nothing to gain there.
 */
#include "steps.h"

/* Moves the ports of @hub's star, if it is one, from @ready to @stars. @side has its peers. */
static noinline_for_stack bool lhpf_take_star(const struct lhpf_graph *g, unsigned int side,
					      unsigned int hub, struct lhpf_set *ready,
					      struct lhpf_set *stars)
{
	const struct lhpf_set *peers = &g->peers[!side][hub];
	struct lhpf_set own;

	if (lhpf_set_and(&own, peers, &g->branching[side]))
		return false;
	lhpf_set_del(&ready[!side], hub);
	lhpf_set_add(&stars[!side], hub);
	lhpf_set_and(&own, peers, &ready[side]);
	lhpf_set_merge(&stars[side], &own);
	lhpf_set_andnot(&ready[side], &ready[side], &own);
	return true;
}

bool lhpf_take_stars(const struct lhpf_graph *g, struct lhpf_set *ready, struct lhpf_set *stars)
{
	unsigned int side, i, hub;
	bool found = false;
	u64 leaves;

	lhpf_set_clear(&stars[LHPF_IN]);
	lhpf_set_clear(&stars[LHPF_OUT]);
	for (side = 0; side < LHPF_SIDES; side++) {
		for (i = 0; i * 64 < g->ports[side]; i++) {
			leaves = ready[side].word[i] & ~g->branching[side].word[i];
			for (; leaves; leaves &= ~g->peers[!side][hub].word[i]) {
				hub = lhpf_set_first(&g->peers[side][i * 64 + __ffs64(leaves)]);
				if (lhpf_set_has(&ready[!side], hub))
					found |= lhpf_take_star(g, side, hub, ready, stars);
			}
		}
	}
	return found;
}
