// SPDX-License-Identifier: GPL-2.0
#include "steps.h"

void lhpf_begin_slot(struct lhpf_sched *s, unsigned int empty)
{
	struct lhpf_buckets *b = &s->buckets;
	struct lhpf_slots *sl = &s->slots;
	s64 start = sl->next;

	if (empty > LHPF_LATE_SLOTS)
		start = sl->timed ? sl->now : lhpf_buckets_all_ready(b);
	else if (sl->timed)
		start = max(start, lhpf_slots_lately(sl, b));

	lhpf_buckets_refill(b, &s->graph, start);
	sl->end = b->horizon;
	sl->waiting = false;
	WRITE_ONCE(sl->used, false);
	lhpf_guarantees_advance(&s->guarantees, &s->graph, b->start);
}

const struct lhpf_choice *lhpf_choose_sparse(struct lhpf_sched *s)
{
	struct lhpf_slots *sl = &s->slots;
	const struct lhpf_offer *offer;
	unsigned int empty = 0;

	offer = lhpf_sparse_take(&s->sparse, &s->buckets, &s->stopped, sl->now);
	if (!offer)
		return NULL;
	/* It waits for no tokens, so the next slot may begin as soon as this one is over. */
	if (sl->now >= sl->end)
		sl->next = min(sl->next, sl->now);
	lhpf_open_slot(s, &empty);
	s->choice.pair = offer->pair;
	s->choice.reason = LHPF_BY_SPARSE_FLOW;
	s->choice.flow = offer->flow;
	return &s->choice;
}

/* Drops, charges and stopped queues may have outdated the plan. */
static bool lhpf_can_send(const struct lhpf_sched *s, const struct lhpf_planned *entry)
{
	struct lhpf_pair pair = entry->pair;

	if (lhpf_output_stopped(s, pair.out))
		return false;
	if (entry->reason == LHPF_BY_DEADLINE)
		return lhpf_is_overdue(&s->guarantees, pair) &&
		       lhpf_pair_may_overdraw(&s->buckets, pair);
	return lhpf_voq(&s->graph, pair)->packets && lhpf_pair_ready(&s->buckets, pair);
}

const struct lhpf_choice *lhpf_follow_plan(struct lhpf_sched *s)
{
	struct lhpf_plan *plan = &s->plan;
	const struct lhpf_planned *entry;

	for (; plan->at < plan->count; lhpf_plan_advance(plan)) {
		entry = &plan->entry[plan->at];
		if (lhpf_can_send(s, entry))
			return lhpf_choose(s, entry->pair, entry->reason);
	}
	return NULL;
}

bool lhpf_ready_ports(struct lhpf_sched *s, struct lhpf_set *ready)
{
	const struct lhpf_set *busy = s->graph.busy, *empty = s->buckets.empty;
	struct lhpf_set stopped;

	if (!lhpf_set_andnot(&ready[LHPF_OUT], &busy[LHPF_OUT], &empty[LHPF_OUT]) ||
	    !lhpf_set_andnot(&ready[LHPF_IN], &busy[LHPF_IN], &empty[LHPF_IN]))
		return false;
	if (likely(!s->any_stopped) || !lhpf_set_and(&stopped, &ready[LHPF_OUT], &s->stopped))
		return true;
	lhpf_count(&s->record.counters.txq_stopped, lhpf_set_count(&stopped));
	return lhpf_set_andnot(&ready[LHPF_OUT], &ready[LHPF_OUT], &stopped);
}

static const struct lhpf_set lhpf_no_ports[LHPF_SIDES];

/* Returns the ports of @ready that could have sent, but have no pair. */
static const struct lhpf_set *lhpf_plan_policy(struct lhpf_sched *s, const struct lhpf_set *ready,
					       const struct lhpf_pins *pins)
{
	struct lhpf_sched_counters *c = &s->record.counters;
	const struct lhpf_matching *m = &s->matcher.matching;
	unsigned int in;

	if (!ready || !lhpf_set_any(&ready[LHPF_IN]) ||
	    !lhpf_match(&s->matcher, &s->graph, &s->params.policy, ready, pins))
		return lhpf_no_ports;
	lhpf_set_for_each(in, &m->matched)
		lhpf_plan_add(&s->plan, lhpf_pair_of(LHPF_IN, in, m->mate[LHPF_IN][in]),
			      LHPF_BY_POLICY);
	lhpf_count(&c->augmenting, m->augmenting);
	lhpf_count(&c->absorbing, m->absorbing);
	lhpf_count(&c->guard_pins, m->pins);
	return m->free;
}

static inline void lhpf_record_ports(struct lhpf_set *record, const struct lhpf_set *a,
				     const struct lhpf_set *b)
{
	WRITE_ONCE(record->word[0], a->word[0] | b->word[0]);
	WRITE_ONCE(record->word[1], a->word[1] | b->word[1]);
	WRITE_ONCE(record->word[2], a->word[2] | b->word[2]);
	WRITE_ONCE(record->word[3], a->word[3] | b->word[3]);
}

bool lhpf_plan_matching(struct lhpf_sched *s, const struct lhpf_set *ready,
			const struct lhpf_pins *pins, const struct lhpf_set *unserved)
{
	struct lhpf_sched_counters *c = &s->record.counters;
	u32 by_fair_queueing = s->plan.count, size;
	const struct lhpf_set *left_out = lhpf_plan_policy(s, ready, pins);

	size = s->plan.count;
	if (!size)
		return false;
	lhpf_count(&c->matchings, 1);
	lhpf_count(&c->matched_pairs, size);
	lhpf_count(&c->augmenting, by_fair_queueing);
	WRITE_ONCE(c->last_matching, size);
	if (size > c->max_matching)
		WRITE_ONCE(c->max_matching, size);

	unserved = unserved ?: lhpf_no_ports;
	lhpf_record_ports(&s->record.left_out[LHPF_IN], &left_out[LHPF_IN], &unserved[LHPF_IN]);
	lhpf_record_ports(&s->record.left_out[LHPF_OUT], &left_out[LHPF_OUT], &unserved[LHPF_OUT]);
	WRITE_ONCE(s->record.all_matched, false);
	return true;
}

void lhpf_account_sent(struct lhpf_sched *s, u32 len)
{
	struct lhpf_sched_counters *c = &s->record.counters;
	u32 run;

	/* Shares divide what sparse flows leave, or a download would pay for an upload's ACKs. */
	if (s->choice.reason == LHPF_BY_SPARSE_FLOW) {
		lhpf_count(&c->express, 1);
		lhpf_count(&c->express_acks, !!lhpf_voq(&s->graph, s->choice.pair)->packets);
		return;
	}

	run = lhpf_plan_sent(&s->plan, len);
	if (!lhpf_guarantees_on(&s->guarantees))
		return;
	lhpf_guarantee_sent(s, len);
	/* Max-min leaves no VOQ behind at both ports. They are out of step: it must overdraw. */
	if (lhpf_fq_sent(s, len, run) && s->params.share == TC_LHPF_MAX_SHARE)
		lhpf_make_overdue(s, s->choice.pair);
}
