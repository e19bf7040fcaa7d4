// SPDX-License-Identifier: GPL-2.0
/*
 * The paper's switch. In each time slot packets arrive, the policy picks one matching,
 * and each matched pair sends one packet. The slot lasts as long as the longest of them.
 *
 * Guaranteed rates (pins.c) and priority for sparse flows are off unless asked for.
 */
#include "schedulers.h"
#include "steps.h"

/* Arrivals. */
const struct lhpf_voq *lhpf_textbook_add(struct lhpf_sched *s, struct lhpf_pair pair, u32 packets,
					 u32 bytes, s64 now)
{
	if (lhpf_arrive(s, pair, packets, bytes, now)) {
		s->textbook.newest = pair;
		if (s->slots.waiting)
			lhpf_slots_wake(&s->slots, &s->buckets,
					lhpf_pair_empty_until(&s->buckets, pair));
	}
	return lhpf_voq(&s->graph, pair);
}

static const struct lhpf_choice *lhpf_textbook_match(struct lhpf_sched *s);

/* One matching a slot, whose pairs then send one after another. */
static const struct lhpf_choice *lhpf_textbook_slot(struct lhpf_sched *s)
{
	const struct lhpf_choice *choice = NULL;
	unsigned int empty = 0;

	while (!choice && lhpf_open_slot(s, &empty)) {
		if (lhpf_follow_plan(s))
			return &s->choice;
		lhpf_plan_clear(&s->plan);
		if (s->slots.used)
			lhpf_slot_finish(&s->slots);
		else
			choice = lhpf_textbook_match(s);
	}
	return choice;
}

/* Departures. The slower of a pair's ports may outlast the slot. */
void lhpf_textbook_sent(struct lhpf_sched *s, u32 len)
{
	const struct lhpf_buckets *b = &s->buckets;
	struct lhpf_pair pair = s->choice.pair;
	s64 end = b->start + min(lhpf_time_at(b, LHPF_IN, pair, len),
				 lhpf_time_at(b, LHPF_OUT, pair, len));

	if (s->choice.reason != LHPF_BY_SPARSE_FLOW)
		s->slots.end = max(s->slots.end, end);
	lhpf_depart(s, len, b->start);
}

/* Plans the slot's matching and chooses its first pair, or else waits for a later slot. */
static const struct lhpf_choice *lhpf_textbook_match(struct lhpf_sched *s)
{
	struct lhpf_pair newest = s->textbook.newest;
	struct lhpf_set ready[LHPF_SIDES];

	/* A lone VOQ needs no policy, but iSLIP must move its arbiters. */
	if (s->graph.edges == 1 && s->params.policy.kind != TC_LHPF_POLICY_ISLIP &&
	    lhpf_voq(&s->graph, newest)->packets && lhpf_choose_lone_voq(s, newest))
		return &s->choice;

	if (lhpf_ready_ports(s, ready) &&
	    (lhpf_guarantees_on(&s->guarantees) ? lhpf_plan_guarded_matching(s, ready) :
						  lhpf_plan_matching(s, ready, NULL, NULL)))
		return lhpf_begin_plan(s);
	lhpf_wait_for_tokens(s);
	return NULL;
}

const struct lhpf_choice *lhpf_textbook_next(struct lhpf_sched *s)
{
	if (s->sparse.offers && lhpf_choose_sparse(s))
		return &s->choice;
	return lhpf_textbook_slot(s);
}

void lhpf_textbook_wake(struct lhpf_sched *s)
{
	if (s->slots.waiting)
		lhpf_slots_wake(&s->slots, &s->buckets, 0);
}

/* Its slots are always punctual. */
s64 lhpf_textbook_wake_time(const struct lhpf_sched *s, s64 wish __maybe_unused)
{
	return s->slots.next;
}

void lhpf_textbook_configure(struct lhpf_sched *s, s64 now)
{
	lhpf_configure_slots(s, now);
	/* With 1 ns of tokens and no depth, a port is ready only if idle as the slot starts. */
	lhpf_configure_ports(s, 1, NULL, now);
	/* Any packet uses up a quantum of one byte. */
	lhpf_plan_configure(&s->plan, 1);
}
