/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Sharing out what the floors leave, where weights have no say in it.
 *
 * A matching is as large whichever of a hub's leaves it takes, and a leaf with
 * a rival is never the heaviest port. So the leaves take turns, which shares a
 * lone contended port equally in bytes.
 *
 * At a share of 100 the policy gives way altogether, and the VOQs that have
 * sent least of late go first. A VOQ then yields only to ones that get no more
 * than it does, which is what max-min fairness asks.
 */
#ifndef LHPF_SPARE_H
#define LHPF_SPARE_H

#include "sched_types.h"

/* A quantum adds 256 to 511 to a VOQ's @served, so 128 or more fill it. */
#define LHPF_SERVED_BITS	9

/* If s->pair is a leaf's VOQ, changes it to the leaf whose turn it is. */
static __always_inline void lhpf_rotate_leaves(struct lhpf_sched *s, bool wide)
{
	const struct lhpf_graph *g = &s->graph;
	unsigned int side, hub, leaf;
	struct lhpf_set leaves;

	side = g->degree[LHPF_OUT][s->pair.out] > 1;
	if (side == (g->degree[LHPF_IN][s->pair.in] > 1))
		return;

	hub = lhpf_pair_port(s->pair, side);
	lhpf_set_and(&leaves, &g->peers[side][hub], &s->left_out[!side], wide);
	lhpf_set_andnot(&leaves, &leaves, &g->branching[!side], wide);
	lhpf_set_add(&leaves, lhpf_pair_port(s->pair, !side), wide);
	if (!lhpf_set_andnot(&leaves, &leaves, &s->budgets.spent[!side], wide))
		return;

	leaf = lhpf_set_after(&leaves, s->last_leaf[side][hub], wide);
	s->pair = lhpf_pair_of(side, hub, leaf);
	lhpf_take_turn(s, &s->last_leaf[side][hub], side);
}

/* Gives a star's hub to the next of @leaves, and adds the rest to @left_out. */
static __always_inline bool
lhpf_match_star(struct lhpf_sched *s, struct lhpf_set *ready,
		struct lhpf_set *left_out, unsigned int side, unsigned int hub,
		const struct lhpf_set *leaves,
		bool (*is_stopped)(void *ctx, unsigned int out), void *ctx, bool wide)
{
	unsigned int leaf = s->last_leaf[side][hub];
	struct lhpf_pair pair;
	struct lhpf_set rest;

	lhpf_set_copy(&rest, leaves, wide);
	while (lhpf_set_pop_after(&rest, &leaf, wide)) {
		pair = lhpf_pair_of(side, hub, leaf);
		if (lhpf_output_runs(s, ready, pair.out, is_stopped, ctx, wide)) {
			lhpf_serve_later(s, pair, wide);
			lhpf_set_merge(&left_out[!side], &rest, wide);
			return true;
		}
		if (side == LHPF_OUT)
			break;
	}
	return false;
}

/*
 * Matches the stars, takes them out of @ready, and returns how many pairs they
 * gave. A star is a hub on @side whose ready peers are all leaves. It needs no
 * policy, which would weigh every sender of an incast for each packet.
 */
static __always_inline unsigned int
lhpf_match_stars(struct lhpf_sched *s, struct lhpf_set *ready,
		 struct lhpf_set *left_out, unsigned int side,
		 bool (*is_stopped)(void *ctx, unsigned int out), void *ctx, bool wide)
{
	const struct lhpf_graph *g = &s->graph;
	struct lhpf_set leaves, own, others;
	unsigned int hub, pairs = 0;

	/* With fewer leaves than hubs, the policy is the cheaper. */
	if (!lhpf_set_any(&g->branching[side], wide) ||
	    !lhpf_set_andnot(&leaves, &ready[!side], &g->branching[!side], wide) ||
	    lhpf_set_count(&leaves, wide) < lhpf_set_count(&g->branching[side], wide))
		return 0;

	lhpf_set_for_each(hub, &g->branching[side], wide) {
		lhpf_set_and(&own, &g->peers[side][hub], &leaves, wide);
		if (lhpf_set_has(&ready[side], hub, wide)) {
			lhpf_set_andnot(&others, &g->peers[side][hub], &leaves, wide);
			if (lhpf_set_and(&others, &others, &ready[!side], wide))
				continue;
			pairs += lhpf_match_star(s, ready, left_out, side, hub, &own,
						 is_stopped, ctx, wide);
			lhpf_set_del(&ready[side], hub, wide);
		}
		lhpf_set_andnot(&ready[!side], &ready[!side], &own, wide);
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
	u32 units = min((len >> s->served_shift) + 1, U16_MAX / 2U);
	u32 before = voq->served;

	if (unlikely(before + units > U16_MAX)) {
		lhpf_halve_served(&s->graph);
		before /= 2;
	}
	voq->served = before + units;
}

#endif /* LHPF_SPARE_H */
