/* SPDX-License-Identifier: GPL-2.0 */
/* The scheduler's parameters, counters and state. sched.h operates on them. */
#ifndef LHPF_SCHED_TYPES_H
#define LHPF_SCHED_TYPES_H

#include "budget.h"
#include "matcher.h"

/* Slots' worth of budget that a port may save. */
#define LHPF_SAVED_SLOTS	3

/* Slots that are made up after a late timer. */
#define LHPF_LATE_SLOTS		3

/* The longest packet that may take the express lane, in bytes. */
#define LHPF_EXPRESS_BYTES	256

/* VOQs that may wait for the lane; a dequeue follows most enqueues at once. */
#define LHPF_EXPRESS_DEPTH	8

#define LHPF_GUARD_OFF		(-1)

/* Why a VOQ may send. */
enum lhpf_grant {
	LHPF_BY_MATCHING,
	LHPF_BY_EXPRESS,
	LHPF_BY_LOAN,
};

/**
 * struct lhpf_params - what a user chooses
 * @policy: how to pick a matching
 * @rate: bytes/s of each port that has no rate of its own; within the bounds
 *	  of the netlink interface, or TC_LHPF_RATE_UNLIMITED
 * @quantum: bytes that the fastest port earns in a slot, at most
 *	     TC_LHPF_MAX_QUANTUM; or TC_LHPF_QUANTUM_AUTO
 * @mtu: bytes in a full packet, from 1 to TC_LHPF_MAX_QUANTUM
 * @guard: ns after which a head is overdue, or LHPF_GUARD_OFF
 * @share: per cent of an equal split that a busy VOQ is sure of
 * @express: small packets at idle VOQs skip the matching
 * @textbook: a slot is one matching, with one packet a pair, and lasts as long
 *	      as its longest packet
 */
struct lhpf_params {
	struct lhpf_policy policy;
	u64 rate;
	u32 quantum;
	u32 mtu;
	s64 guard;
	u32 share;
	bool express;
	bool textbook;
};

/* See TCA_LHPF_STATS_*. */
struct lhpf_sched_stats {
	u64 slots;
	u64 matchings;
	u64 matched_pairs;
	u64 last_matching;
	u64 max_matching;
	u64 augmenting;
	u64 absorbing;
	u64 threshold;
	u64 guard_pins;
	u64 guard_loans;
	u64 express;
	u64 txq_stopped;
};

/**
 * struct lhpf_sched - a crossbar's scheduler
 * @params: as last given to lhpf_sched_configure()
 * @paced: some port has a rate. If none has, slots follow a clock of their
 *	   own that moves on whenever nothing more can be sent.
 * @quantum: bytes; @params.quantum, or what was chosen for it
 * @slot_len: ns that the fastest port takes to send @quantum
 * @weight_shift: weight >> @weight_shift is bytes at the fastest port's rate
 * @slot_end: the next slot starts no sooner
 * @next_slot: while @waiting, when to try again; may be LHPF_NEVER
 * @waiting: the present slot has nothing more to send
 * @slot_used: it has sent something
 * @serving: @pair may send another packet, if its budgets allow
 * @loan_wanted: @borrower may have been passed over; see loan.h
 * @grant: why @pair may send
 * @pair: the VOQ that sends next
 * @newest: the VOQ that became busy last
 * @borrower: a VOQ to be considered for a loan
 * @tickets: the last ticket given to a VOQ
 * @express_len: entries in @express
 * @express: VOQs that wait for the express lane
 * @unserved: matched inputs whose turn has yet to come
 * @stopped: busy outputs that the last attempt at a matching left out
 * @stats: counters
 * @graph: the backlog
 * @budgets: the ports' budgets
 * @matcher: the present matching
 * @own_rate: a port's bytes/s, or TC_LHPF_RATE_DEFAULT
 */
struct lhpf_sched {
	struct lhpf_params params;
	bool paced;
	u32 quantum;
	s64 slot_len;
	u32 weight_shift;

	s64 slot_end;
	s64 next_slot;
	bool waiting;
	bool slot_used;
	bool serving;
	bool loan_wanted;
	enum lhpf_grant grant;
	struct lhpf_pair pair;
	struct lhpf_pair newest;
	struct lhpf_pair borrower;
	u32 tickets;
	u32 express_len;
	struct lhpf_pair express[LHPF_EXPRESS_DEPTH];
	struct lhpf_set unserved;
	struct lhpf_set stopped;
	struct lhpf_sched_stats stats;

	struct lhpf_graph graph;
	struct lhpf_budgets budgets;
	struct lhpf_matcher matcher;
	u64 own_rate[LHPF_SIDES][LHPF_SET_BITS];
};

#endif /* LHPF_SCHED_TYPES_H */
