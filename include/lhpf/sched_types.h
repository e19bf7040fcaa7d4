/* SPDX-License-Identifier: GPL-2.0 */
/* What the calls of sched.h take and give. */
#ifndef LHPF_SCHED_TYPES_H
#define LHPF_SCHED_TYPES_H

#include "match.h"

#define LHPF_NEVER		S64_MAX
#define LHPF_GUARD_OFF		(-1)

/* The longest packet, in bytes. Times a byte's cost it fits in 64 bits. */
#define LHPF_MAX_PACKET		(1 << 20)

/* The longest packet of a sparse flow that has priority, in bytes. */
#define LHPF_SPARSE_BYTES	256

/* Slots' worth of tokens that a port keeps, unless its burst is more. */
#define LHPF_SAVED_SLOTS	3

/* Slots that are made up after a late timer, or a wait for a peer. */
#define LHPF_LATE_SLOTS		3

/**
 * struct lhpf_params - what a user chooses
 * @policy: how to pick a matching
 * @rate: bytes/s of each port that has no other rate; within the bounds of the
 *	  netlink interface, or TC_LHPF_RATE_UNLIMITED
 * @side_rate: likewise for one side's ports, or TC_LHPF_RATE_DEFAULT
 * @quantum: bytes that the fastest port earns in a slot, at most
 *	     TC_LHPF_MAX_QUANTUM; or TC_LHPF_QUANTUM_AUTO
 * @mtu: bytes in a full packet, from 1 to TC_LHPF_MAX_QUANTUM
 * @guard: ns by which a VOQ may miss its deadline, or LHPF_GUARD_OFF for no guarantees
 * @piece: us for which a GSO packet may hold a port, at most TC_LHPF_MAX_PIECE
 * @burst: bytes that a rested port may send at once, at most TC_LHPF_MAX_BURST
 * @share: per cent of an equal split that a busy VOQ is guaranteed
 * @express: small packets of sparse flows have priority
 * @textbook: a slot is one matching, with one packet a pair, and lasts as long
 *	      as its longest packet
 */
struct lhpf_params {
	struct lhpf_policy policy;
	u64 rate;
	u64 side_rate[LHPF_SIDES];
	u32 quantum;
	u32 mtu;
	s64 guard;
	u32 piece;
	u32 burst;
	u32 share;
	bool express;
	bool textbook;
};

#define LHPF_NO_SIDE_RATES	{ TC_LHPF_RATE_DEFAULT, TC_LHPF_RATE_DEFAULT }

/**
 * struct lhpf_port_options - what a user chooses for one port
 * @rate: bytes/s, or TC_LHPF_RATE_DEFAULT
 * @burst: bytes, or TC_LHPF_BURST_DEFAULT
 * @parts: its portion of each port that it competes for, from 1 to TC_LHPF_MAX_PARTS
 */
struct lhpf_port_options {
	u64 rate;
	u32 burst;
	u32 parts;
};

#define LHPF_PORT_DEFAULTS \
	((struct lhpf_port_options){ TC_LHPF_RATE_DEFAULT, TC_LHPF_BURST_DEFAULT, 1 })

/* Whether the user has singled a port out. */
static inline bool lhpf_port_has_options(const struct lhpf_port_options *options)
{
	return options->rate != TC_LHPF_RATE_DEFAULT || options->burst != TC_LHPF_BURST_DEFAULT ||
	       options->parts != 1;
}

/* Why a VOQ is chosen, in order of priority. */
enum lhpf_reason {
	LHPF_BY_SPARSE_FLOW,
	LHPF_BY_DEADLINE,
	LHPF_BY_FAIR_QUEUEING,
	LHPF_BY_POLICY,
};

/**
 * struct lhpf_choice - who sends; valid until the next lhpf_sched_next()
 * @pair: the VOQ
 * @reason: an enum lhpf_reason
 * @flow: for LHPF_BY_SPARSE_FLOW, the flow that was offered
 * @piece: otherwise, lhpf_sched_piece() of the VOQ
 */
struct lhpf_choice {
	struct lhpf_pair pair;
	u8 reason;
	union {
		u32 flow;
		u32 piece;
	};
};

/* Each is the TCA_LHPF_STATS_* of its name. */
struct lhpf_sched_counters {
	u64 slots;
	u64 matchings;
	u64 matched_pairs;
	u64 last_matching;
	u64 max_matching;
	u64 augmenting;
	u64 absorbing;
	u64 guard_pins;
	u64 guard_loans;
	u64 express;
	u64 express_acks;
	u64 txq_stopped;
};

/**
 * struct lhpf_sched_stats - what a scheduler reports
 * @counters: since it was made
 * @threshold: the weight, in bytes, from which the latest matching left no port out
 * @quantum: bytes, in force
 * @busy_voqs: how many hold a packet
 * @slot_used: the present slot has sent something, and so is counted
 * @sparse_priority: sparse flows have it
 * @guarantees: busy VOQs have guaranteed rates, and parts count
 */
struct lhpf_sched_stats {
	struct lhpf_sched_counters counters;
	u64 threshold;
	u32 quantum;
	u32 busy_voqs;
	bool slot_used;
	bool sparse_priority;
	bool guarantees;
};

/**
 * struct lhpf_port_stats - what it reports of one port
 * @rate: bytes/s in force, or TC_LHPF_RATE_UNLIMITED
 * @weight: its backlog, as the bytes that the fastest port sends in the same time
 */
struct lhpf_port_stats {
	u64 rate;
	u64 weight;
};

#endif /* LHPF_SCHED_TYPES_H */
