/* SPDX-License-Identifier: GPL-2.0 */
/* The scheduler's parameters, counters and state. sched.h operates on them. */
#ifndef LHPF_SCHED_TYPES_H
#define LHPF_SCHED_TYPES_H

#include "matcher.h"
#include "owed.h"

/* Slots' worth of budget that a port may save. */
#define LHPF_SAVED_SLOTS	3

/* Slots that are made up after a late timer, or a wait for a peer. */
#define LHPF_LATE_SLOTS		3

/* The longest packet that may take the express lane, in bytes. */
#define LHPF_EXPRESS_BYTES	256

/* Packets that may wait for the lane; a dequeue follows most enqueues at once. */
#define LHPF_EXPRESS_DEPTH	8

#define LHPF_GUARD_OFF		(-1)

/* Why a VOQ may send. */
enum lhpf_grant {
	LHPF_BY_MATCHING,
	LHPF_BY_EXPRESS,
	LHPF_BY_FLOOR,
};

/**
 * struct lhpf_params - what a user chooses
 * @policy: how to pick a matching
 * @rate: bytes/s of each port that has no rate of its own; within the bounds
 *	  of the netlink interface, or TC_LHPF_RATE_UNLIMITED
 * @quantum: bytes that the fastest port earns in a slot, at most
 *	     TC_LHPF_MAX_QUANTUM; or TC_LHPF_QUANTUM_AUTO
 * @mtu: bytes in a full packet, from 1 to TC_LHPF_MAX_QUANTUM
 * @guard: ns by which a VOQ may lag behind its floor, or LHPF_GUARD_OFF for none
 * @piece: us for which a GSO packet may hold a port, at most TC_LHPF_MAX_PIECE
 * @share: per cent of an equal split that a busy VOQ is sure of
 * @express: small packets at idle flows skip the matching
 * @textbook: a slot is one matching, with one packet a pair, and lasts as long
 *	      as its longest packet
 */
struct lhpf_params {
	struct lhpf_policy policy;
	u64 rate;
	u32 quantum;
	u32 mtu;
	s64 guard;
	u32 piece;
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
	u64 guard_pins;
	u64 guard_loans;
	u64 express;
	u64 express_acks;
	u64 txq_stopped;
};

/* A packet for the express lane. @len is 0 once it is withdrawn. */
struct lhpf_offer {
	struct lhpf_pair pair;
	u16 len;
	u32 flow;
};

/* How far the search for owed VOQs has come in the present slot. */
enum lhpf_search {
	LHPF_SEARCH_DONE,
	LHPF_SEARCH_DUE,
	LHPF_SEARCH_BEGUN,
};

/**
 * struct lhpf_sched - a crossbar's scheduler
 * @params: as last given to lhpf_sched_configure()
 * @policy: the one in force, which a share of 100 overrides
 * @paced: some port has a rate. If none has, slots follow a clock of their
 *	   own that moves on whenever nothing more can be sent.
 * @quantum: bytes; @params.quantum, or what was chosen for it
 * @slot_len: ns that the fastest port takes to send @quantum
 * @weight_shift: weight >> @weight_shift is bytes at the fastest port's rate
 * @stretch: 100 / @params.share, in fixed point; 0 if there are no floors
 * @tally_shift: a VOQ's @served is in bytes >> @tally_shift
 * @equal_turn: the shortest turn of any port, for VOQs that are to share equally
 * @longest: bytes; a quantum, or the longest packet since it was configured
 * @now: the latest time that the caller has given
 * @slot_end: the next slot starts no sooner
 * @next_slot: while @waiting, when to try again; may be LHPF_NEVER
 * @waiting: the present slot has nothing more to send
 * @slot_used: it has sent something
 * @serving: @pair may send another packet, if its budgets allow
 * @all_matched: the latest matching left no port out, whatever @left_out holds
 * @barred_by_stop: @barred holds a stopped output, which may restart
 * @voqs_used: some VOQ has been busy since it was last configured
 * @search: for owed VOQs
 * @grant: why @pair may send
 * @pair: the VOQ that sends next
 * @newest: the VOQ that became busy last
 * @flow: for a grant by the express lane, the flow that was offered
 * @turn: bytes after which @pair's turn ends
 * @cursor: to move on when that turn ends, or NULL
 * @cursor_side: the side of the port that @cursor belongs to
 * @offers: entries in @offer
 * @offer: packets that wait for the express lane
 * @unserved: matched inputs whose turn has yet to come
 * @stopped: busy outputs that the last attempt at a matching left out
 * @left_out: ready ports that the latest matching had no pair for
 * @aside: hubs that it matched by turns, without the policy
 * @to_ask: homes that the search has not given up
 * @barred: ports that it has found unable to send
 * @stats: counters
 * @graph: the backlog
 * @budgets: the ports' budgets
 * @matcher: the present matching
 * @owed: VOQs behind their floor
 * @pins: textbook: those of them that the present matching holds
 * @last_peer: the next in a hub's round is the first after this
 * @crowd_weight: see lhpf_crowd_weight()
 * @weighings: its calls
 * @side_rate: bytes/s of a side's ports, or TC_LHPF_RATE_DEFAULT
 * @own_rate: likewise for one port
 */
struct lhpf_sched {
	struct lhpf_params params;
	struct lhpf_policy policy;
	bool paced;
	u32 quantum;
	s64 slot_len;
	u32 weight_shift;
	u32 stretch;
	u32 tally_shift;
	u32 equal_turn;
	u32 longest;

	s64 now;
	s64 slot_end;
	s64 next_slot;
	bool waiting;
	bool slot_used;
	bool serving;
	bool all_matched;
	bool barred_by_stop;
	bool voqs_used;
	enum lhpf_search search;
	enum lhpf_grant grant;
	struct lhpf_pair pair;
	struct lhpf_pair newest;
	u32 flow;
	u32 turn;
	u8 *cursor;
	u32 cursor_side;
	u32 offers;
	struct lhpf_offer offer[LHPF_EXPRESS_DEPTH];
	struct lhpf_set unserved;
	struct lhpf_set stopped;
	struct lhpf_set left_out[LHPF_SIDES];
	struct lhpf_set aside[LHPF_SIDES];
	struct lhpf_set to_ask[LHPF_SIDES];
	struct lhpf_set barred[LHPF_SIDES];
	struct lhpf_sched_stats stats;

	struct lhpf_graph graph;
	struct lhpf_budgets budgets;
	struct lhpf_matcher matcher;
	struct lhpf_owed owed;
	struct lhpf_pins pins;
	u8 last_peer[LHPF_SIDES][LHPF_SET_BITS];
	u64 crowd_weight[LHPF_SIDES];
	u32 weighings[LHPF_SIDES];
	u64 side_rate[LHPF_SIDES];
	u64 own_rate[LHPF_SIDES][LHPF_SET_BITS];
};

#endif /* LHPF_SCHED_TYPES_H */
