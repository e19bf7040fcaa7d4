// SPDX-License-Identifier: GPL-2.0
/* The search for augmenting and absorbing paths. */
#include "paths.h"

/*
 * Flips a path from the root to @peer, a neighbour of m->level[@depth]. Any
 * neighbour one level up will do at each step, so searches record no parents.
 */
static __always_inline void lhpf_flip(struct lhpf_matching *m, const struct lhpf_graph *g,
				      unsigned int side, unsigned int depth, unsigned int peer,
				      bool wide)
{
	unsigned int port, old_peer;
	struct lhpf_set parents;

	do {
		lhpf_mset_and(&parents, &g->peers[!side][peer], &m->level[depth],
			      wide);
		port = lhpf_mset_after(&parents, m->mate[!side][peer], wide);
		old_peer = m->mate[side][port];
		m->mate[side][port] = peer;
		m->mate[!side][peer] = port;
		peer = old_peer;
	} while (depth--);

	lhpf_mset_del(&m->free[side], port, wide);
	lhpf_observe_path(m, side, port);
}

/* Puts the root in the place of @port, which a search came to from @depth. */
static __always_inline void lhpf_absorb(struct lhpf_matching *m, const struct lhpf_graph *g,
					unsigned int side, unsigned int depth, unsigned int port,
					bool wide)
{
	lhpf_mset_add(&m->free[side], port, wide);
	m->absorbing++;
	lhpf_flip(m, g, side, depth, m->mate[side][port], wide);
}

/*
 * In a large, dense graph one root after another would search the same vast
 * dead end, each to find its lightest port. It is cheaper to look that up, and
 * to stop the search on coming to it. Narrow sets gain nothing by this.
 *
 * If all of @frontier lies in such a region, makes the region's bound exact and
 * returns the peer whose mate weighs that much. Returns -1 otherwise.
 */
static __always_inline int lhpf_dead_end_aim(struct lhpf_dead_end *dead,
					     const struct lhpf_matching *m,
					     const struct lhpf_graph *g, unsigned int side,
					     const struct lhpf_set *frontier, bool wide)
{
	struct lhpf_set outside;
	unsigned int peer;
	u64 rank = ~0ULL;

	if (!wide || !dead->vast ||
	    lhpf_mset_andnot(&outside, frontier, &dead->peers, wide))
		return -1;

	lhpf_mset_for_each(peer, &dead->peers, wide)
		rank = min(rank, lhpf_rank(m, g, side, m->mate[!side][peer]));
	dead->lightest = lhpf_rank_weight(rank);
	return m->mate[side][lhpf_rank_port(m, side, rank)];
}

/*
 * Searches breadth first from @root, and flips an augmenting path if there is
 * one, or else the absorbing path to the lightest port in reach. Leave out
 * LHPF_AUGMENT only if the matching has the greatest size already.
 *
 * Returns the weight of the port that is left unmatched, which is @root or the
 * one that gave way, and has no path now or later. Returns 0 if there is none.
 */
static __always_inline u64 __lhpf_search(struct lhpf_matching *m, const struct lhpf_graph *g,
					 unsigned int side, unsigned int root, unsigned int kinds,
					 struct lhpf_dead_end *dead, bool wide)
{
	u64 weight = g->weight[side][root], lightest = ~0ULL;
	struct lhpf_set unseen, reached, frontier, level;
	unsigned int depth = 0, seen = 0, peer, port;
	int goal;

	if ((kinds & LHPF_ABSORB) && weight > dead->lightest)
		lhpf_mset_copy(&unseen, &m->open[!side], wide);
	else
		lhpf_mset_andnot(&unseen, &m->open[!side], &dead->peers, wide);
	if (!lhpf_mset_and(&frontier, &g->peers[side][root], &unseen, wide))
		return weight;

	goal = lhpf_dead_end_aim(dead, m, g, side, &frontier, wide);
	if (goal >= 0 && weight <= dead->lightest)
		return weight;

	lhpf_mset_clear(&m->level[0], wide);
	lhpf_mset_add(&m->level[0], root, wide);
	do {
		if ((kinds & LHPF_AUGMENT) &&
		    lhpf_mset_and(&reached, &frontier, &m->free[!side], wide)) {
			peer = lhpf_mset_after(&reached, m->mate[side][root], wide);
			lhpf_mset_del(&m->free[!side], peer, wide);
			m->size++;
			m->augmenting++;
			lhpf_flip(m, g, side, depth, peer, wide);
			return 0;
		}

		if (goal >= 0 && lhpf_mset_has(&frontier, goal, wide)) {
			lhpf_absorb(m, g, side, depth, m->mate[!side][goal], wide);
			return dead->lightest;
		}

		lhpf_mset_andnot(&unseen, &unseen, &frontier, wide);
		lhpf_mset_clear(&reached, wide);
		lhpf_mset_clear(&level, wide);
		lhpf_mset_for_each(peer, &frontier, wide) {
			port = m->mate[!side][peer];
			m->above[port] = depth;
			lhpf_mset_add(&level, port, wide);
			lhpf_mset_merge(&reached, &g->peers[side][port], wide);
			lightest = min(lightest, lhpf_rank(m, g, side, port));
			seen++;
		}
		lhpf_mset_copy(&m->level[++depth], &level, wide);
	} while (lhpf_mset_and(&frontier, &reached, &unseen, wide));

