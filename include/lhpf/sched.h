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
 *		lhpf_sched_remove(s, s->pair, len);
 *		lhpf_sched_sent(s, len);
 *	}
 *	come back at s->next_slot, or after an arrival
 *
 * A drop is lhpf_sched_remove() alone.
 *
 * The express lane goes first (express.h). A slot then begins with the VOQs that
 * are behind their floor (floor.h), and goes on as a series of matchings
 * (rematch.h). Each matched pair sends until its turn is over or a port's budget
 * is spent, and then what is left is matched again.
 */
#ifndef LHPF_SCHED_H
#define LHPF_SCHED_H

#include "express.h"
#include "rematch.h"
#include "sched_setup.h"

/* The bytes that a GSO packet of VOQ @pair may have; 0 for single segments. */
static inline u32 lhpf_sched_piece(const struct lhpf_sched *s, struct lhpf_pair pair)
{
	return min(s->budgets.port[LHPF_IN][pair.in].piece,
		   s->budgets.port[LHPF_OUT][pair.out].piece);
}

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
		s->voqs_used = true;
		if (s->waiting)
			lhpf_sched_wake(s, pair, now);
	}
	lhpf_graph_add(&s->graph, pair, packets, bytes);
}

/* The same for a caller to whom each VOQ is one flow, and that drops nothing. */
static inline void lhpf_sched_add(struct lhpf_sched *s, struct lhpf_pair pair,
				  u32 packets, u32 bytes, s64 now)
{
	lhpf_sched_queue(s, pair, packets, bytes, now);
	if (lhpf_voq(&s->graph, pair)->packets == 1)
		lhpf_express_offer(s, pair, bytes, 0);
}

/* Takes a packet of @len bytes from a VOQ. */
static __always_inline void lhpf_sched_remove(struct lhpf_sched *s,
					      struct lhpf_pair pair, u32 len)
{
	struct lhpf_voq *voq = lhpf_voq(&s->graph, pair);

	lhpf_graph_remove(&s->graph, pair, len);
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

/*
 * While several VOQs wait, a port may be idle only because its peers are taken.
 * It then makes up as many slots as after a late timer, or mixed sizes could not
 * reach a load of 0.99. The two do not add up, so bursts have the same bound.
 */
static __always_inline s64 lhpf_earning_since(const struct lhpf_sched *s)
{
	if (s->graph.edges < 2 || !s->paced || s->params.textbook)
		return s->budgets.start;
	return min(s->budgets.start, s->now - LHPF_LATE_SLOTS * s->slot_len);
}

/* Accounts for @len bytes that s->pair has sent. */
static __always_inline void lhpf_sched_sent(struct lhpf_sched *s, u32 len)
{
	struct lhpf_port *output = &s->budgets.port[LHPF_OUT][s->pair.out];
	struct lhpf_port *input = &s->budgets.port[LHPF_IN][s->pair.in];
	struct lhpf_voq *voq = lhpf_voq(&s->graph, s->pair);
	struct lhpf_budgets *b = &s->budgets;
	s64 at_input, at_output, since = lhpf_earning_since(s);
	u32 turn = s->turn;

	at_input = lhpf_port_charge(b, LHPF_IN, s->pair.in, len, since);
	at_output = lhpf_port_charge(b, LHPF_OUT, s->pair.out, len, since);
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
