/* SPDX-License-Identifier: GPL-2.0 */
/* The steps that the textbook switch and the paced one share. */
#ifndef LHPF_STEPS_H
#define LHPF_STEPS_H

#include "fq.h"
#include "guarantee.h"

/* Adds to a port's @params what only one of the switches has. */
typedef void lhpf_tune_fn(const struct lhpf_sched *s, const struct lhpf_port_options *options,
			  struct lhpf_bucket_params *params);

/* Putting s->params into force, in this order. A port earns @earned ns in a slot. */
void lhpf_configure_slots(struct lhpf_sched *s, s64 now);
void lhpf_configure_ports(struct lhpf_sched *s, s64 earned, lhpf_tune_fn *tune, s64 now);

/* Begins the next slot. After so many @empty ones in a row it skips ahead, to bound the work. */
void lhpf_begin_slot(struct lhpf_sched *s, unsigned int empty);
/* Chooses a packet of a sparse flow, if one is offered and admitted. */
const struct lhpf_choice *lhpf_choose_sparse(struct lhpf_sched *s);
/* Chooses the next pair of the plan that can send, if there is one. */
const struct lhpf_choice *lhpf_follow_plan(struct lhpf_sched *s);
/* Finds the busy ports that have tokens and are running. Returns whether both sides have one. */
bool lhpf_ready_ports(struct lhpf_sched *s, struct lhpf_set *ready);
/* Moves the ports of each star that has a ready leaf from @ready to @stars. */
bool lhpf_take_stars(const struct lhpf_graph *g, struct lhpf_set *ready, struct lhpf_set *stars);
/*
 * Adds to the plan the policy's matching of the ports in @ready, with any @pins, and
 * counts the whole as a matching. @unserved has the ports for which fair queueing found
 * no pair. NULL is none of each. Returns whether the plan has a pair.
 */
bool lhpf_plan_matching(struct lhpf_sched *s, const struct lhpf_set *ready,
			const struct lhpf_pins *pins, const struct lhpf_set *unserved);
/* The same for the textbook switch under a guard, with its stars and pins. */
bool lhpf_plan_guarded_matching(struct lhpf_sched *s, struct lhpf_set *ready);

/* Returns whether the VOQ was idle. */
static __always_inline bool lhpf_arrive(struct lhpf_sched *s, struct lhpf_pair pair, u32 packets,
					u32 bytes, s64 now)
{
	s->slots.now = now;
	if (!lhpf_graph_add(&s->graph, pair, packets, bytes))
		return false;
	if (lhpf_guarantees_on(&s->guarantees))
		lhpf_guarantee_resume(s, pair);
	return true;
}

/* Begins the next slot if this one is over and it is time. Returns whether one is open. */
static inline bool lhpf_open_slot(struct lhpf_sched *s, unsigned int *empty)
{
	if (!s->slots.waiting)
		return true;
	if (!lhpf_slot_may_begin(&s->slots))
		return false;
	lhpf_begin_slot(s, (*empty)++);
	return true;
}

static inline const struct lhpf_choice *lhpf_choose(struct lhpf_sched *s, struct lhpf_pair pair,
						    enum lhpf_reason reason)
{
	s->choice.pair = pair;
	s->choice.reason = reason;
	s->choice.piece = lhpf_pair_piece(&s->buckets, pair);
	return &s->choice;
}

/* Chooses the first pair of a plan that has just been made, which is sure to be able to send. */
static inline const struct lhpf_choice *lhpf_begin_plan(struct lhpf_sched *s)
{
	return lhpf_choose(s, s->plan.entry[0].pair, s->plan.entry[0].reason);
}

/* Chooses @pair, the only busy VOQ, if it can send. Below its rates, a switch mostly has one. */
static __always_inline const struct lhpf_choice *lhpf_choose_lone_voq(struct lhpf_sched *s,
								      struct lhpf_pair pair)
{
	if (lhpf_output_stopped(s, pair.out) || !lhpf_pair_ready(&s->buckets, pair))
		return NULL;
	lhpf_plan_add(&s->plan, pair, LHPF_BY_FAIR_QUEUEING);
	lhpf_count(&s->record.lone_matchings, 1);
	WRITE_ONCE(s->record.counters.last_matching, 1);
	WRITE_ONCE(s->record.all_matched, true);
	return lhpf_choose(s, pair, LHPF_BY_FAIR_QUEUEING);
}

/* Plans pairs by fair queueing among the ports of @among, which keeps the others. */
static inline void lhpf_plan_fairly(struct lhpf_sched *s, struct lhpf_set *among)
{
	const struct lhpf_graph *g = &s->graph;

	lhpf_fq_match(&s->fq, g, g->peers, among, &s->plan, LHPF_BY_FAIR_QUEUEING);
}

static inline void lhpf_wait_for_tokens(struct lhpf_sched *s)
{
	lhpf_slot_close(&s->slots, lhpf_buckets_first_ready(&s->buckets, &s->graph));
}

/* Accounts for what the chosen VOQ has sent: in the plan, the shares and the counters. */
void lhpf_account_sent(struct lhpf_sched *s, u32 len);

/* Charges both ports of the chosen VOQ, which keep what they have earned since @since. */
static __always_inline void lhpf_depart(struct lhpf_sched *s, u32 len, s64 since)
{
	struct lhpf_pair pair = s->choice.pair;

	lhpf_bucket_charge(&s->buckets, LHPF_IN, pair.in, len, since);
	lhpf_bucket_charge(&s->buckets, LHPF_OUT, pair.out, len, since);
	if (!s->slots.used) {
		WRITE_ONCE(s->slots.used, true);
		lhpf_count(&s->record.counters.slots, 1);
	}
	/* With nobody waiting, there is nobody to be fair to. */
	if (s->graph.edges || s->choice.reason == LHPF_BY_SPARSE_FLOW)
		lhpf_account_sent(s, len);
}

#endif /* LHPF_STEPS_H */
