/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The qdisc's state.
 *
 * The qdisc lock guards all of it. The options and the pointer to the switch change
 * only under RTNL as well, so dumps may follow them. Dumps read counters without the
 * lock, so those are written with WRITE_ONCE().
 */
#ifndef LHPF_QDISC_TYPES_H
#define LHPF_QDISC_TYPES_H

#include "compat.h"

#include <linux/siphash.h>
#include <net/codel.h>

#include "lhpf/fattest.h"
#include "lhpf/sched.h"

/* The options, in the units of their netlink attributes. */
struct lhpf_options {
	u64 rate;
	u64 side_rate[LHPF_SIDES];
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
	u32 share;
	u32 flows;
	u32 nat;
	u32 piece;
	u32 burst;
	u32 diffserv;
};

/* A VOQ's lists of flow queues. The marked ones exist only under diffserv. */
enum lhpf_list {
	LHPF_NEW,
	LHPF_OLD,
	LHPF_REALTIME,
	LHPF_LOW_EFFORT,
	LHPF_LISTS
};

#define LHPF_PLAIN_LISTS	LHPF_REALTIME
#define LHPF_MARKED_LISTS	(LHPF_LISTS - LHPF_PLAIN_LISTS)

/**
 * struct lhpf_flow - a FIFO of packets; see flows.c
 * @tail: the last, of a ring through skb->next; NULL if there are none
 * @codel: AQM state
 * @bytes: backlog
 * @deficit: bytes that it may still send in this round
 * @hash: in the table: the flow that has it, or had it last
 * @last: in a VOQ: the ends of its circular lists of queues
 * @voq: in the table: the index of that flow's VOQ
 * @next: the id of the queue after it; LHPF_NO_FLOW if it is on no list
 */
struct lhpf_flow {
	struct sk_buff *tail;
	struct codel_vars codel;
	u32 bytes;
	s32 deficit;
	union {
		u32 hash;
		u16 last[LHPF_PLAIN_LISTS];
	};
	u16 voq;
	u16 next;
};

/**
 * struct lhpf_marked - a VOQ's lists of marked flows; see drr.c
 * @last: their ends
 * @credit: bytes by which each is behind its part of what the VOQ has sent
 */
struct lhpf_marked {
	u16 last[LHPF_MARKED_LISTS];
	s32 credit[LHPF_MARKED_LISTS];
};

/* Two IPv6 addresses, the protocol and the ports. */
#define LHPF_FLOW_KEY_WORDS	10

/**
 * struct lhpf_flows - the table of flow queues, in one allocation
 * @size: entries
 * @in_force: packets are sorted into them
 * @sorted: false while it is new, and @fattest knows of no packets
 * @quantum: bytes that a flow gains in a round
 * @key: of the flows' hash
 * @fattest: over the entries and then the VOQs' fallback queues
 * @fattest_voq: over the VOQs as wholes, by lhpf_voq_load()
 * @packet_load: the bytes of memory_limit that there are for each packet of limit
 * @displaced: for each entry, the packets that hash to it but are in fallback queues
 * @queues: the VOQs that it serves
 * @marked: for each of those; NULL without diffserv
 * @list_of: with @marked: for each entry, the list that its latest packet asks for
 * @entry: the other arrays follow this one
 */
struct lhpf_flows {
	u32 size;
	bool in_force;
	bool sorted;
	s32 quantum;
	u32 key[LHPF_FLOW_KEY_WORDS];
	struct lhpf_fattest fattest;
	struct lhpf_fattest fattest_voq;
	u32 packet_load;
	u32 *displaced;
	struct lhpf_queue *queues;
	struct lhpf_marked *marked;
	u8 *list_of;
	struct lhpf_flow entry[];
};

/**
 * struct lhpf_queue - a VOQ's packets and counters
 * @fallback: the queue for packets that have none in the table
 * @bytes: sent
 * @packets: sent, with a GSO packet counted as its segments
 * @delay_sum: of those packets, in units of 1024 ns
 * @delay_max: likewise
 * @drops: of any cause
 */
struct lhpf_queue {
	struct lhpf_flow fallback;
	u64 bytes;
	u64 packets;
	u64 delay_sum;
	u32 delay_max;
	u32 drops;
};

/* The counters of struct lhpf_queue that add up over a port. */
struct lhpf_counters {
	u64 bytes;
	u64 packets;
	u64 delay_sum;
	u32 drops;
};

/* An IPv4, MAC or IPv6 address, padded with zeroes. With no @len it is none. */
struct lhpf_address {
	union {
		u8 bytes[16];
		u32 words[4];
	};
	u32 len;
};

#define LHPF_HOST_CHAIN_BITS	10

/**
 * struct lhpf_hosts - the hosts that one side's ports are bound to
 * @bound: ports that have one
 * @chain: by an address's hash, 1 + the first port to try; or 0
 * @next: likewise, the one after a port
 * @address: a bound port's
 */
struct lhpf_hosts {
	struct lhpf_set bound;
	u8 chain[1 << LHPF_HOST_CHAIN_BITS];
	u8 next[TC_LHPF_MAX_PORTS];
	struct lhpf_address address[TC_LHPF_MAX_PORTS];
};

/**
 * struct lhpf_switch - the ports, the VOQs and their scheduler, made anew for new port counts
 * @flows: allocated apart, as it has a size of its own
 * @flow_collisions: see TCA_LHPF_STATS_*
 * @zeroed: each port's counters when it was last zeroed; NULL until one is. Under RTNL.
 * @sched: the scheduler, which follows @queues
 * @backlog: its count of what is queued
 * @hosts: empty on a side whose key binds none
 * @queues: indexed as the scheduler's VOQs are
 */
