/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The scheduler: which VOQ sends next, and when. It counts packets, and the
 * caller keeps them. The kernel and the simulator both drive it so:
 *
 *	on arrival:
 *		lhpf_sched_add(s, pair, 1, len, now);
 *
 *	while (lhpf_sched_next(s, now)) {
 *		take the first packet of VOQ s->choice.pair;
 *		lhpf_sched_remove(s, s->choice.pair, len);
 *		lhpf_sched_sent(s, len);
 *	}
 *	come back at lhpf_sched_due(s), or after an arrival
 *
 * A drop is lhpf_sched_remove() alone.
 *
 * paced.h and textbook.h do the choosing. Each of the parts that they call keeps
 * its own state: slots.h, budget.h, express.h, floor.h, turns.h and plan.h.
 */
#ifndef LHPF_SCHED_H
#define LHPF_SCHED_H

#include "paced.h"
#include "setup.h"
#include "textbook.h"

/* The bytes that a GSO packet of VOQ @pair may have; 0 for single segments. */
static __always_inline u32 lhpf_sched_piece(const struct lhpf_sched *s, struct lhpf_pair pair)
{
	return min(lhpf_pace(&s->budgets, LHPF_IN, pair.in)->piece,
		   lhpf_pace(&s->budgets, LHPF_OUT, pair.out)->piece);
}

/*
 * Whether a longer packet of @len bytes would still hold neither port for more than
 * a piece, since what the port has saved of its burst pays for the rest.
 */
static inline bool lhpf_sched_covers(const struct lhpf_sched *s, struct lhpf_pair pair,
				     u32 len, s64 now)
{
	const struct lhpf_pace *pace;
	unsigned int side, port;
	u64 saved;

	for (side = 0; side < LHPF_SIDES; side++) {
		port = lhpf_pair_port(pair, side);
		pace = lhpf_pace(&s->budgets, side, port);
		if (len <= pace->piece)
			continue;
		if (!pace->piece || !pace->burst)
			return false;
		saved = lhpf_burst_left(&s->budgets, side, port, now);
		if (saved < lhpf_port_bytes(&s->graph, side, port) + len - pace->piece)
			return false;
	}
	return true;
}

/* When to call lhpf_sched_next() again, after it has returned false; may be LHPF_NEVER. */
static __always_inline s64 lhpf_sched_due(const struct lhpf_sched *s)
{
	return lhpf_slots_next(&s->slots);
}

/*
 * The time nearest to @wish at which that call, if one is due, loses no port anything.
 * Where both sides have a choice of peers, waiting for those needs the same allowance.
 */
static __always_inline s64 lhpf_sched_due_near(const struct lhpf_sched *s, s64 wish)
{
	const struct lhpf_set *branching = s->graph.branching;

	if (lhpf_set_any(&branching[LHPF_IN]) && lhpf_set_any(&branching[LHPF_OUT]))
		return lhpf_sched_due(s);
	return clamp(wish, lhpf_sched_due(s), lhpf_slots_latest(&s->slots));
}

/*
 * The weight, in bytes, from which the latest matching left no port out. It is
 * worked out on demand, from the present weights, as it costs a scan.
 */
static inline u64 lhpf_sched_threshold(const struct lhpf_sched *s)
{
	const struct lhpf_report *r = &s->report;

	if (r->all_matched)
		return !!r->matchings;
	return (lhpf_max_weight(&s->graph, r->left_out) >> r->weight_shift) + 1;
}

static __always_inline void lhpf_sched_wake(struct lhpf_sched *s, s64 paid)
{
	if (!lhpf_slots_waiting(&s->slots))
		return;
	if (s->params.textbook)
		lhpf_slots_wake(&s->slots, &s->budgets, paid);
	else
		lhpf_paced_wake(s, paid);
}

/* Says which outputs cannot send from @now on. At first all can. */
static inline void lhpf_sched_stop(struct lhpf_sched *s, const struct lhpf_set *stopped, s64 now)
{
	struct lhpf_set restarted;

	lhpf_set_andnot(&restarted, &s->stopped, stopped);
	lhpf_set_copy(&s->stopped, stopped);
	lhpf_slots_set_time(&s->slots, now);
	if (lhpf_set_and(&restarted, &restarted, &s->graph.busy[LHPF_OUT]))
		lhpf_sched_wake(s, 0);
}

