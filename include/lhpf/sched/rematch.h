/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The next matching of a slot: among the ports that have budget left, by the
 * cheapest means that gives the right one.
 */
#ifndef LHPF_REMATCH_H
#define LHPF_REMATCH_H

#include "floor.h"
#include "spare.h"

static __always_inline void lhpf_count_matching(struct lhpf_sched *s, u64 size)
{
	struct lhpf_sched_stats *stats = &s->stats;

	stats->matchings++;
	stats->matched_pairs += size;
	stats->last_matching = size;
	stats->max_matching = max(stats->max_matching, size);
}

/*
 * The weight, in bytes, from which the latest matching left no port out. It is
 * worked out on demand, from the present weights, as it costs a scan.
 */
static inline u64 lhpf_sched_threshold(const struct lhpf_sched *s)
{
	if (s->all_matched)
		return !!s->stats.matchings;
	return (lhpf_max_weight(&s->graph, s->left_out, true) >> s->weight_shift) + 1;
}

/* Moves on to the next pair of the matching. */
static __always_inline bool lhpf_next_pair(struct lhpf_sched *s, bool wide)
{
	unsigned int in;

	if (!lhpf_set_pop(&s->unserved, &in, wide))
		return false;
	lhpf_begin_turn(s, lhpf_pair_of(LHPF_IN, in,
					s->matcher.matching.mate[LHPF_IN][in]));
	if (s->stretch)
		lhpf_join_round(s, wide);
	return true;
}

static __always_inline bool
lhpf_pair_can_send(const struct lhpf_sched *s, struct lhpf_pair pair,
		   bool (*is_stopped)(void *ctx, unsigned int out), void *ctx)
{
	return lhpf_voq(&s->graph, pair)->packets &&
	       !lhpf_pair_spent(&s->budgets, pair) &&
	       !(is_stopped && is_stopped(ctx, pair.out));
}

/*
 * Below its rates a fabric mostly has one busy VOQ, which every policy would
 * choose. iSLIP must still run, to move its arbiters.
 */
static __always_inline bool
lhpf_match_lone_voq(struct lhpf_sched *s,
		    bool (*is_stopped)(void *ctx, unsigned int out), void *ctx)
{
	if (s->graph.edges != 1 ||
	    s->policy.kind == TC_LHPF_POLICY_ISLIP ||
	    !lhpf_pair_can_send(s, s->newest, is_stopped, ctx))
		return false;

	lhpf_begin_turn(s, s->newest);
	s->all_matched = true;
	s->stats.augmenting++;
	lhpf_count_matching(s, 1);
	return true;
}

/* Where all busy VOQs meet at one port, its round is all there is to it. */
static __always_inline bool
lhpf_match_lone_hub(struct lhpf_sched *s, unsigned int side,
		    bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		    bool wide)
{
	unsigned int hub = lhpf_pair_port(s->newest, side), leaf;
	const struct lhpf_graph *g = &s->graph;
	struct lhpf_set leaves;
	struct lhpf_pair pair;

	if (g->degree[side][hub] != g->edges || !s->stretch || s->params.textbook ||
	    lhpf_set_has(&s->budgets.spent[side], hub, wide) ||
	    !lhpf_set_andnot(&leaves, &g->busy[!side], &s->budgets.spent[!side], wide))
		return false;

	leaf = lhpf_set_after(&leaves, s->last_peer[side][hub], wide);
	pair = lhpf_pair_of(side, hub, leaf);
	if (is_stopped && is_stopped(ctx, pair.out))
		return false;

	s->pair = pair;
	s->serving = true;
	lhpf_take_turn(s, &s->last_peer[side][hub], side);
	lhpf_set_clear(&s->left_out[side], wide);
	lhpf_set_copy(&s->left_out[!side], &leaves, wide);
	lhpf_set_del(&s->left_out[!side], leaf, wide);
	s->all_matched = false;
	s->stats.augmenting++;
	lhpf_count_matching(s, 1);
	return true;
}

