/* SPDX-License-Identifier: GPL-2.0 */
/* The parts that the textbook switch and the paced one are both made of. */
#ifndef LHPF_STATE_H
#define LHPF_STATE_H

#include "lhpf/sched.h"

#include "plan.h"
#include "slots.h"
#include "sparse.h"

/**
 * struct lhpf_fq_port - fair queueing at one port
 * @vtime: the greatest virtual time at which a VOQ was served in order
 * @max_lag: the distance from @vtime within which virtual times count
 */
struct lhpf_fq_port {
	u64 vtime;
	s64 max_lag;
};

/**
 * struct lhpf_fq - all the virtual times; see fq.h
 * @vtime: each VOQ's on each side; a port's lie together
 * @port: each port's own
 */
struct lhpf_fq {
	u64 *vtime[LHPF_SIDES];
	struct lhpf_fq_port port[LHPF_SIDES][LHPF_SET_BITS];
};

/**
 * struct lhpf_guarantees - the VOQs' deadlines; see guarantee.h
 * @inverse_share: 100 / share, in fixed point; 0 if there are no guarantees
 * @longest: bytes; a full packet, or the longest since it was configured
 * @guard: ns by which a VOQ may miss its deadline before it is overdue
 * @deadline: for each VOQ, when it will have had no more than its guaranteed rate;
 *	      while it is idle, how far ahead that was
 * @soonest: no busy VOQ has a deadline before this, except the overdue ones
 * @soonest_at: likewise among an input's
 * @busy_parts: the parts of a port's busy VOQs together
 * @overdue_ports: ports that have some @overdue
 * @overdue: the other ends of a port's overdue VOQs
 */
struct lhpf_guarantees {
	u32 inverse_share;
	u32 longest;
	s64 guard;
	s64 *deadline;
	s64 soonest;
	s64 soonest_at[LHPF_SET_BITS];
	u32 busy_parts[LHPF_SIDES][LHPF_SET_BITS];
	struct lhpf_set overdue_ports[LHPF_SIDES];
	struct lhpf_set overdue[LHPF_SIDES][LHPF_SET_BITS];
};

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