/* Queues @packets, of @bytes in all. Each has 1 to LHPF_MAX_PACKET bytes. */
static __always_inline void lhpf_sched_queue(struct lhpf_sched *s, struct lhpf_pair pair,
					     u32 packets, u32 bytes, s64 now)
{
	lhpf_slots_set_time(&s->slots, now);
	if (!lhpf_graph_add(&s->graph, pair, packets, bytes))
		return;
	if (lhpf_floors_on(&s->floors))
		lhpf_floor_resume(&s->floors, &s->graph, &s->budgets, pair,
				  lhpf_slots_clock(&s->slots, &s->budgets));
	lhpf_textbook_arrive(s, pair);
	lhpf_sched_wake(s, lhpf_pair_paid_until(&s->budgets, pair));
}

/* The same for a caller to whom each VOQ is one flow. */
static inline void lhpf_sched_add(struct lhpf_sched *s, struct lhpf_pair pair,
				  u32 packets, u32 bytes, s64 now)
{
	lhpf_sched_queue(s, pair, packets, bytes, now);
	if (lhpf_voq(&s->graph, pair)->packets == 1)
		lhpf_express_offer(&s->express, pair, bytes, lhpf_voq_index(&s->graph, pair));
}

/* Takes a packet of @len bytes from a VOQ. Returns whether it was the last. */
static __always_inline bool lhpf_sched_remove(struct lhpf_sched *s,
					      struct lhpf_pair pair, u32 len)
{
	if (!lhpf_graph_remove(&s->graph, pair, len))
		return false;
	if (lhpf_floors_on(&s->floors))
		lhpf_floor_pause(&s->floors, &s->graph, &s->budgets, pair,
				 lhpf_slots_clock(&s->slots, &s->budgets));
	if (!s->graph.edges) {
		/* An idle spell is not lateness, and is not made up. */
		lhpf_slot_close(&s->slots, LHPF_NEVER);
		lhpf_express_clear(&s->express);
		lhpf_plan_clear(&s->plan);
	}
	return true;
}

/*
 * Charges the chosen VOQ's input for @len bytes that were dropped, but had already used
 * its line. They come out of that VOQ's share. Call lhpf_sched_sent() next.
 */
static inline void lhpf_sched_wasted(struct lhpf_sched *s, u32 len)
{
	struct lhpf_pair pair = s->choice.pair;

	lhpf_port_charge(&s->budgets, LHPF_IN, pair.in, len, lhpf_slot_start(&s->budgets));
	if (!lhpf_floors_on(&s->floors) || !s->graph.edges)
		return;
	lhpf_floor_sent(&s->floors, &s->graph, &s->budgets, pair, len);
	lhpf_turns_sent(&s->turns, &s->graph, &s->budgets, LHPF_IN, s->choice, len, len);
}

/* Accounts for @len bytes that the chosen VOQ has sent. */
static __always_inline void lhpf_sched_sent(struct lhpf_sched *s, u32 len)
{
	struct lhpf_choice choice = s->choice;
	bool behind;
	u32 turn;

	if (s->params.textbook)
		lhpf_textbook_charge(s, len);
	else
		lhpf_paced_charge(s, len);
	s->report.slots += lhpf_slot_use(&s->slots);
	/* The shares divide what the lane leaves, or a download would pay for an upload's ACKs. */
	if (choice.way == LHPF_BY_EXPRESS) {
		s->report.express++;
		s->report.express_acks += !!lhpf_voq(&s->graph, choice.pair)->packets;
		return;
	}
	/* With nobody waiting, there is nobody to be fair to. */
	if (!s->graph.edges)
		return;

	turn = lhpf_plan_sent(&s->plan, len);
	if (!lhpf_floors_on(&s->floors))
		return;
	lhpf_floor_sent(&s->floors, &s->graph, &s->budgets, choice.pair, len);
	behind = lhpf_turns_sent(&s->turns, &s->graph, &s->budgets, LHPF_IN, choice, len, turn);
	behind &= lhpf_turns_sent(&s->turns, &s->graph, &s->budgets, LHPF_OUT, choice, len, turn);
	/* Max-min leaves no VOQ behind at both its ports. They are out of step, and must lend. */
	if (behind && s->params.share == TC_LHPF_MAX_SHARE)
		lhpf_floor_hasten(&s->floors, &s->graph, &s->budgets, choice.pair);
}

/**
 * lhpf_sched_next() - choose the VOQ that sends next
 * @s: the scheduler
 * @now: the time; never less than at an earlier call
 *
 * Computes at most one matching.
 *
 * Return: true if s->choice.pair is to send one packet. Otherwise nothing can be
 * sent before lhpf_sched_due(), unless a packet arrives or an output restarts.
 */
static __always_inline bool lhpf_sched_next(struct lhpf_sched *s, s64 now)
{
	lhpf_slots_set_time(&s->slots, now);
	return s->params.textbook ? lhpf_textbook_next(s, now) : lhpf_paced_next(s, now);
}

#endif /* LHPF_SCHED_H */
