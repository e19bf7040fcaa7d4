/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The guard keeps a light VOQ from starving beside a heavy one.
 *
 * Each port nominates its oldest head, if that is overdue. In each connected
 * component the nominee that has waited longest for a turn is pinned: it is
 * matched, and hidden from the policy.
 *
 * Taking turns shares a port equally whatever each sender keeps queued. Turns
 * alone would waste slots, by serving short VOQs in the middle of a mesh until
 * they run dry; so a VOQ stands in line only while it is the oldest at one of
 * its ports.
 *
 * A flood's head is always the oldest, and would shut out a VOQ that has one at
 * both its ports. So each drop at a port makes its next nomination go by turn.
 * That happens only as often as packets are being lost anyway.
 *
 * By König's edge-colouring theorem, every edge lies in some matching that
 * covers all the heaviest ports of its component. One pin a component thus
 * never costs a critical port its slot.
 */
#ifndef LHPF_GUARD_H
#define LHPF_GUARD_H

#include "matching.h"

/*
 * VOQs that a port examines for each matching, besides its last nominee. A
 * port with more goes round them, so the cost does not grow with its VOQs.
 */
#define LHPF_GUARD_SAMPLE	4

/* Drops that a port remembers, so that a burst of them is soon forgotten. */
#define LHPF_GUARD_MAX_DROPS	64

/**
 * struct lhpf_guard - where each port is in its search for its oldest head
 * @nominee: the peer with the oldest head found
 * @cursor: the peer examined last
 * @drops: nominations still to go by turn
 */
struct lhpf_guard {
	u8 nominee[LHPF_SIDES][LHPF_SET_BITS];
	u8 cursor[LHPF_SIDES][LHPF_SET_BITS];
	u8 drops[LHPF_SIDES][LHPF_SET_BITS];
};

static inline void lhpf_guard_note_drop(struct lhpf_guard *guard,
					struct lhpf_pair pair)
{
	if (guard->drops[LHPF_IN][pair.in] < LHPF_GUARD_MAX_DROPS)
		guard->drops[LHPF_IN][pair.in]++;
	if (guard->drops[LHPF_OUT][pair.out] < LHPF_GUARD_MAX_DROPS)
		guard->drops[LHPF_OUT][pair.out]++;
}

/* Whether @a has waited longer for a turn than @b. */
static __always_inline bool lhpf_turn_before(const struct lhpf_voq *a,
					     const struct lhpf_voq *b)
{
	return (s32)(a->ticket - b->ticket) < 0;
}

/* Returns @port's nominee, which may not be overdue yet. */
static __always_inline const struct lhpf_voq *
lhpf_guard_nominate(struct lhpf_guard *guard, const struct lhpf_matching *m,
		    const struct lhpf_graph *g, unsigned int side,
		    unsigned int port, s64 deadline, bool wide)
{
	unsigned int nominee = guard->nominee[side][port];
	unsigned int peer = guard->cursor[side][port];
	bool by_turn = guard->drops[side][port];
	const struct lhpf_voq *best, *voq;
	struct lhpf_set peers;
	unsigned int i;

	lhpf_set_and(&peers, &g->peers[side][port], &m->live[!side], wide);
	if (!lhpf_set_has(&peers, nominee, wide))
		nominee = lhpf_set_after(&peers, peer, wide);
	lhpf_set_del(&peers, nominee, wide);
	best = lhpf_voq(g, lhpf_pair_of(side, port, nominee));

	for (i = 0; i < LHPF_GUARD_SAMPLE; i++) {
		if (!lhpf_set_pop_after(&peers, &peer, wide))
			break;
		voq = lhpf_voq(g, lhpf_pair_of(side, port, peer));
		if (unlikely(by_turn) &&
		    max(voq->head_time, best->head_time) < deadline ?
		    lhpf_turn_before(voq, best) :
		    voq->head_time < best->head_time) {
			best = voq;
			nominee = peer;
		}
	}
	guard->nominee[side][port] = nominee;
	guard->cursor[side][port] = peer;
	if (by_turn)
		guard->drops[side][port]--;
	return best;
}

/**
 * struct lhpf_guard_walk - a breadth-first walk over the live ports
 * @unseen: ports that it has not reached
 * @frontier: ports to visit next, all on one side
 * @deadline: a head that arrived before this is overdue
 * @first: the component's nominee with the lowest ticket so far, or NULL
 * @pair: where @first is
 */