/* Runs the policy on @ready, less the stopped outputs. Returns how many pairs. */
static __always_inline unsigned int
lhpf_match_by_policy(struct lhpf_sched *s, struct lhpf_set *ready,
		     bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		     bool wide)
{
	const struct lhpf_matching *m = &s->matcher.matching;
	const struct lhpf_pins *pins = NULL;
	unsigned int out;

	if (!lhpf_set_any(&ready[LHPF_IN], wide) || !lhpf_set_any(&ready[LHPF_OUT], wide))
		return 0;
	lhpf_set_for_each(out, &ready[LHPF_OUT], wide)
		lhpf_output_runs(s, ready, out, is_stopped, ctx, wide);
	if (s->stretch && s->params.textbook) {
		lhpf_floor_pin(s, ready);
		pins = &s->pins;
	}
	if (!lhpf_match(&s->matcher, &s->graph, &s->policy, ready, pins))
		return 0;

	s->stats.augmenting += m->augmenting;
	s->stats.absorbing += m->absorbing;
	s->stats.guard_pins += m->pins;
	lhpf_set_copy(&s->unserved, &m->matched, wide);
	return m->size;
}

/*
 * Adds the hubs that were set aside to the policy's matching, of @size pairs.
 * Returns how many more that makes.
 */
static __always_inline unsigned int
lhpf_match_by_turns(struct lhpf_sched *s, unsigned int size,
		    bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		    bool wide)
{
	const struct lhpf_matching *m = &s->matcher.matching;
	struct lhpf_set idle[LHPF_SIDES], taken;
	unsigned int side, more;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_andnot(&idle[side], &s->graph.busy[side], &s->budgets.spent[side], wide);
		lhpf_set_andnot(&idle[side], &idle[side], &s->aside[side], wide);
		if (size) {
			lhpf_set_andnot(&taken, &m->live[side], &m->free[side], wide);
			lhpf_set_andnot(&idle[side], &idle[side], &taken, wide);
		}
	}
	more = lhpf_match_aside(s, idle, LHPF_IN, size, is_stopped, ctx, wide);
	more += lhpf_match_aside(s, idle, LHPF_OUT, size + more, is_stopped, ctx, wide);
	s->stats.augmenting += more;
	return more;
}

/* Matches the ports that have budget left, and begins to serve the first pair. */
static __always_inline bool
lhpf_slot_match(struct lhpf_sched *s,
		bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		bool wide)
{
	const struct lhpf_matching *m = &s->matcher.matching;
	struct lhpf_set ready[LHPF_SIDES];
	unsigned int size;
	bool aside = false;

	lhpf_set_clear(&s->stopped, wide);
	if (!lhpf_set_andnot(&ready[LHPF_OUT], &s->graph.busy[LHPF_OUT],
			     &s->budgets.spent[LHPF_OUT], wide) ||
	    !lhpf_set_andnot(&ready[LHPF_IN], &s->graph.busy[LHPF_IN],
			     &s->budgets.spent[LHPF_IN], wide))
		return false;

	if (s->stretch && !s->params.textbook) {
		aside = lhpf_set_hubs_aside(s, ready, LHPF_IN, wide);
		aside |= lhpf_set_hubs_aside(s, ready, LHPF_OUT, wide);
	}
	size = lhpf_match_by_policy(s, ready, is_stopped, ctx, wide);
	if (size) {
		lhpf_set_copy(&s->left_out[LHPF_IN], &m->free[LHPF_IN], wide);
		lhpf_set_copy(&s->left_out[LHPF_OUT], &m->free[LHPF_OUT], wide);
	}
	if (aside)
		size += lhpf_match_by_turns(s, size, is_stopped, ctx, wide);
	if (!size)
		return false;

	s->all_matched = false;
	lhpf_count_matching(s, size);
	return lhpf_next_pair(s, wide);
}

#endif /* LHPF_REMATCH_H */