struct lhpf_switch {
	struct lhpf_flows *flows;
	u64 flow_collisions;
	struct lhpf_counters *zeroed[LHPF_SIDES];
	struct lhpf_sched *sched;
	const struct lhpf_graph *backlog;
	struct lhpf_hosts hosts[LHPF_SIDES];
	struct lhpf_queue queues[] ____cacheline_aligned;
};

/**
 * struct lhpf_qdisc - the qdisc's private data
 * @sw: NULL only if init failed
 * @filter_list: tc filters
 * @packets: in the VOQs; q.qlen also counts those that the core has parked
 * @memory: charged for them, in bytes
 * @sparse: those of them that found their flow's queue empty
 * @dev_mtu: the MTU that the quantum was derived from
 * @end_batch: the next dequeue is to return NULL
 * @handing_back: on a link: NAPI has a packet that has left, and will dequeue again
 * @any_stopped: @stopped has a member
 * @choice: in a dequeue, the VOQ that the scheduler has chosen
 * @wasted: bytes of a packet that was dropped in this dequeue, though it had used its input
 * @parked: on a link: a packet that has left, until NAPI comes for it
 * @napi: if the device is a link, what dequeues. A packet then has its class in
 *	  tc_index, and its priority and queue are meant for some other device.
 * @opt: the options in force
 * @released_at: when a hold last ended; CoDel spares packets older than this
 * @sent_at: when a packet last left, other than by the priority for sparse flows
 * @codel_params: derived from @opt
 * @codel_stats: scratch for CoDel
 * @watchdog: fires when the next slot is due
 * @block: holds @filter_list
 * @drops: by cause
 * @ecn_marks: see TCA_LHPF_STATS_*
 * @gso_splits: likewise
 * @gso_segments: likewise
 * @stolen: likewise
 * @host_bindings: likewise
 * @host_overflows: likewise
 * @chain_key: for the hash that finds a host's port
 * @share_key: for the hash by which hosts share ports when none is free
 * @stopped: the outputs that the scheduler was told are stopped
 * @named: ports that some packet has named
 * @filters: how many filters name each port; they let go without the lock
 * @unchecked: debug builds: operations since the last check
 */
struct lhpf_qdisc {
	struct lhpf_switch *sw;
	struct tcf_proto __rcu *filter_list;
	u32 packets;
	u32 memory;
	u32 sparse;
	u32 dev_mtu;
	bool end_batch;
	bool handing_back;
	bool any_stopped;
	const struct lhpf_choice *choice;
	u32 wasted;
	struct sk_buff *parked;
	struct napi_struct *napi;
	struct lhpf_options opt;
	s64 released_at;
	s64 sent_at;
	struct codel_params codel_params;
	struct codel_stats codel_stats;
	struct qdisc_watchdog watchdog;
	struct tcf_block *block;
	u64 drops[LHPF_DROP_CAUSES];
	u64 ecn_marks;
	u64 gso_splits;
	u64 gso_segments;
	u64 stolen;
	u64 host_bindings;
	u64 host_overflows;
	u32 chain_key[4];
	siphash_key_t share_key;
	struct lhpf_set stopped;
	struct lhpf_set named[LHPF_SIDES];
	atomic_t filters[LHPF_SIDES][TC_LHPF_MAX_PORTS];
	u32 unchecked;
};

/* It found its flow's queue empty. As bit 0, this can be added to a count. */
#define LHPF_CB_SPARSE		BIT(0)
/* Its host found no port, and shares another's. */
#define LHPF_CB_OVERFLOW	BIT(1)
/* It has already used the capacity that its input port stands for. */
#define LHPF_CB_CROSSED		BIT(2)
/* While it waits it counts for a token, or for one byte, against its socket; see charge.c. */
#define LHPF_CB_TOKEN_CHARGE	BIT(3)
#define LHPF_CB_NO_CHARGE	BIT(4)
#define LHPF_CB_DISCOUNTED	(LHPF_CB_TOKEN_CHARGE | LHPF_CB_NO_CHARGE)
/* Above those is the memory that it is charged, since truesize may change while it waits. */
#define LHPF_CB_MEMORY_SHIFT	5

/**
 * struct lhpf_skb_cb - what a queued packet carries
 * @arrival: ktime_get_ns()
 * @flags: LHPF_CB_*
 *
 * It must not grow: the rest of the cb is the device's, and is all that outlasts
 * segmentation.
 */
struct lhpf_skb_cb {
	s64 arrival;
	u32 flags;
} __packed __aligned(4);

static inline void lhpf_add_u32(u32 *counter, u32 amount)
{
	WRITE_ONCE(*counter, *counter + amount);
}

static inline void lhpf_add_u64(u64 *counter, u64 amount)
{
	WRITE_ONCE(*counter, *counter + amount);
}

static inline struct lhpf_skb_cb *lhpf_cb(const struct sk_buff *skb)
{
	qdisc_cb_private_validate(skb, sizeof(struct lhpf_skb_cb));
	return (struct lhpf_skb_cb *)qdisc_skb_cb(skb)->data;
}

static inline u32 lhpf_cb_memory(const struct sk_buff *skb)
{
	return lhpf_cb(skb)->flags >> LHPF_CB_MEMORY_SHIFT;
}

static inline struct lhpf_queue *lhpf_queue(struct lhpf_switch *sw, struct lhpf_pair pair)
{
	return &sw->queues[lhpf_voq_index(sw->backlog, pair)];
}

#endif /* LHPF_QDISC_TYPES_H */
