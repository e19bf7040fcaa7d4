/* SPDX-License-Identifier: GPL-2.0 */
/* The parts that the textbook switch and the paced one are both made of. */
#ifndef LHPF_STATE_H
#define LHPF_STATE_H

#include "lhpf/sched.h"

#include "fq.h"
#include "guarantee.h"
#include "slots.h"
#include "sparse.h"

/**
 * struct lhpf_record - what lhpf_sched_stats() reads, without the lock
 * @counters: without the matchings of @lone_matchings
 * @lone_matchings: each of one pair, while no other VOQ was busy
 * @quantum: bytes, in force
 * @weight_shift: weight >> @weight_shift is bytes at the fastest port's rate
 * @all_matched: the latest matching left no port out, whatever @left_out holds
 * @left_out: ready ports that the latest matching had no pair for
 */
struct lhpf_record {
	struct lhpf_sched_counters counters;
	u64 lone_matchings;
	u32 quantum;
	u32 weight_shift;
	bool all_matched;
	struct lhpf_set left_out[LHPF_SIDES];
};

static inline void lhpf_count(u64 *counter, u64 amount)
{
	WRITE_ONCE(*counter, *counter + amount);
}

/**
 * struct lhpf_textbook - what only the textbook switch keeps
 * @newest: the VOQ that became busy last
 * @rotor: the search for pins begins at the input after this
 * @pins: the overdue VOQs that the present matching holds
 */
struct lhpf_textbook {
	struct lhpf_pair newest;
	u8 rotor;
	struct lhpf_pins pins;
};

/**
 * struct lhpf_sched - a switch's scheduler
 * @choice: the VOQ that sends next, and why
 * @slots: the clock
 * @params: as last given to lhpf_sched_configure()
 * @stopped: the outputs that cannot send, as the caller last said
 * @any_stopped: that has a member
 * @fastest: the greatest rate of a port, or 0 if none has one
 * @record: for dumps
 * @graph: the backlog, which every part reads
 * @buckets: what the ports may send
 * @sparse: priority for sparse flows
 * @guarantees: the VOQs' deadlines
 * @fq: their virtual times
 * @plan: the present matching
 * @matcher: the policy's state
 * @textbook: the textbook switch's
 * @options: each port's
 *
 * The arrays that go by the number of VOQs follow it.
 */
struct lhpf_sched {
	struct lhpf_choice choice;
	struct lhpf_slots slots;
	struct lhpf_params params;
	struct lhpf_set stopped;
	bool any_stopped;
	u64 fastest;
	struct lhpf_record record;

	struct lhpf_graph graph;
	struct lhpf_buckets buckets;
	struct lhpf_sparse sparse;
	struct lhpf_guarantees guarantees;
	struct lhpf_fq fq;
	struct lhpf_plan plan;
	struct lhpf_matcher matcher;
	struct lhpf_textbook textbook;
	struct lhpf_port_options options[LHPF_SIDES][LHPF_SET_BITS];
};

static inline bool lhpf_output_stopped(const struct lhpf_sched *s, unsigned int out)
{
	return unlikely(s->any_stopped) && lhpf_set_has(&s->stopped, out);
}

static inline u64 lhpf_port_rate(const struct lhpf_sched *s, unsigned int side, unsigned int port)
{
	u64 rate = s->options[side][port].rate;

	if (rate == TC_LHPF_RATE_DEFAULT)
		rate = s->params.side_rate[side];
	return rate == TC_LHPF_RATE_DEFAULT ? s->params.rate : rate;
}

#endif /* LHPF_STATE_H */
