/* SPDX-License-Identifier: GPL-2.0 */
/* Setting up a scheduler: from parameters and rates to slots and weights. */
#ifndef LHPF_SCHED_SETUP_H
#define LHPF_SCHED_SETUP_H

#include "floor.h"
#include "spare.h"

/* The automatic quantum grows so that slots come no faster than twice this. */
#define LHPF_SLOTS_PER_SEC	4000

/* Fraction bits of a weight where ports differ in rate. */
#define LHPF_WEIGHT_SHIFT	8

/* A quantum is less than 2^9 units of a VOQ's @served, so 128 of them fit. */
#define LHPF_TALLY_BITS		9

/* Without rates there is no time to measure the guard by, only slots. */
#define LHPF_UNPACED_GUARD	4

/*
 * @voqs must be zeroed, and hold @inputs * @outputs entries. Call
 * lhpf_sched_configure() next.
 */
static inline void lhpf_sched_init(struct lhpf_sched *s, struct lhpf_voq *voqs,
				   unsigned int inputs, unsigned int outputs)
{
	unsigned int port;

	memset(s, 0, sizeof(*s));
	lhpf_graph_init(&s->graph, voqs, inputs, outputs);
	s->side_rate[LHPF_IN] = TC_LHPF_RATE_DEFAULT;
	s->side_rate[LHPF_OUT] = TC_LHPF_RATE_DEFAULT;
	for (port = 0; port < LHPF_SET_BITS; port++) {
		s->own_rate[LHPF_IN][port] = TC_LHPF_RATE_DEFAULT;
		s->own_rate[LHPF_OUT][port] = TC_LHPF_RATE_DEFAULT;
	}
}

static inline u64 lhpf_port_rate(const struct lhpf_sched *s, unsigned int side,
				 unsigned int port)
{
	u64 rate = s->own_rate[side][port];

	if (rate == TC_LHPF_RATE_DEFAULT)
		rate = s->side_rate[side];
	return rate == TC_LHPF_RATE_DEFAULT ? s->params.rate : rate;
}

/* Finds the least and the greatest rate. Both are 0 if no port has one. */
static inline void lhpf_rate_range(const struct lhpf_sched *s, u64 *slowest,
				   u64 *fastest)
{
	unsigned int side, port;
	u64 rate;

	*slowest = 0;
	*fastest = 0;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < s->graph.ports[side]; port++) {
			rate = lhpf_port_rate(s, side, port);
			if (rate && (!*slowest || rate < *slowest))
				*slowest = rate;
			*fastest = max(*fastest, rate);
		}
	}
}

/* Whole packets, so that full-sized ones keep in step with the slots. */
static inline u32 lhpf_auto_quantum(u64 rate, u32 mtu)
{
	u64 bytes = min(div64_u64(rate, LHPF_SLOTS_PER_SEC),
			(u64)TC_LHPF_MAX_QUANTUM);

	return max((u32)bytes / mtu, 1U) * mtu;
}

/*
 * What is left of @debt, in ns, after a change of rate. A faster port pays the
 * same bytes off sooner. A slower one is not held up for longer: a slot's worth
 * of a fast link could stop it for minutes. A debt is a few MiB at most, so the
 * product fits.
 */
static inline s64 lhpf_carry_debt(s64 debt, u64 old_rate, u64 new_rate)
{
	if (debt <= 0 || !old_rate || !new_rate)
		return 0;
	return div64_u64(debt * old_rate, max(old_rate, new_rate));
}

static inline void lhpf_port_configure(struct lhpf_sched *s, unsigned int side,
				       unsigned int index, u64 fastest, s64 now)
{
	struct lhpf_port *port = &s->budgets.port[side][index];
	u64 rate = lhpf_port_rate(s, side, index);
	u64 scale = 1ULL << s->weight_shift;

	port->paid_until = now + lhpf_carry_debt(port->paid_until - now,
						 port->rate, rate);
	port->express_until = now + lhpf_carry_debt(port->express_until - now,
						    port->rate, rate);
	port->lent_until = now + lhpf_carry_debt(port->lent_until - now,
						 port->rate, rate);
	port->express_time = 0;
	/* The next slot sorts out which ports really are spent. */
	lhpf_set_add(&s->budgets.spent[side], index, true);

	port->rate = rate;
	port->turn = s->quantum;
	if (rate) {
		port->byte_cost = lhpf_byte_cost(rate);
		/* What the port earns in a slot, but at least a full packet. */
		port->turn = min(div64_u64(s->slot_len * rate, NSEC_PER_SEC),
				 (u64)s->quantum);
		port->turn = max(port->turn, min(s->quantum, s->params.mtu));
		scale = div64_u64((fastest << s->weight_shift) + rate / 2, rate);
	} else if (s->paced || s->params.textbook) {
		port->byte_cost = 0;
	} else {
		port->byte_cost = lhpf_byte_cost(NSEC_PER_SEC);
	}
	port->piece = rate ? min(div_u64(rate * s->params.piece, 1000000), (u64)LHPF_MAX_PACKET) :
			     LHPF_MAX_PACKET;
	if (!s->paced || s->params.textbook || !s->params.piece)
		port->piece = 0;
	/* With less than a turn, a slow port would lose each wait for its peer. */
	port->saved = s->params.textbook ? 0 :
		      max(LHPF_SAVED_SLOTS * s->slot_len,
			  lhpf_duration(port->byte_cost, port->turn));
	s->equal_turn = min(s->equal_turn, port->turn);
	lhpf_graph_rescale(&s->graph, side, index, min(scale, LHPF_MAX_SCALE));
}

