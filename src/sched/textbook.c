/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The paper's switch. In each time slot the policy picks one matching, and each
 * matched pair sends one packet. The slot lasts as long as the longest of them.
 *
 * It has no express lane and no floors unless they are asked for.
 */
#ifndef LHPF_TEXTBOOK_H
#define LHPF_TEXTBOOK_H

#include "steps.h"

/* Takes every port that a path among those in @open joins to input @in out of it. */
static inline void lhpf_close_component(const struct lhpf_graph *g, struct lhpf_set *open,
					unsigned int in)
{
	struct lhpf_set frontier = {}, reached;
	unsigned int side = LHPF_IN, port;

	lhpf_set_add(&frontier, in);
	do {
		lhpf_set_andnot(&open[side], &open[side], &frontier);
		lhpf_set_clear(&reached);
		lhpf_set_for_each(port, &frontier)
			lhpf_set_merge(&reached, &g->peers[side][port]);
		side = !side;
	} while (lhpf_set_and(&frontier, &reached, &open[side]));
}

/*
 * This switch sends by matchings alone, so an owed VOQ is pinned into the next
 * one. By König's edge-colouring theorem, every edge lies in some matching that
 * covers all the heaviest ports of its component. One pin a component thus never
 * costs a critical port its slot; a second could.
 *
 * Every other matching has none, or thin VOQs would cost full load its delay.
 */
static noinline_for_stack void lhpf_pin_owed(struct lhpf_sched *s, const struct lhpf_set *ready)
{
	struct lhpf_set open[LHPF_SIDES] = { ready[LHPF_IN], ready[LHPF_OUT] }, todo, peers;
	struct lhpf_textbook *tb = &s->textbook;
	unsigned int in = tb->rotor, out;
	bool rest = tb->pins.count;

	tb->pins.count = 0;
	if (rest)
		return;
	lhpf_set_copy(&todo, lhpf_owing(&s->floors, LHPF_IN));
	while (lhpf_set_and(&todo, &todo, &open[LHPF_IN]) && lhpf_set_pop_after(&todo, &in)) {
		if (!lhpf_set_and(&peers, &lhpf_owed_edges(&s->floors)[LHPF_IN][in],
				  &open[LHPF_OUT]))
			continue;
		out = lhpf_first_in_line(&s->turns, &s->graph, LHPF_IN, in, &peers);
		if (!tb->pins.count)
			tb->rotor = in;
		tb->pins.pair[tb->pins.count++] = lhpf_pair_of(LHPF_IN, in, out);
		lhpf_close_component(&s->graph, open, in);
	}
}

/* Plans the slot's matching among the @ready ports. Returns whether it has a pair. */
static __always_inline bool lhpf_textbook_match(struct lhpf_sched *s, struct lhpf_set *ready)
{
	struct lhpf_set stars[LHPF_SIDES] = {};
	const struct lhpf_pins *pins = NULL;
	u32 by_turns;

	if (lhpf_floors_on(&s->floors)) {
		if (lhpf_take_stars(&s->graph, ready, stars))
			lhpf_plan_turns(s, stars);
		lhpf_pin_owed(s, ready);
		pins = &s->textbook.pins;
	}
	by_turns = lhpf_plan_size(&s->plan);
	lhpf_plan_policy(s, ready, pins);
	return lhpf_report_plan(s, by_turns, ready, stars);
}

static noinline_for_stack bool lhpf_textbook_next(struct lhpf_sched *s, s64 now)
{
	struct lhpf_set ready[LHPF_SIDES];
	unsigned int empty = 0;

	if (lhpf_choose_express(s, now))
		return true;

	while (lhpf_open_slot(s, &empty)) {
		if (lhpf_follow_plan(s))
			return true;
		if (lhpf_slot_used(&s->slots)) {
			lhpf_slot_finish(&s->slots);
			continue;
		}
		/* iSLIP must run even for one VOQ, to move its arbiters. */
		if (s->params.policy.kind != TC_LHPF_POLICY_ISLIP &&
		    lhpf_choose_lone_voq(s, s->textbook.newest))
			return true;
		if (!lhpf_ready_ports(s, ready) || !lhpf_textbook_match(s, ready))
			lhpf_wait_for_budget(s);
	}
	return false;
}

static __always_inline void lhpf_textbook_arrive(struct lhpf_sched *s, struct lhpf_pair pair)
{
	s->textbook.newest = pair;
}

/* Charges the ports of the VOQ that has sent. The slower of them may outlast the slot. */
static __always_inline void lhpf_textbook_charge(struct lhpf_sched *s, u32 len)
{
	struct lhpf_pair pair = s->choice.pair;
	struct lhpf_budgets *b = &s->budgets;
	s64 start = lhpf_slot_start(b);

	lhpf_port_charge(b, LHPF_IN, pair.in, len, start);
	lhpf_port_charge(b, LHPF_OUT, pair.out, len, start);
	if (s->choice.way != LHPF_BY_EXPRESS)
		lhpf_slot_extend(&s->slots, start + min(lhpf_time_at(b, LHPF_IN, pair, len),
							lhpf_time_at(b, LHPF_OUT, pair, len)));
}

#endif /* LHPF_TEXTBOOK_H */
