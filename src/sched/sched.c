// SPDX-License-Identifier: GPL-2.0
/*
 * The calls of lhpf/sched.h that packets make, and the choice between the schedulers.
 * The two share their state, so that a change of options can swap them under a backlog.
 */
#include "fq.h"
#include "guarantee.h"
#include "schedulers.h"

/* Direct calls, since an indirect one may cost a retpoline. */
#define lhpf_call(call, s, ...)								\
	(unlikely((s)->params.textbook) ? lhpf_textbook_##call(s, ##__VA_ARGS__) :	\
					  lhpf_paced_##call(s, ##__VA_ARGS__))

/* It takes time by the ports and the busy VOQs. The slot ends, and ports keep only their burst. */
void lhpf_sched_configure(struct lhpf_sched *s, const struct lhpf_params *params, s64 now)
{
	s->params = *params;
	lhpf_call(configure, s, now);
}

void lhpf_sched_restart(struct lhpf_sched *s, s64 now)
{
	memset(&s->buckets, 0, sizeof(s->buckets));
	memset(&s->sparse, 0, sizeof(s->sparse));
	memset(&s->matcher, 0, sizeof(s->matcher));
	lhpf_call(configure, s, now);
}

const struct lhpf_voq *lhpf_sched_add(struct lhpf_sched *s, struct lhpf_pair pair, u32 packets,
				      u32 bytes, s64 now)
{
	return lhpf_call(add, s, pair, packets, bytes, now);
}

bool lhpf_sched_remove(struct lhpf_sched *s, struct lhpf_pair pair, u32 len)
{
	if (!lhpf_graph_remove(&s->graph, pair, len))
		return false;
	if (!s->graph.edges) {
		/* An idle spell is not lateness, and is not made up. */
		lhpf_slot_close(&s->slots, LHPF_NEVER);
		lhpf_plan_clear(&s->plan);
		s->sparse.offers = 0;
	}
	if (lhpf_guarantees_on(&s->guarantees))
		lhpf_guarantee_pause(s, pair);
	return true;
}

void lhpf_sched_offer(struct lhpf_sched *s, struct lhpf_pair pair, u32 len, u32 flow)
{
	lhpf_sparse_offer(&s->sparse, pair, len, flow);
}

void lhpf_sched_withdraw(struct lhpf_sched *s, u32 flow)
{
	lhpf_sparse_withdraw(&s->sparse, flow);
}

void lhpf_sched_stop(struct lhpf_sched *s, const struct lhpf_set *stopped, s64 now)
{
	struct lhpf_set restarted;

	lhpf_set_andnot(&restarted, &s->stopped, stopped);
	lhpf_set_copy(&s->stopped, stopped);
	s->any_stopped = lhpf_set_any(stopped);
	s->slots.now = now;
	if (lhpf_set_and(&restarted, &restarted, &s->graph.busy[LHPF_OUT]))
		lhpf_call(wake, s);
}

const struct lhpf_choice *lhpf_sched_next(struct lhpf_sched *s, s64 now)
{
	s->slots.now = now;
	/* Under a backlog, most arrivals find that the next slot has yet to come. */
	if (s->slots.waiting && !lhpf_slot_may_begin(&s->slots) && !s->sparse.offers)
		return NULL;
	return lhpf_call(next, s);
}

/* They come out of that VOQ's share. */
void lhpf_sched_wasted(struct lhpf_sched *s, u32 len)
{
	struct lhpf_buckets *b = &s->buckets;

	lhpf_bucket_charge(b, LHPF_IN, s->choice.pair.in, len, b->start);
	if (!lhpf_guarantees_on(&s->guarantees) || !s->graph.edges)
		return;
	lhpf_guarantee_sent(s, len);
	lhpf_fq_wasted(s, len);
}

void lhpf_sched_sent(struct lhpf_sched *s, u32 len)
{
	lhpf_call(sent, s, len);
}

s64 lhpf_sched_wake_time(const struct lhpf_sched *s, s64 wish)
{
	return lhpf_call(wake_time, s, wish);
}
