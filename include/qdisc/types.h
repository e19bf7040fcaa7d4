/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The qdisc's state.
 *
 * The qdisc lock guards all of it. The options and the fabric pointer change
 * only under RTNL as well, so dumps may follow them; dumps read counters
 * without the lock.
 */
#ifndef LHPF_QDISC_TYPES_H
#define LHPF_QDISC_TYPES_H

#include "compat.h"

#include <net/codel.h>

#include "lhpf/longest.h"
#include "lhpf/sched.h"

/* In the order of TCA_LHPF_STATS_DROP_*. */
enum lhpf_drop_cause {
	LHPF_DROP_LIMIT,
	LHPF_DROP_MEMORY,
	LHPF_DROP_AQM,
	LHPF_DROP_FILTER,
	LHPF_DROP_GSO,
	LHPF_DROP_OVERSIZE,
	LHPF_DROP_RESET,
	LHPF_DROP_CAUSES
};

/* The options, in the units of their netlink attributes. */
struct lhpf_options {
	u64 rate;
	u32 inputs;
	u32 outputs;
	u32 input_key;
	u32 output_key;
	u32 limit;
	u32 memory_limit;
	u32 split_gso;
	u32 hold;
	u32 aqm;
	u32 ecn;
	u32 target;
	u32 interval;
	u32 policy;
	u32 start;
	u32 lazy;
	u32 quantum;
	u32 guard;
	u32 express;
	u32 textbook;
};

/**
 * struct lhpf_queue - a VOQ's packets and counters
 * @tail: the packets, as fifo.h keeps them; NULL if there are none
 * @codel: AQM state
 * @bytes: sent
 * @packets: sent, with a GSO packet counted as its segments
 * @delay_sum: of those packets, in units of 1024 ns
 * @delay_max: likewise
 * @drops: of any cause
 */
struct lhpf_queue {
	struct sk_buff *tail;
	struct codel_vars codel;
	u64 bytes;
	u64 packets;
	u64 delay_sum;
	u32 delay_max;
	u32 drops;
};

/**
 * struct lhpf_fabric - all that depends on the port counts, in one allocation
 * @longest: the busy VOQs by length
 * @offers_len: entries in @offers
 * @offers: VOQs that may hold an ACK for the express lane
 * @sched: the scheduler
 * @queues: indexed as its VOQs are; the other arrays follow this one
 */
struct lhpf_fabric {
	struct lhpf_longest longest;
	u32 offers_len;
	struct lhpf_pair offers[LHPF_EXPRESS_DEPTH];
	struct lhpf_sched sched;
	struct lhpf_queue queues[] ____cacheline_aligned;
};

/**
 * struct lhpf_qdisc - the qdisc's private data
 * @fabric: NULL only if init failed
 * @filter_list: tc filters
 * @packets: in the VOQs; q.qlen also counts those that the core has parked
 * @memory: charged for them, in bytes
 * @dev_mtu: the MTU that the quantum was derived from
 * @end_batch: the next dequeue is to return NULL
 * @opt: the options in force
 * @released_at: when a hold last ended; CoDel spares packets older than this
 * @codel_params: derived from @opt
 * @codel_stats: scratch for CoDel
 * @watchdog: fires when the next slot is due
 * @block: holds @filter_list
 * @drops: by cause
 * @ecn_marks: see TCA_LHPF_STATS_*
 * @express_acks: likewise
 * @gso_splits: likewise
 * @gso_segments: likewise
 * @stolen: likewise
 * @unchecked: debug builds: operations since the last check
 */
struct lhpf_qdisc {
	struct lhpf_fabric *fabric;
	struct tcf_proto __rcu *filter_list;
	u32 packets;
	u32 memory;
	u32 dev_mtu;
	bool end_batch;
	struct lhpf_options opt;
	s64 released_at;
	struct codel_params codel_params;
	struct codel_stats codel_stats;
	struct qdisc_watchdog watchdog;
	struct tcf_block *block;
	u64 drops[LHPF_DROP_CAUSES];
	u64 ecn_marks;
	u64 express_acks;
	u64 gso_splits;
	u64 gso_segments;
	u64 stolen;
	u32 unchecked;
};

/**
 * struct lhpf_skb_cb - what a queued packet carries
 * @arrival: ktime_get_ns()
 * @memory: charged for it; truesize may change while it is queued
 * @ack: it may pass the others in its VOQ; see acks.h
 */
struct lhpf_skb_cb {
	s64 arrival;
	u32 memory;
	bool ack;
};

static inline struct lhpf_skb_cb *lhpf_cb(const struct sk_buff *skb)
{
	qdisc_cb_private_validate(skb, sizeof(struct lhpf_skb_cb));
	return (struct lhpf_skb_cb *)qdisc_skb_cb(skb)->data;
}

static inline struct lhpf_queue *lhpf_queue(struct lhpf_fabric *fabric,
					    struct lhpf_pair pair)
{
	return &fabric->queues[lhpf_voq_index(&fabric->sched.graph, pair)];
}

#endif /* LHPF_QDISC_TYPES_H */
