// SPDX-License-Identifier: GPL-2.0
/*
 * Guaranteed rates in the textbook switch. It sends by matchings alone, so an overdue
 * VOQ is pinned into the next one. By König's edge-colouring theorem, every edge lies
 * in some matching that covers all the heaviest ports of its component. One pin a
 * component thus never costs a critical port its slot; a second could.
 */
#include "steps.h"

/* Takes every port that a path among those in @open joins to input @in out of it. */
static void lhpf_close_component(const struct lhpf_graph *g, struct lhpf_set *open,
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

/* Every other matching has no pins, or thin VOQs would cost full load its delay. */
static noinline_for_stack void lhpf_pin_overdue(struct lhpf_sched *s, const struct lhpf_set *ready)
{
	struct lhpf_set open[LHPF_SIDES] = { ready[LHPF_IN], ready[LHPF_OUT] }, todo, peers;
	struct lhpf_textbook *tb = &s->textbook;
	unsigned int in = tb->rotor, out;
	bool rest = tb->pins.count;

	tb->pins.count = 0;
	if (rest)
		return;
	lhpf_set_copy(&todo, &s->guarantees.overdue_ports[LHPF_IN]);
	while (lhpf_set_and(&todo, &todo, &open[LHPF_IN]) && lhpf_set_pop_after(&todo, &in)) {
		if (!lhpf_set_and(&peers, &s->guarantees.overdue[LHPF_IN][in], &open[LHPF_OUT]))
			continue;
		out = lhpf_fq_first_output(&s->fq, &s->graph, in, &peers);
		if (!tb->pins.count)
			tb->rotor = in;
		tb->pins.pair[tb->pins.count++] = lhpf_pair_of(LHPF_IN, in, out);
		lhpf_close_component(&s->graph, open, in);
	}
}

bool lhpf_plan_guarded_matching(struct lhpf_sched *s, struct lhpf_set *ready)
{
	struct lhpf_set stars[LHPF_SIDES];

	if (lhpf_take_stars(&s->graph, ready, stars))
		lhpf_plan_fairly(s, stars);
	lhpf_pin_overdue(s, ready);
	return lhpf_plan_matching(s, ready, &s->textbook.pins, stars);
}
