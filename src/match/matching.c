/* SPDX-License-Identifier: GPL-2.0 */
/* A matching under construction. */
#ifndef LHPF_MATCHING_H
#define LHPF_MATCHING_H

#include "mset.h"

/*
 * A program that explains matchings defines these before it includes the
 * core. The first runs once the starting matching is in place. The second
 * runs after each path is flipped; @root is the port that it started from.
 */
#ifndef lhpf_observe_start
#define lhpf_observe_start(m)			((void)(m))
#define lhpf_observe_path(m, side, root)	((void)(m), (void)((side) + (root)))
#endif

/**
 * struct lhpf_matching - a matching, and what one leaves to the next
 * @live: ports that have an edge which may be used now
 * @open: @live less the pinned ports; a policy sees no others
 * @free: the open ports that are unmatched
 * @matched: the matched inputs, once the matching is finished
 * @size: matched pairs
 * @pins: how many of them were pinned
 * @augmenting: paths flipped that added a pair, single edges included
 * @absorbing: paths flipped that put a heavier port in a lighter one's place
 * @rotor: where scans of a side begin; moves on with each matching
 * @mate: a matched port's peer. An unmatched port keeps its last one and
 *	  prefers the next after it, which is how ties rotate.
 * @queue: scratch: a list of ports
 * @above: scratch: for a port in some @level, that level's depth less one
 * @level: scratch: the ports on the root's side at each depth of a search
 *
 * All zeroes is a valid initial state.
 */
struct lhpf_matching {
	struct lhpf_set live[LHPF_SIDES];
	struct lhpf_set open[LHPF_SIDES];
	struct lhpf_set free[LHPF_SIDES];
	struct lhpf_set matched;
	u32 size;
	u32 pins;
	u32 augmenting;
	u32 absorbing;
	u8 rotor[LHPF_SIDES];
	u8 mate[LHPF_SIDES][LHPF_SET_BITS];
	u8 queue[LHPF_SIDES * LHPF_SET_BITS];
	u8 above[LHPF_SET_BITS];
	struct lhpf_set level[LHPF_SET_BITS];
};

/* Reduces @ports, on @side, and @peers to the ends of the edges between them. */
static __always_inline void lhpf_keep_joined(const struct lhpf_graph *g,
					     unsigned int side,
					     struct lhpf_set *ports,
					     struct lhpf_set *peers, bool wide)
{
	struct lhpf_set joined, reached, own;
	unsigned int port;

	lhpf_mset_clear(&joined, wide);
	lhpf_mset_clear(&reached, wide);
	lhpf_mset_for_each(port, ports, wide) {
		if (!lhpf_mset_and(&own, &g->peers[side][port], peers, wide))
			continue;
		lhpf_mset_add(&joined, port, wide);
		lhpf_mset_merge(&reached, &own, wide);
	}
	lhpf_mset_copy(ports, &joined, wide);
	lhpf_mset_copy(peers, &reached, wide);
}

/*
 * Begins an empty matching among the @ready ports, or among all if that is
 * NULL. Returns false if no edge joins two of them.
 */
static __always_inline bool
lhpf_matching_begin(struct lhpf_matching *m, const struct lhpf_graph *g,
		    const struct lhpf_set *ready, bool wide)
{
	struct lhpf_set inputs, outputs, todo;

	lhpf_mset_copy(&inputs, &g->busy[LHPF_IN], wide);
	lhpf_mset_copy(&outputs, &g->busy[LHPF_OUT], wide);

	if (ready && (lhpf_mset_andnot(&todo, &inputs, &ready[LHPF_IN], wide) ||
		      lhpf_mset_andnot(&todo, &outputs, &ready[LHPF_OUT], wide))) {
		if (!lhpf_mset_and(&outputs, &outputs, &ready[LHPF_OUT], wide))
			return false;
		lhpf_mset_and(&inputs, &inputs, &ready[LHPF_IN], wide);
		/* Either side gives the answer, and an incast has few outputs. */
		if (lhpf_mset_count(&outputs, wide) < lhpf_mset_count(&inputs, wide))
			lhpf_keep_joined(g, LHPF_OUT, &outputs, &inputs, wide);
		else
			lhpf_keep_joined(g, LHPF_IN, &inputs, &outputs, wide);
	}
	if (!lhpf_mset_any(&inputs, wide))
		return false;

	lhpf_mset_copy(&m->live[LHPF_IN], &inputs, wide);
	lhpf_mset_copy(&m->open[LHPF_IN], &inputs, wide);
	lhpf_mset_copy(&m->free[LHPF_IN], &inputs, wide);
	lhpf_mset_copy(&m->live[LHPF_OUT], &outputs, wide);
	lhpf_mset_copy(&m->open[LHPF_OUT], &outputs, wide);
	lhpf_mset_copy(&m->free[LHPF_OUT], &outputs, wide);
	m->rotor[LHPF_IN] = lhpf_mset_after(&inputs, m->rotor[LHPF_IN], wide);
	m->rotor[LHPF_OUT] = lhpf_mset_after(&outputs, m->rotor[LHPF_OUT], wide);
	m->size = 0;
	m->pins = 0;
	m->augmenting = 0;
	m->absorbing = 0;
	return true;
}

