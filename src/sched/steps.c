/* SPDX-License-Identifier: GPL-2.0 */
/* The steps that the paced switch and the textbook one are both made of. */
#ifndef LHPF_STEPS_H
#define LHPF_STEPS_H

#include "stars.h"
#include "state.h"

/* Begins the next slot if this one is over and that one is due. Returns whether one is open. */
static __always_inline bool lhpf_open_slot(struct lhpf_sched *s, unsigned int *empty)
{
	if (!lhpf_slots_waiting(&s->slots))
		return true;
	if (!lhpf_slot_begin(&s->slots, &s->budgets, (*empty)++))
		return false;
	lhpf_floors_advance(&s->floors, &s->graph, lhpf_slot_start(&s->budgets));
	return true;
}

/* Chooses a packet that the express lane admits, if there is one. */
static __always_inline bool lhpf_choose_express(struct lhpf_sched *s, s64 now)
{
	const struct lhpf_offer *offer;
	unsigned int empty = 0;

	offer = lhpf_express_take(&s->express, &s->budgets, &s->stopped, now);
	if (!offer)
		return false;
	lhpf_slots_catch_up(&s->slots);
	lhpf_open_slot(s, &empty);
	s->choice = (struct lhpf_choice){ offer->pair, LHPF_BY_EXPRESS };
	s->flow = offer->flow;
	return true;
}

/* Drops, charges and stopped queues may have outdated the plan. */
static __always_inline bool lhpf_can_send(const struct lhpf_sched *s,
					  const struct lhpf_choice *choice)
{
	struct lhpf_pair pair = choice->pair;

	if (lhpf_set_has(&s->stopped, pair.out))
		return false;
	if (choice->way == LHPF_BY_FLOOR)
		return lhpf_is_owed(&s->floors, pair) && lhpf_pair_lends(&s->budgets, pair);
	return lhpf_voq(&s->graph, pair)->packets && lhpf_pair_ready(&s->budgets, pair);
}

/* Chooses the first pair of the plan that can send. If none can, the plan is left empty. */
static __always_inline bool lhpf_follow_plan(struct lhpf_sched *s)
{
	const struct lhpf_choice *choice;

	for (; (choice = lhpf_plan_peek(&s->plan)); lhpf_plan_advance(&s->plan)) {
		if (lhpf_can_send(s, choice)) {
			s->choice = *choice;
			return true;
		}
	}
	lhpf_plan_clear(&s->plan);
	return false;
}

/* Finds the busy ports that have budget and are running. Returns whether both sides have one. */
static __always_inline bool lhpf_ready_ports(struct lhpf_sched *s, struct lhpf_set *ready)
{
	const struct lhpf_set *busy = s->graph.busy;
	struct lhpf_set stopped;

	if (!lhpf_budgets_ready(&s->budgets, LHPF_OUT, &busy[LHPF_OUT], &ready[LHPF_OUT]) ||
	    !lhpf_budgets_ready(&s->budgets, LHPF_IN, &busy[LHPF_IN], &ready[LHPF_IN]))
		return false;
	if (likely(!lhpf_set_and(&stopped, &ready[LHPF_OUT], &s->stopped)))
		return true;
	s->report.txq_stopped += lhpf_set_count(&stopped);
	return lhpf_set_andnot(&ready[LHPF_OUT], &ready[LHPF_OUT], &stopped);
}

/* Plans the pairs whose turn it is among the ports of @among, which keeps the others. */
static __always_inline void lhpf_plan_turns(struct lhpf_sched *s, struct lhpf_set *among)
{
	const struct lhpf_graph *g = &s->graph;

	lhpf_turns_match(&s->turns, g, g->peers, among, &s->plan, LHPF_BY_TURN);
}

/*
 * Plans the policy's matching of the ports in @ready, with any @pins. @ready is
 * left with those that could have sent, but have no pair.
 */
static __always_inline void lhpf_plan_policy(struct lhpf_sched *s, struct lhpf_set *ready,
					     const struct lhpf_pins *pins)
{
	const struct lhpf_matching *m = &s->matcher.matching;
	unsigned int in;

	if (!lhpf_set_any(&ready[LHPF_IN]) ||
	    !lhpf_match(&s->matcher, &s->graph, &s->params.policy, ready, pins)) {
		lhpf_set_clear(&ready[LHPF_IN]);
		lhpf_set_clear(&ready[LHPF_OUT]);
		return;
	}
	lhpf_set_for_each(in, &m->matched)
		lhpf_plan_add(&s->plan, lhpf_pair_of(LHPF_IN, in, m->mate[LHPF_IN][in]),
			      LHPF_BY_POLICY);
	lhpf_set_copy(&ready[LHPF_IN], &m->free[LHPF_IN]);
	lhpf_set_copy(&ready[LHPF_OUT], &m->free[LHPF_OUT]);
	s->report.augmenting += m->augmenting;
	s->report.absorbing += m->absorbing;
	s->report.guard_pins += m->pins;
}

static __always_inline void lhpf_count_matching(struct lhpf_report *r, u64 size, u32 by_turns)
{
	r->matchings++;
	r->matched_pairs += size;
	r->augmenting += by_turns;
	r->last_matching = size;
	r->max_matching = max(r->max_matching, size);
}

/*
 * Reports the plan as a matching, if it has a pair. So many of them came @by_turns,
 * and the ports in @left_out and @also have none.
 */
static __always_inline bool lhpf_report_plan(struct lhpf_sched *s, u32 by_turns,
					     const struct lhpf_set *left_out,
					     const struct lhpf_set *also)
{
	struct lhpf_report *r = &s->report;
	unsigned int side;

	if (!lhpf_plan_size(&s->plan))
		return false;
	lhpf_count_matching(r, lhpf_plan_size(&s->plan), by_turns);
	r->all_matched = false;
	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_copy(&r->left_out[side], &left_out[side]);
		lhpf_set_merge(&r->left_out[side], &also[side]);
	}
	return true;
}

/* Chooses @pair if no other VOQ is busy. Below its rates, a fabric mostly has one. */
static __always_inline bool lhpf_choose_lone_voq(struct lhpf_sched *s, struct lhpf_pair pair)
{
	struct lhpf_choice choice = { pair, LHPF_BY_TURN };

	if (s->graph.edges != 1 || !lhpf_can_send(s, &choice))
		return false;
	s->choice = choice;
	lhpf_plan_add(&s->plan, choice.pair, choice.way);
	lhpf_count_matching(&s->report, 1, 1);
	s->report.all_matched = true;
	return true;
}

static __always_inline void lhpf_wait_for_budget(struct lhpf_sched *s)
{
	lhpf_slot_close(&s->slots, lhpf_budgets_first_due(&s->budgets, &s->graph));
}

#endif /* LHPF_STEPS_H */