	lhpf_mset_andnot(&reached, &m->open[!side], &unseen, wide);
	lhpf_mset_merge(&dead->peers, &reached, wide);
	dead->vast = seen > m->size / 2;
	dead->total = !lhpf_mset_andnot(&unseen, &unseen, &dead->peers, wide);
	dead->lightest = min(dead->lightest, lhpf_rank_weight(lightest));
	if (!(kinds & LHPF_ABSORB) || lhpf_rank_weight(lightest) >= weight)
		return weight;

	port = lhpf_rank_port(m, side, lightest);
	lhpf_absorb(m, g, side, m->above[port], port, wide);
	return lhpf_rank_weight(lightest);
}

/*
 * The sets of ports that a matching can cover on one side form a matroid. So
 * the order of the roots does not matter, and nothing needs sorting: a port
 * that gives way was the lightest of a circuit, and would find no path back.
 */
static __always_inline void __lhpf_search_side(struct lhpf_matching *m, const struct lhpf_graph *g,
					       unsigned int side, const struct lhpf_set *among,
					       unsigned int kinds, u64 *cutoff, bool wide)
{
	struct lhpf_dead_end dead;
	struct lhpf_set roots;
	u64 left_out, skip = cutoff ? *cutoff : 0;
	unsigned int root;

	/* In an incast, a pin takes the only peer of all the roots. */
	if (!lhpf_mset_and(&roots, &m->free[side], &among[side], wide) ||
	    !lhpf_mset_any(&m->open[!side], wide))
		return;

	lhpf_dead_end_init(&dead, wide);
	lhpf_mset_for_each_after(root, &roots, m->rotor[side], wide) {
		if ((wide || cutoff) && g->weight[side][root] <= skip)
			continue;
		left_out = __lhpf_search(m, g, side, root, kinds, &dead, wide);
		if (cutoff) {
			skip = max(skip, left_out);
			*cutoff = skip;
		} else if (dead.total) {
			skip = dead.lightest;
		}
	}
}

void lhpf_search_side_wide(struct lhpf_matching *m, const struct lhpf_graph *g, unsigned int side,
			   const struct lhpf_set *among, unsigned int kinds, u64 *cutoff)
{
	__lhpf_search_side(m, g, side, among, kinds, cutoff, true);
}

void lhpf_search_side_narrow(struct lhpf_matching *m, const struct lhpf_graph *g,
			     unsigned int side, const struct lhpf_set *among, unsigned int kinds,
			     u64 *cutoff)
{
	/* With these known, a search keeps its sets in registers. The wide one does any other. */
	if (cutoff && side == LHPF_IN)
		__lhpf_search_side(m, g, LHPF_IN, among, LHPF_ANY_PATH, cutoff, false);
	else if (cutoff)
		__lhpf_search_side(m, g, LHPF_OUT, among, LHPF_ANY_PATH, cutoff, false);
	else if (side == LHPF_OUT && kinds == LHPF_ANY_PATH)
		__lhpf_search_side(m, g, LHPF_OUT, among, LHPF_ANY_PATH, NULL, false);
	else if (side == LHPF_IN && kinds == LHPF_ABSORB)
		__lhpf_search_side(m, g, LHPF_IN, among, LHPF_ABSORB, NULL, false);
	else if (side == LHPF_IN && kinds == LHPF_AUGMENT)
		__lhpf_search_side(m, g, LHPF_IN, among, LHPF_AUGMENT, NULL, false);
	else
		lhpf_search_side_wide(m, g, side, among, kinds, NULL);
}

static noinline_for_stack u64 lhpf_search_wide(struct lhpf_matching *m, const struct lhpf_graph *g,
					       unsigned int side, unsigned int root,
					       struct lhpf_dead_end *dead)
{
	return __lhpf_search(m, g, side, root, LHPF_ANY_PATH, dead, true);
}

u64 lhpf_search(struct lhpf_matching *m, const struct lhpf_graph *g, unsigned int side,
		unsigned int root, struct lhpf_dead_end *dead)
{
	if (m->wide)
		return lhpf_search_wide(m, g, side, root, dead);
	return __lhpf_search(m, g, side, root, LHPF_ANY_PATH, dead, false);
}
