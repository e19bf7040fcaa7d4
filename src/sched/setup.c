/* SPDX-License-Identifier: GPL-2.0 */
/* Setting up a scheduler: from parameters and rates to each part's own terms. */
#ifndef LHPF_SETUP_H
#define LHPF_SETUP_H

#include "state.h"

/* The automatic quantum grows so that slots come no faster than twice this. */
#define LHPF_SLOTS_PER_SEC	4000

/* Fraction bits of a weight where ports differ in rate. */
#define LHPF_WEIGHT_SHIFT	8

/* Without rates there is no time to measure the guard by, only slots. */
#define LHPF_UNTIMED_GUARD	4

/* What a scheduler needs for each VOQ: its backlog, its due time and its two places. */
#define LHPF_SCHED_VOQ_BYTES	(sizeof(struct lhpf_voq) + 3 * sizeof(s64))

/*
 * @memory must be zeroed, and hold LHPF_SCHED_VOQ_BYTES for each VOQ. Call
 * lhpf_sched_configure() next.
 */
static inline void lhpf_sched_init(struct lhpf_sched *s, void *memory,
				   unsigned int inputs, unsigned int outputs)
{
	struct lhpf_voq *voqs = memory;
	size_t count = (size_t)inputs * outputs;
	s64 *accounts = (s64 *)(voqs + count);
	unsigned int side, port;

	memset(s, 0, sizeof(*s));
	lhpf_graph_init(&s->graph, voqs, inputs, outputs);
	lhpf_floors_init(&s->floors, accounts);
	lhpf_turns_init(&s->turns, &s->graph, (u64 *)(accounts + count));
	for (side = 0; side < LHPF_SIDES; side++) {
		s->rates.side[side] = TC_LHPF_RATE_DEFAULT;
		for (port = 0; port < LHPF_SET_BITS; port++)
			s->rates.own[side][port] = LHPF_OWN_DEFAULT;
	}
}

/* Gives a new scheduler the counters of an old one, and the rates and debts of its ports. */
static inline void lhpf_sched_inherit(struct lhpf_sched *s, const struct lhpf_sched *old)
{
	unsigned int side, port;

	s->report = old->report;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < min(s->graph.ports[side], old->graph.ports[side]); port++) {
			s->rates.own[side][port] = old->rates.own[side][port];
			lhpf_port_inherit(&s->budgets, &old->budgets, side, port);
		}
	}
}

static inline u64 lhpf_port_rate(const struct lhpf_sched *s, unsigned int side,
				 unsigned int port)
{
	u64 rate = s->rates.own[side][port].rate;

	if (rate == TC_LHPF_RATE_DEFAULT)
		rate = s->rates.side[side];
	return rate == TC_LHPF_RATE_DEFAULT ? s->params.rate : rate;
}

/* Whether the user has singled a port out. */
static inline bool lhpf_port_has_own(const struct lhpf_sched *s, unsigned int side,
				     unsigned int port)
{
	const struct lhpf_own *own = &s->rates.own[side][port];

	return own->rate != TC_LHPF_RATE_DEFAULT || own->burst != TC_LHPF_BURST_DEFAULT ||
	       own->parts != 1;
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

/* The pace of a port of @rate. If no port has one, all take 1 ns a byte. */
static inline struct lhpf_pace lhpf_pace_for(const struct lhpf_params *p,
					     const struct lhpf_own *own, u64 rate, bool timed,
					     s64 slot_len)
{
	u64 burst = own->burst == TC_LHPF_BURST_DEFAULT ? p->burst : own->burst;
	u64 piece = rate ? div_u64(rate * p->piece, 1000000) : LHPF_MAX_PACKET;
	struct lhpf_pace pace = { .rate = rate, .parts = own->parts };

	if (rate)
		pace.byte_cost = lhpf_byte_cost(rate);
	if (p->textbook)
		return pace;

	if (!timed)
		pace.byte_cost = lhpf_byte_cost(NSEC_PER_SEC);
	else if (p->piece)
		pace.piece = min(piece, (u64)LHPF_MAX_PACKET);
	if (rate)
		pace.burst = (s64)div64_u64(burst * NSEC_PER_SEC, rate);
	pace.saved = max(LHPF_SAVED_SLOTS * slot_len, pace.burst);
	return pace;
}

/* A port weighs the time that it needs to drain. */
static inline u32 lhpf_weight_scale(u64 rate, u64 fastest, u32 shift)
{
	if (!rate)
		return 1U << shift;
	return min(div64_u64((fastest << shift) + rate / 2, rate), LHPF_MAX_SCALE);
}

/*
 * Puts @p and s->rates into force, with or without a backlog, in time that goes
 * by the ports and the busy VOQs. The present slot ends, and of their savings
 * ports keep only their burst.
 */
static inline void lhpf_sched_configure(struct lhpf_sched *s, const struct lhpf_params *p,
					s64 now)
{
	struct lhpf_report *r = &s->report;
	struct lhpf_graph *g = &s->graph;
	u64 slowest, fastest, rate;
	unsigned int side, port;
	struct lhpf_pace pace;
	s64 slot_len, earned;

	s->params = *p;
	lhpf_rate_range(s, &slowest, &fastest);
	r->weight_shift = slowest == fastest ? 0 : LHPF_WEIGHT_SHIFT;
	r->quantum = p->quantum ?: lhpf_auto_quantum(fastest, p->mtu);
	r->all_matched = true;
	slot_len = lhpf_duration(lhpf_byte_cost(fastest ?: NSEC_PER_SEC), r->quantum);
	/* With 1 ns, a port is ready only if it is idle as the slot starts. */
	earned = p->textbook ? 1 : slot_len;

	lhpf_slots_configure(&s->slots, fastest, slot_len, g->edges, now);
	lhpf_budgets_configure(&s->budgets, earned, now);
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < g->ports[side]; port++) {
			rate = lhpf_port_rate(s, side, port);
			pace = lhpf_pace_for(p, &s->rates.own[side][port], rate, fastest, slot_len);
			lhpf_port_configure(&s->budgets, side, port, &pace);
			lhpf_line_configure(&s->turns, side, port);
			lhpf_graph_rescale(g, side, port,
					   lhpf_weight_scale(rate, fastest, r->weight_shift));
		}
	}
	lhpf_express_configure(&s->express, p->express && fastest ? slot_len : 0, now);
	lhpf_floors_configure(&s->floors, g, &s->budgets,
			      p->guard == LHPF_GUARD_OFF ? 0 : p->share,
			      fastest ? p->guard : min(p->guard, LHPF_UNTIMED_GUARD * earned),
			      p->mtu, now);
	lhpf_plan_configure(&s->plan, p->textbook ? 1 : r->quantum);
}

/* Forgets debts and past matchings. Counters and rates stay. */
static inline void lhpf_sched_restart(struct lhpf_sched *s, s64 now)
{
	struct lhpf_params params = s->params;

	memset(&s->budgets, 0, sizeof(s->budgets));
	memset(&s->express, 0, sizeof(s->express));
	memset(&s->matcher, 0, sizeof(s->matcher));
	lhpf_sched_configure(s, &params, now);
}

#endif /* LHPF_SETUP_H */
