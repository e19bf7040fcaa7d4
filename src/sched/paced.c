// SPDX-License-Identifier: GPL-2.0
/*
 * The paced switch, which is the default. A slot gives each port tokens, and is a
 * series of matchings. Each matched pair sends until it has had a quantum or a port's
 * bucket is empty, and then what is left is matched again.
 */
#include "schedulers.h"
#include "steps.h"

/* For a VOQ that can send once its buckets, which are empty until @time, allow. */
static inline void lhpf_paced_resume(struct lhpf_sched *s, s64 time)
{
	struct lhpf_slots *sl = &s->slots;

	if (!sl->waiting)
		return;
	/* The present slot opens again if it has time and tokens left. */
	if (max(lhpf_slots_clock(sl, &s->buckets), time) < s->buckets.horizon)
		sl->waiting = false;
	else
		lhpf_slots_wake(sl, &s->buckets, time);
}

const struct lhpf_voq *lhpf_paced_add(struct lhpf_sched *s, struct lhpf_pair pair, u32 packets,
				      u32 bytes, s64 now)
{
	const struct lhpf_voq *voq = lhpf_voq(&s->graph, pair);

	if (lhpf_arrive(s, pair, packets, bytes, now))
		lhpf_paced_resume(s, lhpf_pair_empty_until(&s->buckets, pair));
	return voq;
}

void lhpf_paced_wake(struct lhpf_sched *s)
{
	lhpf_paced_resume(s, 0);
}

/* Plans overdue VOQs by fair queueing; they may overdraw. Returns whether any can send. */
static bool lhpf_plan_overdue(struct lhpf_sched *s, struct lhpf_set *ports)
{
	const struct lhpf_set *overdue = s->guarantees.overdue_ports;
	const struct lhpf_set *exhausted = s->buckets.exhausted;

	if (!lhpf_set_any(&overdue[LHPF_OUT]) ||
	    !lhpf_set_andnot(&ports[LHPF_OUT], &overdue[LHPF_OUT], &s->stopped) ||
	    !lhpf_set_andnot(&ports[LHPF_OUT], &ports[LHPF_OUT], &exhausted[LHPF_OUT]) ||
	    !lhpf_set_andnot(&ports[LHPF_IN], &overdue[LHPF_IN], &exhausted[LHPF_IN]))
		return false;
	lhpf_fq_match(&s->fq, &s->graph, lhpf_overdue_edges(&s->guarantees), ports, &s->plan,
		      LHPF_BY_DEADLINE);
	return s->plan.count;
}

/* Makes a new plan, by each reason in its order. Returns whether it has a pair. */
static noinline_for_stack bool lhpf_paced_plan(struct lhpf_sched *s)
{
	/* Each step fills in the sets that it reads. */
	struct lhpf_set ready[LHPF_SIDES] __uninitialized, stars[LHPF_SIDES] __uninitialized;

	/* 1. VOQs that are behind their guaranteed rate. */
	if (lhpf_plan_overdue(s, ready))
		return true;
	if (!lhpf_ready_ports(s, ready))
		return false;
	if (!lhpf_guarantees_on(&s->guarantees))
		return lhpf_plan_matching(s, ready, NULL, NULL);

	/* 2. Fair queueing, where weights have no say: at a share of 100, or in a star. */
	if (s->params.share == TC_LHPF_MAX_SHARE) {
		lhpf_plan_fairly(s, ready);
		return lhpf_plan_matching(s, NULL, NULL, ready);
	}
	if (lhpf_take_stars(&s->graph, ready, stars))
		lhpf_plan_fairly(s, stars);

	/* 3. The policy's matching, for the rest. */
	return lhpf_plan_matching(s, ready, NULL, stars);
}

const struct lhpf_choice *lhpf_paced_next(struct lhpf_sched *s)
{
	struct lhpf_slots *sl = &s->slots;
	unsigned int empty = 0;

	/* A slot's tokens lapse, or a long stall would end in a long burst. */
	if (!sl->waiting && lhpf_slots_lately(sl, &s->buckets) >= sl->end)
		lhpf_slot_finish(sl);

	if (s->sparse.offers && lhpf_choose_sparse(s))
		return &s->choice;

	while (lhpf_open_slot(s, &empty)) {
		/* There is nothing to decide while a plan lasts, or for a lone VOQ. */
		if (s->plan.at < s->plan.count && lhpf_follow_plan(s))
			return &s->choice;
		lhpf_plan_clear(&s->plan);
		if (s->graph.edges == 1 && lhpf_choose_lone_voq(s, lhpf_lone_edge(&s->graph)))
			return &s->choice;
		if (lhpf_paced_plan(s))
			return lhpf_begin_plan(s);
		lhpf_wait_for_tokens(s);
	}
	return NULL;
}

/*
 * The time since which a port that sends keeps its tokens. While several VOQs wait, it
 * may have been idle only because its peers were taken. It then makes up as many slots
 * as after a late timer, or mixed sizes could not reach a load of 0.99. The two do not
 * add up, so bursts have the same bound.
 */
static inline s64 lhpf_earning_since(const struct lhpf_sched *s)
{
	const struct lhpf_buckets *b = &s->buckets;

	return s->graph.edges > 1 ? min(b->start, lhpf_slots_lately(&s->slots, b)) : b->start;
}

void lhpf_paced_sent(struct lhpf_sched *s, u32 len)
{
	struct lhpf_sched_counters *c = &s->record.counters;

	if (s->choice.reason == LHPF_BY_DEADLINE) {
		lhpf_count(&c->guard_pins, 1);
		lhpf_count(&c->guard_loans, !lhpf_pair_ready(&s->buckets, s->choice.pair));
	}
	lhpf_depart(s, len, lhpf_earning_since(s));
}

/*
 * A timer may be as late as the ports make up. Where both sides have a choice of
 * peers, waiting for those needs the same allowance.
 */
s64 lhpf_paced_wake_time(const struct lhpf_sched *s, s64 wish)
{
	const struct lhpf_set *branching = s->graph.branching;
	s64 next = s->slots.next;

	if (wish <= next ||
	    (lhpf_set_any(&branching[LHPF_IN]) && lhpf_set_any(&branching[LHPF_OUT])))
		return next;
	return min(wish, next + LHPF_LATE_SLOTS * s->slots.len);
}

/* Gives a bucket its depth and its piece. If no port has a rate, all take 1 ns a byte. */
static void lhpf_paced_tune(const struct lhpf_sched *s, const struct lhpf_port_options *options,
			    struct lhpf_bucket_params *params)
{
	u64 burst = options->burst == TC_LHPF_BURST_DEFAULT ? s->params.burst : options->burst;
	u64 rate = params->rate;
	u64 piece = rate ? div_u64(rate * s->params.piece, 1000000) : LHPF_MAX_PACKET;

	if (!s->slots.timed)
		params->byte_cost = lhpf_byte_cost(NSEC_PER_SEC);
	else if (s->params.piece)
		params->piece = min(piece, (u64)LHPF_MAX_PACKET);
	if (rate)
		params->burst = (s64)div64_u64(burst * NSEC_PER_SEC, rate);
	params->depth = max(LHPF_SAVED_SLOTS * s->slots.len, params->burst);
}

void lhpf_paced_configure(struct lhpf_sched *s, s64 now)
{
	lhpf_configure_slots(s, now);
	lhpf_configure_ports(s, s->slots.len, lhpf_paced_tune, now);
	lhpf_plan_configure(&s->plan, s->record.quantum);
}
