/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The scheduler: which VOQ sends next, and when. It counts packets, and the
 * caller keeps them. The kernel and the simulator both drive it so:
 *
 *	on arrival:
 *		lhpf_sched_add(s, pair, 1, len, now);
 *
 *	while (lhpf_sched_next(s, now, is_stopped, ctx)) {
 *		take the first packet of VOQ s->pair;
 *		lhpf_sched_remove(s, s->pair, len, arrival of the one behind);
 *		lhpf_sched_sent(s, len);
 *	}
 *	come back at s->next_slot, or after an arrival
 *
 * A drop is lhpf_sched_remove() alone.
 *
 * The express lane goes first (express.h). A slot then begins with the VOQs that
 * are behind their floor (floor.h), and goes on as a series of matchings. Each
 * matched pair sends until its turn is over or a port's budget is spent, and
 * then what is left is matched again.
 */
#ifndef LHPF_SCHED_H
#define LHPF_SCHED_H

#include "express.h"
#include "sched_setup.h"

/* Brings the next attempt forward for a VOQ that has just become busy. */
static inline void lhpf_sched_wake(struct lhpf_sched *s, struct lhpf_pair pair,
				   s64 now)
{
	const struct lhpf_budgets *b = &s->budgets;
	s64 due = max(b->port[LHPF_IN][pair.in].paid_until,
		      b->port[LHPF_OUT][pair.out].paid_until);

	if (!s->paced)
		now = b->start;
	if (!s->params.textbook && max(now, due) < b->horizon) {
		s->waiting = false;
		return;
	}
	due = max(lhpf_budget_due(b, due), s->slot_end);
	due = max(due, now);
	s->next_slot = min(s->next_slot, due);
}

/* Queues @packets, of @bytes in all. Each has 1 to LHPF_MAX_PACKET bytes. */
static __always_inline void lhpf_sched_queue(struct lhpf_sched *s,
					     struct lhpf_pair pair, u32 packets,
					     u32 bytes, s64 now)
{
	struct lhpf_voq *voq = lhpf_voq(&s->graph, pair);

	s->now = now;
	if (!voq->packets) {
		if (s->stretch)
			lhpf_floor_begin(s, pair);
		voq->turn_bytes = 0;
		s->newest = pair;
		if (s->waiting)
			lhpf_sched_wake(s, pair, now);
	}
	lhpf_graph_add(&s->graph, pair, packets, bytes, now);
}

/* The same for a caller to whom each VOQ is one flow, and that drops nothing. */
static inline void lhpf_sched_add(struct lhpf_sched *s, struct lhpf_pair pair,
				  u32 packets, u32 bytes, s64 now)
{
	lhpf_sched_queue(s, pair, packets, bytes, now);
	if (lhpf_voq(&s->graph, pair)->packets == 1)
		lhpf_express_offer(s, pair, bytes, 0);
}

/*
 * Takes a packet of @len bytes from a VOQ. @head_time is when the first of
 * those that are left arrived, if there is one.
 */
static inline void lhpf_sched_remove(struct lhpf_sched *s,
				     struct lhpf_pair pair, u32 len,
				     s64 head_time)
{
	struct lhpf_voq *voq = lhpf_voq(&s->graph, pair);

	lhpf_graph_remove(&s->graph, pair, len, head_time);
	if (voq->packets)
		return;
	if (s->stretch)
		lhpf_floor_pause(s, voq);
	if (s->graph.edges)
		return;

	/* An idle spell is not lateness, and is not made up. */
	s->waiting = true;
	s->next_slot = LHPF_NEVER;
	s->serving = false;
	s->offers = 0;
	lhpf_set_clear(&s->unserved, true);
	lhpf_set_clear(&s->stopped, true);
}