static __always_inline void lhpf_matching_end(struct lhpf_matching *m,
					      bool wide)
{
	lhpf_mset_andnot(&m->matched, &m->live[LHPF_IN], &m->free[LHPF_IN], wide);
}

static __always_inline void __lhpf_link(struct lhpf_matching *m,
					struct lhpf_pair pair, bool wide)
{
	m->mate[LHPF_IN][pair.in] = pair.out;
	m->mate[LHPF_OUT][pair.out] = pair.in;
	lhpf_mset_del(&m->free[LHPF_IN], pair.in, wide);
	lhpf_mset_del(&m->free[LHPF_OUT], pair.out, wide);
	m->size++;
}

/* Matches two free ports. */
static inline void lhpf_link(struct lhpf_matching *m, struct lhpf_pair pair)
{
	__lhpf_link(m, pair, true);
}

/* Matches a pair if it is an edge and both its ports are free. */
static __always_inline void lhpf_try_link(struct lhpf_matching *m,
					  const struct lhpf_graph *g,
					  struct lhpf_pair pair, bool wide)
{
	if (lhpf_mset_has(&m->free[LHPF_IN], pair.in, wide) &&
	    lhpf_mset_has(&m->free[LHPF_OUT], pair.out, wide) &&
	    lhpf_mset_has(&g->peers[LHPF_IN][pair.in], pair.out, wide))
		__lhpf_link(m, pair, wide);
}

/* Adds what is left of the previous matching. */
static __always_inline void lhpf_keep_previous(struct lhpf_matching *m,
					       const struct lhpf_graph *g,
					       bool wide)
{
	unsigned int in;

	lhpf_mset_for_each(in, &m->matched, wide)
		lhpf_try_link(m, g,
			      lhpf_pair_of(LHPF_IN, in, m->mate[LHPF_IN][in]),
			      wide);
}

/*
 * A port's weight and number in one value, so that min() and max() pick a port
 * without a branch. Numbers count from the side's rotor, so that ties rotate.
 */
static __always_inline u64 lhpf_rank(const struct lhpf_matching *m,
				     const struct lhpf_graph *g,
				     unsigned int side, unsigned int port)
{
	return g->weight[side][port] << 8 | (u8)(port - m->rotor[side]);
}

static __always_inline u64 lhpf_rank_weight(u64 rank)
{
	return rank >> 8;
}

static __always_inline unsigned int
lhpf_rank_port(const struct lhpf_matching *m, unsigned int side, u64 rank)
{
	return (u8)(rank + m->rotor[side]);
}

static __always_inline u64 __lhpf_max_weight(const struct lhpf_graph *g,
					     const struct lhpf_set *ports,
					     bool wide)
{
	unsigned int side, port;
	u64 weight = 0;

	for (side = 0; side < LHPF_SIDES; side++) {
		if (!lhpf_mset_any(&ports[side], wide))
			continue;
		lhpf_mset_for_each(port, &ports[side], wide)
			weight = max(weight, g->weight[side][port]);
	}
	return weight;
}

/* The greatest weight among @ports, or 0 if there are none. */
static inline u64 lhpf_max_weight(const struct lhpf_graph *g, const struct lhpf_set *ports)
{
	return __lhpf_max_weight(g, ports, true);
}

#endif /* LHPF_MATCHING_H */
