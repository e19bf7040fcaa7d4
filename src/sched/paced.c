/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The paced switch, which is the default. A slot gives each port a budget of
 * bytes, and is a series of matchings. Each matched pair sends until its turn is
 * over or a port's budget is spent, and then what is left is matched again.
 */
#ifndef LHPF_PACED_H
#define LHPF_PACED_H

#include "steps.h"

/* Plans owed VOQs, each in its turn, and on credit if need be. Returns whether any can send. */
static __always_inline bool lhpf_plan_owed(struct lhpf_sched *s, struct lhpf_set *lending)
{
	const struct lhpf_floors *f = &s->floors;

	if (!lhpf_set_andnot(&lending[LHPF_OUT], lhpf_owing(f, LHPF_OUT), &s->stopped) ||
	    !lhpf_budgets_lending(&s->budgets, LHPF_OUT, &lending[LHPF_OUT], &lending[LHPF_OUT]) ||
	    !lhpf_budgets_lending(&s->budgets, LHPF_IN, lhpf_owing(f, LHPF_IN), &lending[LHPF_IN]))
		return false;
	lhpf_turns_match(&s->turns, &s->graph, lhpf_owed_edges(f), lending, &s->plan,
			 LHPF_BY_FLOOR);
	return lhpf_plan_size(&s->plan);
}

/*
 * Plans the ports that go by turns, and moves them from @ready to @fair: all at a
 * share of 100, none at 0, and otherwise the stars. Returns how many pairs.
 */
static __always_inline u32 lhpf_plan_fair(struct lhpf_sched *s, struct lhpf_set *ready,
					  struct lhpf_set *fair)
{
	lhpf_set_clear(&fair[LHPF_IN]);
	lhpf_set_clear(&fair[LHPF_OUT]);
	if (!lhpf_floors_on(&s->floors))
		return 0;

	if (s->params.share == TC_LHPF_MAX_SHARE) {
		memcpy(fair, ready, LHPF_SIDES * sizeof(*ready));
		memset(ready, 0, LHPF_SIDES * sizeof(*ready));
		lhpf_plan_turns(s, fair);
	} else if (lhpf_take_stars(&s->graph, ready, fair)) {
		lhpf_plan_turns(s, fair);
	}
	return lhpf_plan_size(&s->plan);
}

/* Every way in which a packet can be chosen, in their order. */
static __always_inline bool lhpf_paced_next(struct lhpf_sched *s, s64 now)
{
	/* Most packets need neither, and each step fills in the sets that it reads. */
	struct lhpf_set ready[LHPF_SIDES] __uninitialized, fair[LHPF_SIDES] __uninitialized;
	unsigned int empty = 0, by_turns;

	lhpf_slot_expire(&s->slots, &s->budgets);

	/* 1. A small packet at an idle flow. */
	if (lhpf_choose_express(s, now))
		return true;

	while (lhpf_open_slot(s, &empty)) {
		/* There is nothing to decide while a plan lasts, or for a lone VOQ. */
		if (lhpf_follow_plan(s) || lhpf_choose_lone_voq(s, lhpf_lone_edge(&s->graph)))
			return true;

		/* 2. VOQs that are behind their floor. */
		if (lhpf_plan_owed(s, ready))
			continue;

		if (lhpf_ready_ports(s, ready)) {
			/* 3. Turns, where weights have no say. */
			by_turns = lhpf_plan_fair(s, ready, fair);
			/* 4. The policy's matching, for the rest. */
			lhpf_plan_policy(s, ready, NULL);
			if (lhpf_report_plan(s, by_turns, ready, fair))
				continue;
		}
		lhpf_wait_for_budget(s);
	}
	return false;
}

/* Call when a VOQ has something to send again, with ports that are paid until @paid. */
static __always_inline void lhpf_paced_wake(struct lhpf_sched *s, s64 paid)
{
	if (!lhpf_slot_resume(&s->slots, &s->budgets, paid))
		lhpf_slots_wake(&s->slots, &s->budgets, paid);
}

/*
 * Charges the ports of the VOQ that has sent. While several VOQs wait, a port may
 * be idle only because its peers are taken. It then makes up as many slots as after
 * a late timer, or mixed sizes could not reach a load of 0.99. The two do not add
 * up, so bursts have the same bound.
 */
static __always_inline void lhpf_paced_charge(struct lhpf_sched *s, u32 len)
{
	struct lhpf_pair pair = s->choice.pair;
	struct lhpf_budgets *b = &s->budgets;
	s64 since = lhpf_slot_start(b);

	if (s->graph.edges > 1)
		since = min(since, lhpf_slots_lately(&s->slots, b));
	if (s->choice.way == LHPF_BY_FLOOR) {
		s->report.guard_pins++;
		s->report.guard_loans += !lhpf_pair_ready(b, pair);
	}
	lhpf_port_charge(b, LHPF_IN, pair.in, len, since);
	lhpf_port_charge(b, LHPF_OUT, pair.out, len, since);
}

#endif /* LHPF_PACED_H */