struct lhpf_guard_walk {
	struct lhpf_set unseen[LHPF_SIDES];
	struct lhpf_set frontier;
	s64 deadline;
	const struct lhpf_voq *first;
	struct lhpf_pair pair;
};

/* Puts a nominee in line, if it is overdue. */
static __always_inline void lhpf_guard_consider(struct lhpf_guard_walk *walk,
						const struct lhpf_voq *voq,
						struct lhpf_pair pair)
{
	if (walk->first && !lhpf_turn_before(voq, walk->first))
		return;
	if (voq->head_time >= walk->deadline)
		return;
	walk->first = voq;
	walk->pair = pair;
}

/*
 * Visits @leaves, on @side, whose hubs are in the frontier. A leaf has one VOQ to
 * nominate and leads nowhere, so the senders of an incast need no work on sets.
 */
static __always_inline void
lhpf_guard_visit_leaves(struct lhpf_guard_walk *walk, struct lhpf_guard *guard,
			const struct lhpf_graph *g, unsigned int side,
			const struct lhpf_set *leaves, bool wide)
{
	unsigned int hub, leaf;
	struct lhpf_pair pair;
	struct lhpf_set own;

	lhpf_set_for_each(hub, &walk->frontier, wide) {
		if (!lhpf_set_and(&own, &g->peers[!side][hub], leaves, wide))
			continue;
		lhpf_set_for_each(leaf, &own, wide) {
			guard->nominee[side][leaf] = hub;
			if (unlikely(guard->drops[side][leaf]))
				guard->drops[side][leaf]--;
			pair = lhpf_pair_of(side, leaf, hub);
			lhpf_guard_consider(walk, lhpf_voq(g, pair), pair);
		}
	}
}

/* Visits the frontier. Returns whether the component has more ports. */
static __always_inline bool
lhpf_guard_step(struct lhpf_guard_walk *walk, struct lhpf_guard *guard,
		const struct lhpf_matching *m, const struct lhpf_graph *g,
		unsigned int side, bool wide)
{
	struct lhpf_set reached, leaves;
	const struct lhpf_voq *voq;
	unsigned int port;

	lhpf_set_clear(&reached, wide);
	lhpf_set_for_each(port, &walk->frontier, wide) {
		lhpf_set_merge(&reached, &g->peers[side][port], wide);
		voq = lhpf_guard_nominate(guard, m, g, side, port,
					  walk->deadline, wide);
		lhpf_guard_consider(walk, voq,
				    lhpf_pair_of(side, port,
						 guard->nominee[side][port]));
	}
	if (!lhpf_set_and(&reached, &reached, &walk->unseen[!side], wide))
		return false;

	lhpf_set_andnot(&walk->unseen[!side], &walk->unseen[!side], &reached,
			wide);
	if (lhpf_set_andnot(&leaves, &reached, &g->branching[!side], wide))
		lhpf_guard_visit_leaves(walk, guard, g, !side, &leaves, wide);
	return lhpf_set_andnot(&walk->frontier, &reached, &leaves, wide);
}

/* Pins at most one VOQ a component, among heads older than @deadline. */
static __always_inline void lhpf_guard_pin(struct lhpf_guard *guard,
					   struct lhpf_matching *m,
					   const struct lhpf_graph *g,
					   s64 deadline, bool wide)
{
	struct lhpf_guard_walk walk;
	unsigned int in;

	walk.deadline = deadline;
	lhpf_set_copy(&walk.unseen[LHPF_IN], &m->live[LHPF_IN], wide);
	lhpf_set_copy(&walk.unseen[LHPF_OUT], &m->live[LHPF_OUT], wide);

	while (lhpf_set_pop(&walk.unseen[LHPF_IN], &in, wide)) {
		walk.first = NULL;
		walk.pair = (struct lhpf_pair){};
		lhpf_set_clear(&walk.frontier, wide);
		lhpf_set_add(&walk.frontier, in, wide);
		while (lhpf_guard_step(&walk, guard, m, g, LHPF_IN, wide) &&
		       lhpf_guard_step(&walk, guard, m, g, LHPF_OUT, wide))
			;
		if (!walk.first)
			continue;

		lhpf_link(m, walk.pair, wide);
		lhpf_set_del(&m->open[LHPF_IN], walk.pair.in, wide);
		lhpf_set_del(&m->open[LHPF_OUT], walk.pair.out, wide);
		m->pins++;
	}
}

#endif /* LHPF_GUARD_H */