/* Accounts for @len bytes that s->pair has sent. */
static inline void lhpf_sched_sent(struct lhpf_sched *s, u32 len)
{
	struct lhpf_port *output = &s->budgets.port[LHPF_OUT][s->pair.out];
	struct lhpf_port *input = &s->budgets.port[LHPF_IN][s->pair.in];
	struct lhpf_voq *voq = lhpf_voq(&s->graph, s->pair);
	struct lhpf_budgets *b = &s->budgets;
	s64 at_input, at_output;
	u32 turn = s->turn;

	at_input = lhpf_port_charge(b, LHPF_IN, s->pair.in, len);
	at_output = lhpf_port_charge(b, LHPF_OUT, s->pair.out, len);
	s->stats.slots += !s->slot_used;
	s->slot_used = true;

	if (s->grant == LHPF_BY_EXPRESS) {
		lhpf_express_spent(input, at_input);
		lhpf_express_spent(output, at_output);
		/* A VOQ that stays busy pays for it out of its next turn. */
		voq->turn_bytes = min(voq->turn_bytes + len, s->equal_turn - 1);
		return;
	}
	if (s->params.textbook) {
		s->slot_end = max(s->slot_end,
				  b->start + min(at_input, at_output));
		turn = 1;
	}
	/* With nobody waiting, there is nobody to be fair to. */
	if (!s->graph.edges)
		return;
	if (s->stretch)
		lhpf_floor_sent(s, voq, len, at_input, at_output);
	if (s->policy.fair)
		lhpf_count_served(s, voq, len);

	voq->turn_bytes += len;
	/* The excess shortens the next turn, so that shares are in bytes. */
	if (voq->turn_bytes >= turn)
		voq->turn_bytes = min(voq->turn_bytes - turn, turn - 1);
	else if (!voq->packets || lhpf_turn_cut_short(s))
		voq->turn_bytes = 0;
	else
		return;
	lhpf_end_turn(s);
}

/* Begins the slot that was due at @due, or as far back as may be made up. */
static inline void lhpf_slot_begin(struct lhpf_sched *s, s64 due, s64 now)
{
	if (s->paced)
		due = max(due, now - LHPF_LATE_SLOTS * s->slot_len);
	if (s->graph.wide)
		lhpf_budgets_renew(&s->budgets, due, true);
	else
		lhpf_budgets_renew(&s->budgets, due, false);
	if (s->stretch) {
		lhpf_owed_advance(&s->owed, &s->graph, &s->budgets);
		if (!s->params.textbook)
			s->search = LHPF_SEARCH_DUE;
	}
	s->slot_end = s->budgets.horizon;
	s->slot_used = false;
	s->waiting = false;
}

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

