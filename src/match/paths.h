/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Augmenting and absorbing paths. Both start at an unmatched port, the root,
 * and alternate between edges outside and inside the matching. An augmenting
 * path ends at an unmatched port on the other side. An absorbing path ends at
 * a lighter port on the root's side, which gives up its place. Flipping either
 * matches the root and makes the matching heavier.
 */
#ifndef LHPF_PATHS_H
#define LHPF_PATHS_H

#include "matching.h"

/* Which kinds of path a search looks for. */
#define LHPF_AUGMENT	1
#define LHPF_ABSORB	2
#define LHPF_ANY_PATH	(LHPF_AUGMENT | LHPF_ABSORB)

/**
 * struct lhpf_dead_end - what failed searches from one side have learned
 * @peers: ports on the other side that lead to no unmatched port
 * @lightest: none of their mates weighs less
 * @vast: the last search that failed went through most of the matching
 * @total: @peers holds every open port, as it soon does in an incast
 *
 * No alternating path leaves this region, so later flips cannot open a way
 * out, and a root no heavier than @lightest need not enter it.
 */
struct lhpf_dead_end {
	struct lhpf_set peers;
	u64 lightest;
	bool vast;
	bool total;
};

static inline void lhpf_dead_end_init(struct lhpf_dead_end *dead, bool wide)
{
	lhpf_mset_clear(&dead->peers, wide);
	dead->lightest = ~0ULL;
	dead->vast = false;
	dead->total = false;
}

/*
 * Flips a path of either kind from @root, if it has one. Returns the weight of the
 * port that is left unmatched, which has no path now or later; or 0 if none is.
 */
u64 lhpf_search(struct lhpf_matching *m, const struct lhpf_graph *g, unsigned int side,
		unsigned int root, struct lhpf_dead_end *dead);

void lhpf_search_side_narrow(struct lhpf_matching *m, const struct lhpf_graph *g,
			     unsigned int side, const struct lhpf_set *among, unsigned int kinds,
			     u64 *cutoff);
void lhpf_search_side_wide(struct lhpf_matching *m, const struct lhpf_graph *g, unsigned int side,
			   const struct lhpf_set *among, unsigned int kinds, u64 *cutoff);

/*
 * Searches once from each unmatched port of @side that is in @among. With a
 * @cutoff, which needs LHPF_ANY_PATH, it skips ports no heavier than that, and
 * raises it to each port left unmatched.
 */
static inline void lhpf_search_side(struct lhpf_matching *m, const struct lhpf_graph *g,
				    unsigned int side, const struct lhpf_set *among,
				    unsigned int kinds, u64 *cutoff)
{
	if (unlikely(m->wide))
		lhpf_search_side_wide(m, g, side, among, kinds, cutoff);
	else if (m->free[side].word[0] & among[side].word[0])
		lhpf_search_side_narrow(m, g, side, among, kinds, cutoff);
}

#endif /* LHPF_PATHS_H */