/* Due times, tallies and guesses from other rates or shares mean nothing. */
static inline void lhpf_floors_configure(struct lhpf_sched *s, u64 fastest, s64 now)
{
	const struct lhpf_params *p = &s->params;
	const struct lhpf_graph *g = &s->graph;
	struct lhpf_owed *o = &s->owed;
	bool was_fair = s->policy.fair;
	s64 tick = s->budgets.earned;
	struct lhpf_pair pair;
	struct lhpf_voq *voq;

	s->policy = p->policy;
	s->stretch = 0;
	if (p->share && p->guard != LHPF_GUARD_OFF)
		s->stretch = (TC_LHPF_MAX_SHARE << LHPF_STRETCH_SHIFT) / p->share;
	s->policy.fair = s->stretch && p->share == TC_LHPF_MAX_SHARE && !p->textbook;
	s->tally_shift = fls64(s->quantum >> LHPF_TALLY_BITS);
	s->longest = max(s->quantum, p->mtu);
	s->search = LHPF_SEARCH_DONE;
	memset(s->aside, 0, sizeof(s->aside));
	memset(s->weighings, 0, sizeof(s->weighings));

	memset(o, 0, sizeof(*o));
	o->guard = s->paced ? p->guard : min(p->guard, LHPF_UNPACED_GUARD * tick);
	/* Were ticks much shorter than packets, the wheel would spin in vain. */
	if (fastest)
		tick = lhpf_duration(lhpf_byte_cost(fastest), s->longest);
	o->tick_shift = fls64(tick) - 1;
	o->tick = s->budgets.start >> o->tick_shift;

	/* A device's reset comes here once for each of its TX queues. */
	if (!s->voqs_used && !g->edges)
		return;
	s->voqs_used = g->edges;
	for (pair.in = 0; pair.in < g->ports[LHPF_IN]; pair.in++) {
		for (pair.out = 0; pair.out < g->ports[LHPF_OUT]; pair.out++) {
			voq = lhpf_voq(g, pair);
			voq->due = voq->packets ? now : 0;
			if (was_fair)
				voq->served = 0;
			lhpf_owed_relist(o, voq, pair);
		}
	}
}

/*
 * Puts @params, s->side_rate and s->own_rate into force, with or without a
 * backlog. The present slot ends, and saved budgets are lost.
 */
static inline void lhpf_sched_configure(struct lhpf_sched *s,
					const struct lhpf_params *params,
					s64 now)
{
	struct lhpf_budgets *b = &s->budgets;
	unsigned int side, port;
	u64 slowest, fastest;

	s->params = *params;
	lhpf_rate_range(s, &slowest, &fastest);
	s->paced = fastest;
	s->weight_shift = slowest == fastest ? 0 : LHPF_WEIGHT_SHIFT;
	s->quantum = params->quantum ?: lhpf_auto_quantum(fastest, params->mtu);
	s->slot_len = lhpf_duration(lhpf_byte_cost(fastest ?: NSEC_PER_SEC),
				    s->quantum);

	/* With 1 ns, a port is ready only if it is idle as the slot starts. */
	b->earned = params->textbook ? 1 : s->slot_len;
	b->start = now - b->earned;
	b->horizon = now;
	s->equal_turn = s->quantum;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < s->graph.ports[side]; port++)
			lhpf_port_configure(s, side, port, fastest, now);
	}
	lhpf_floors_configure(s, fastest, now);

	s->now = now;
	s->slot_end = now;
	s->next_slot = s->graph.edges ? now : LHPF_NEVER;
	s->waiting = true;
	s->serving = false;
	s->all_matched = true;
	s->offers = 0;
	lhpf_set_clear(&s->unserved, true);
	lhpf_set_clear(&s->stopped, true);
}

/* Forgets debts and past matchings. Counters and rates stay. */
static inline void lhpf_sched_restart(struct lhpf_sched *s, s64 now)
{
	struct lhpf_params params = s->params;

	memset(&s->budgets, 0, sizeof(s->budgets));
	memset(&s->matcher, 0, sizeof(s->matcher));
	lhpf_sched_configure(s, &params, now);
}

#endif /* LHPF_SCHED_SETUP_H */
