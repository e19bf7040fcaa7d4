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

/**
 * struct lhpf_dead_end - what failed searches from one side have learned
 * @peers: ports on the other side that lead to no unmatched port
 * @floor: none of their mates weighs less
 *
 * No alternating path leaves this region, so later flips cannot open a way
 * out, and a root no heavier than @floor need not enter it.
 */
struct lhpf_dead_end {
	struct lhpf_set peers;
	u64 floor;
};

static __always_inline void lhpf_dead_end_init(struct lhpf_dead_end *dead,
					       bool wide)
{
	lhpf_set_clear(&dead->peers, wide);
	dead->floor = ~0ULL;
}

/* Flips the path that leads from @root to @peer. */
static __always_inline void lhpf_flip(struct lhpf_matching *m,
				      unsigned int side, unsigned int root,
				      unsigned int peer, bool wide)
{
	unsigned int port, old_peer;

	do {
		port = m->parent[peer];
		old_peer = m->mate[side][port];
		m->mate[side][port] = peer;
		m->mate[!side][peer] = port;
		peer = old_peer;
	} while (port != root);

	lhpf_set_del(&m->free[side], root, wide);
	lhpf_observe_path(m, side, root);
}

/* Flips the path to @port and on to a free peer, if @port has one. */
static __always_inline bool lhpf_augment(struct lhpf_matching *m,
					 const struct lhpf_graph *g,
					 unsigned int side, unsigned int root,
					 unsigned int port, bool wide)
{
	struct lhpf_set ends;
	unsigned int end;

	if (!lhpf_set_and(&ends, &g->peers[side][port], &m->free[!side], wide))
		return false;

	end = lhpf_set_after(&ends, m->mate[side][port], wide);
	m->parent[end] = port;
	lhpf_set_del(&m->free[!side], end, wide);
	m->size++;
	m->augmenting++;
	lhpf_flip(m, side, root, end, wide);
	return true;
}

/*
 * Searches breadth first from @root, and flips an augmenting path if there is
 * one, or else the absorbing path to the lightest port in reach. Returns
 * whether @root is now matched. Leave out LHPF_AUGMENT only if the matching
 * has the greatest size already.
 */
static __always_inline bool
lhpf_search(struct lhpf_matching *m, const struct lhpf_graph *g,
	    unsigned int side, unsigned int root, unsigned int kinds,
	    struct lhpf_dead_end *dead, bool wide)
{
	unsigned int port = root, lightest = root, head = 0, tail = 0, peer;
	u64 root_weight = g->weight[side][root], least = ~0ULL;
	struct lhpf_set unseen, reached;

	if ((kinds & LHPF_AUGMENT) && lhpf_augment(m, g, side, root, root, wide))
		return true;

	if ((kinds & LHPF_ABSORB) && root_weight > dead->floor)
		lhpf_set_copy(&unseen, &m->open[!side], wide);
	else
		lhpf_set_andnot(&unseen, &m->open[!side], &dead->peers, wide);

	for (;;) {
		lhpf_set_and(&reached, &g->peers[side][port], &unseen, wide);
		lhpf_set_andnot(&unseen, &unseen, &reached, wide);
		while (lhpf_set_pop(&reached, &peer, wide)) {
			unsigned int mate = m->mate[!side][peer];

			m->parent[peer] = port;
			if ((kinds & LHPF_AUGMENT) &&
			    lhpf_augment(m, g, side, root, mate, wide))
				return true;
			if (g->weight[side][mate] < least) {
				least = g->weight[side][mate];
				lightest = mate;
			}
			m->queue[tail++] = mate;
		}
		if (head == tail)
			break;
		port = m->queue[head++];
	}

	lhpf_set_andnot(&reached, &m->open[!side], &unseen, wide);
	lhpf_set_merge(&dead->peers, &reached, wide);
	dead->floor = min(dead->floor, least);

	if (!(kinds & LHPF_ABSORB) || least >= root_weight)
		return false;

	lhpf_set_add(&m->free[side], lightest, wide);
	m->absorbing++;
	lhpf_flip(m, side, root, m->mate[side][lightest], wide);
	return true;
}

/*
 * Searches once from each unmatched port of @side.
 *
 * The sets of ports that a matching can cover on one side form a matroid. So
 * the order of the roots does not matter, and nothing needs sorting: a port
 * that gives way was the lightest of a circuit, and would find no path back.
 */
static __always_inline void lhpf_search_side(struct lhpf_matching *m,
					     const struct lhpf_graph *g,
					     unsigned int side,
					     unsigned int kinds, bool wide)
{
	unsigned int root = m->rotor[side];
	struct lhpf_dead_end dead;
	struct lhpf_set roots;

	lhpf_dead_end_init(&dead, wide);
	lhpf_set_copy(&roots, &m->free[side], wide);
	while (lhpf_set_pop_after(&roots, &root, wide))
		lhpf_search(m, g, side, root, kinds, &dead, wide);
}

#endif /* LHPF_PATHS_H */