static __always_inline void lhpf_begin_turn(struct lhpf_sched *s,
					    struct lhpf_pair pair)
{
	s->pair = pair;
	s->turn = min(s->budgets.port[LHPF_IN][pair.in].turn,
		      s->budgets.port[LHPF_OUT][pair.out].turn);
	s->cursor = NULL;
	s->serving = true;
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

/* Whether an output that was left out can send again. */
static __always_inline bool
lhpf_output_restarted(const struct lhpf_sched *s,
		      bool (*is_stopped)(void *ctx, unsigned int out),
		      void *ctx, bool wide)
{
	unsigned int out;

	lhpf_set_for_each(out, &s->stopped, wide) {
		if (!is_stopped || !is_stopped(ctx, out))
			return true;
	}
	return false;
}

/*
 * Finds an owed VOQ or the next matching, in this slot or in a later one that is
 * due. A slot with neither is skipped, a bounded number of times.
 */
static __always_inline bool
lhpf_sched_plan(struct lhpf_sched *s, s64 now,
		bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		bool wide)
{
	s64 clock = s->paced ? now : LHPF_NEVER - 1;
	unsigned int skipped = 0;

	if (!s->waiting && s->params.textbook && s->slot_used) {
		s->waiting = true;
		s->next_slot = s->slot_end;
	} else if (s->waiting && s->next_slot > clock &&
		   lhpf_output_restarted(s, is_stopped, ctx, wide)) {
		s->next_slot = s->paced ? max(now, s->slot_end) : s->slot_end;
		s->waiting = s->params.textbook || s->next_slot <= clock;
	}

	for (;;) {
		if (s->waiting) {
			if (s->next_slot > clock)
				return false;
			if (skipped++ > LHPF_LATE_SLOTS)
				s->next_slot = s->paced ? now :
					lhpf_budgets_last_due(&s->budgets);
			lhpf_slot_begin(s, s->next_slot, now);
		}
		if (lhpf_match_lone_voq(s, is_stopped, ctx) ||
		    (s->search && lhpf_floor_grant(s, is_stopped, ctx, wide)) ||
		    lhpf_match_lone_hub(s, LHPF_OUT, is_stopped, ctx, wide) ||
		    lhpf_match_lone_hub(s, LHPF_IN, is_stopped, ctx, wide) ||
		    lhpf_slot_match(s, is_stopped, ctx, wide))
			return true;
		s->waiting = true;
		s->next_slot = lhpf_budgets_first_due(&s->budgets, &s->graph,
						      wide);
	}
}

/* Budgets lapse, or a long stall would end in a long burst. */
static __always_inline void lhpf_slot_expire(struct lhpf_sched *s, s64 now)
{
	if (!s->waiting && s->paced && !s->params.textbook &&
	    now - s->slot_end >= LHPF_LATE_SLOTS * s->slot_len)
		lhpf_slot_begin(s, s->slot_end, now);
}

/* Takes a packet that the express lane admits. */
static __always_inline bool
lhpf_next_express(struct lhpf_sched *s, s64 now,
		  bool (*is_stopped)(void *ctx, unsigned int out), void *ctx)
{
	const struct lhpf_offer *offer;

	do {
		if (!s->offers)
			return false;
		offer = &s->offer[--s->offers];
	} while (!offer->len || (is_stopped && is_stopped(ctx, offer->pair.out)) ||
		 !lhpf_express_admit(s, offer, now));

	if (s->waiting && now >= s->slot_end)
		lhpf_slot_begin(s, min(s->next_slot, now), now);
	/* The pair that this interrupts goes on with its turn later. */
	if (s->serving)
		lhpf_serve_later(s, s->pair, true);
	s->serving = false;
	s->pair = offer->pair;
	s->flow = offer->flow;
	s->grant = LHPF_BY_EXPRESS;
	return true;
}

static __always_inline bool
__lhpf_sched_next(struct lhpf_sched *s, s64 now,
		  bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		  bool wide)
{
	s->now = now;
	lhpf_slot_expire(s, now);
	if (lhpf_next_express(s, now, is_stopped, ctx))
		return true;
	s->grant = LHPF_BY_MATCHING;

	/* Drops, charges and stopped queues may have outdated the matching. */
	while (s->serving || lhpf_next_pair(s, wide)) {
		if (lhpf_pair_can_send(s, s->pair, is_stopped, ctx))
			return true;
		s->serving = false;
	}

	return lhpf_sched_plan(s, now, is_stopped, ctx, wide);
}

/**
 * lhpf_sched_next() - choose the VOQ that sends next
 * @s: the scheduler
 * @now: the time; never less than at an earlier call
 * @is_stopped: whether an output cannot send now; NULL if all always can
 * @ctx: for @is_stopped
 *
 * Computes at most one matching.
 *
 * Return: true if s->pair is to send one packet. Otherwise nothing can be sent
 * before s->next_slot, unless a packet arrives or a stopped output restarts.
 */
static __always_inline bool
lhpf_sched_next(struct lhpf_sched *s, s64 now,
		bool (*is_stopped)(void *ctx, unsigned int out), void *ctx)
{
	if (s->graph.wide)
		return __lhpf_sched_next(s, now, is_stopped, ctx, true);
	return __lhpf_sched_next(s, now, is_stopped, ctx, false);
}

#endif /* LHPF_SCHED_H */
