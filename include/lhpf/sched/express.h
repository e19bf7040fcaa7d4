/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The express lane: a small packet that finds its flow's queue empty leaves at
 * once, whatever the budgets say. That serves pings, ACKs and lookups alike. A
 * flood keeps its own queue busy, and so shuts itself out.
 */
#ifndef LHPF_EXPRESS_H
#define LHPF_EXPRESS_H

#include "state.h"

static inline bool lhpf_has_express(const struct lhpf_sched *s)
{
	return s->params.express && s->paced;
}

/*
 * Offers the lane a packet that is first in its flow, and has just been added.
 * If it is granted, s->flow gives the caller's @flow back.
 */
static inline void lhpf_express_offer(struct lhpf_sched *s,
				      struct lhpf_pair pair, u32 len, u32 flow)
{
	if (len <= LHPF_EXPRESS_BYTES && lhpf_has_express(s) &&
	    s->offers < LHPF_EXPRESS_DEPTH)
		s->offer[s->offers++] = (struct lhpf_offer){ pair, len, flow };
}

/* Call when @flow's first packet leaves by other means than a grant. */
static inline void lhpf_express_withdraw(struct lhpf_sched *s, u32 flow)
{
	u32 i;

	for (i = 0; i < s->offers; i++) {
		if (s->offer[i].flow == flow)
			s->offer[i].len = 0;
	}
}

/*
 * Takes an offer's bytes from both ports' allowance, if both have some left. An
 * allowance holds what its port sends in a slot. A packet that passes others of
 * its VOQ has only half, so that a stream of ACKs leaves room for an idle host.
 */
static inline bool lhpf_express_admit(struct lhpf_sched *s,
				      const struct lhpf_offer *offer, s64 now)
{
	struct lhpf_port *out = &s->budgets.port[LHPF_OUT][offer->pair.out];
	struct lhpf_port *in = &s->budgets.port[LHPF_IN][offer->pair.in];
	bool passes = lhpf_voq(&s->graph, offer->pair)->packets > 1;
	u32 len = offer->len * LHPF_EXPRESS_SHARE;

	if (max(in->express_until, out->express_until) >=
	    now + (s->slot_len * LHPF_EXPRESS_SHARE >> passes))
		return false;

	in->express_until = max(in->express_until, now) +
			    lhpf_duration(in->byte_cost, len);
	out->express_until = max(out->express_until, now) +
			     lhpf_duration(out->byte_cost, len);
	s->stats.express++;
	s->stats.express_acks += passes;
	return true;
}

/* Notes the ns that the lane took of a port, for lhpf_with_express_part(). */
static inline void lhpf_express_spent(struct lhpf_port *port, s64 duration)
{
	port->express_time = min(port->express_time + duration, port->saved);
}

#endif /* LHPF_EXPRESS_H */
