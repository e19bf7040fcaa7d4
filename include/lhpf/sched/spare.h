/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sharing out what the floors leave, where weights have no say in it.
 *
 * A matching is as large whichever of a hub's leaves it takes, and a leaf with
 * a rival is never the heaviest port. So if all its peers are leaves, they
 * take turns, which shares a lone contended port equally in bytes. The same goes
 * for a hub that has far more peers than rivals, if none is near its weight. Such
 * hubs need no policy, which would weigh every sender of an incast each time.
 *
 * At a share of 100 the policy gives way altogether, to fair.h. The counts that
 * it goes by are kept here.
 */
#ifndef LHPF_SPARE_H
#define LHPF_SPARE_H

#include "turns.h"

/* A side is a crowd if it has so many ports for each of the other's. */
#define LHPF_CROWD		8

/* A crowd is weighed once in so many times, which a margin of 2 allows for. */
#define LHPF_WEIGH_EVERY	32

/* If s->pair's hub has only leaves for peers, gives it to the one whose turn it is. */
static __always_inline void lhpf_rotate_leaves(struct lhpf_sched *s, bool wide)
{
	const struct lhpf_graph *g = &s->graph;
	unsigned int side, hub, leaf;
	struct lhpf_set leaves;

	side = lhpf_set_has(&g->branching[LHPF_OUT], s->pair.out, wide);
	if (side == lhpf_set_has(&g->branching[LHPF_IN], s->pair.in, wide))
		return;

	hub = lhpf_pair_port(s->pair, side);
	if (lhpf_set_and(&leaves, &g->peers[side][hub], &g->branching[!side], wide))
		return;

	lhpf_set_and(&leaves, &g->peers[side][hub], &s->left_out[!side], wide);
	lhpf_set_andnot(&leaves, &leaves, &s->budgets.spent[!side], wide);
	lhpf_set_add(&leaves, lhpf_pair_port(s->pair, !side), wide);
	leaf = lhpf_set_after(&leaves, s->last_peer[side][hub], wide);
	s->pair = lhpf_pair_of(side, hub, leaf);
	lhpf_take_turn(s, &s->last_peer[side][hub], side);
}

/* Puts s->pair, which is next in the matching, in a round if it belongs in one. */
static __always_inline void lhpf_join_round(struct lhpf_sched *s, bool wide)
{
	if (lhpf_set_has(&s->aside[LHPF_OUT], s->pair.out, wide))
		lhpf_take_turn(s, &s->last_peer[LHPF_OUT][s->pair.out], LHPF_OUT);
	else if (lhpf_set_has(&s->aside[LHPF_IN], s->pair.in, wide))
		lhpf_take_turn(s, &s->last_peer[LHPF_IN][s->pair.in], LHPF_IN);
	else
		lhpf_rotate_leaves(s, wide);
}

/* The greatest weight on @side, as it was not long ago. */
static inline u64 lhpf_crowd_weight(struct lhpf_sched *s, unsigned int side)
{
	unsigned int port;
	u64 most = 0;

	if (s->weighings[side]++ % LHPF_WEIGH_EVERY)
		return s->crowd_weight[side];
	for (port = 0; port < s->graph.ports[side]; port++)
		most = max(most, s->graph.weight[side][port]);
	s->crowd_weight[side] = most;
	return most;
}

/*
 * Moves the hubs of @side that need no policy from @ready to s->aside, and takes
 * their leaves out of @ready. Returns whether there are any.
 */
static __always_inline bool lhpf_set_hubs_aside(struct lhpf_sched *s,
						struct lhpf_set *ready,
						unsigned int side, bool wide)
{
	const struct lhpf_graph *g = &s->graph;
	unsigned int hub, hubs, rivals;
	struct lhpf_set leaves, own, others;
	bool crowd;

	lhpf_set_clear(&s->aside[side], wide);
	hubs = lhpf_set_count(&g->branching[side], wide);
	if (!hubs)
		return false;

	rivals = lhpf_set_count(&g->busy[side], wide);
	lhpf_set_andnot(&leaves, &ready[!side], &g->branching[!side], wide);
	crowd = lhpf_set_count(&ready[!side], wide) >= LHPF_CROWD * rivals;
	if (!crowd && lhpf_set_count(&leaves, wide) < hubs)
		return false;	/* the policy is the cheaper */

	lhpf_set_for_each(hub, &g->branching[side], wide) {
		lhpf_set_and(&own, &g->peers[side][hub], &ready[!side], wide);
		if (lhpf_set_has(&ready[side], hub, wide)) {
			if (lhpf_set_andnot(&others, &own, &leaves, wide) &&
			    (!crowd || lhpf_set_count(&own, wide) < rivals ||
			     g->weight[side][hub] < 2 * lhpf_crowd_weight(s, !side)))
				continue;
			lhpf_set_del(&ready[side], hub, wide);
			lhpf_set_add(&s->aside[side], hub, wide);
		}
		lhpf_set_and(&own, &own, &leaves, wide);
		lhpf_set_andnot(&ready[!side], &ready[!side], &own, wide);
	}
	return lhpf_set_any(&s->aside[side], wide);
}

/*
 * Matches each hub of s->aside[@side] to the next of its peers in @idle, which
 * the policy has left free. Returns how many pairs it adds to the @size so far.
 */
static __always_inline unsigned int
lhpf_match_aside(struct lhpf_sched *s, struct lhpf_set *idle, unsigned int side,
		 unsigned int size,
		 bool (*is_stopped)(void *ctx, unsigned int out), void *ctx, bool wide)
{
	unsigned int hub, peer, pairs = 0;
	struct lhpf_set choice;

	lhpf_set_for_each(hub, &s->aside[side], wide) {
		if (side == LHPF_OUT && !lhpf_output_runs(s, idle, hub, is_stopped, ctx, wide))
			continue;
		while (lhpf_set_and(&choice, &s->graph.peers[side][hub], &idle[!side], wide)) {
			peer = lhpf_set_after(&choice, s->last_peer[side][hub], wide);
			if (side == LHPF_IN &&
			    !lhpf_output_runs(s, idle, peer, is_stopped, ctx, wide))
				continue;
			lhpf_serve_later(s, lhpf_pair_of(side, hub, peer), wide);
			if (!size && !pairs) {
				lhpf_set_clear(&s->left_out[LHPF_IN], wide);
				lhpf_set_clear(&s->left_out[LHPF_OUT], wide);
			}
			lhpf_set_merge(&s->left_out[!side], &choice, wide);
			lhpf_set_del(&s->left_out[!side], peer, wide);
			lhpf_set_del(&idle[!side], peer, wide);
			pairs++;
			break;
		}
	}
	return pairs;
}

static noinline_for_stack void lhpf_halve_served(const struct lhpf_graph *g)
{
	struct lhpf_set todo;
	unsigned int in, out;

	lhpf_set_for_each(in, &g->busy[LHPF_IN], true) {
		todo = g->peers[LHPF_IN][in];
		while (lhpf_set_pop(&todo, &out, true))
			lhpf_voq(g, lhpf_pair_of(LHPF_IN, in, out))->served /= 2;
	}
}

/* When one count fills, all are halved, so that the past fades. */
static __always_inline void lhpf_count_served(struct lhpf_sched *s,
					      struct lhpf_voq *voq, u32 len)
{
	u32 units = min((len >> s->tally_shift) + 1, U16_MAX / 2U);
	u32 before = voq->served;

	if (unlikely(before + units > U16_MAX)) {
		lhpf_halve_served(&s->graph);
		before /= 2;
	}
	voq->served = before + units;
}

#endif /* LHPF_SPARE_H */
