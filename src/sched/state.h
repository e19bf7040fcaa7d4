/* SPDX-License-Identifier: GPL-2.0 */
/* The scheduler's parameters, its counters, and the parts that it is made of. */
#ifndef LHPF_STATE_H
#define LHPF_STATE_H

#include "express.h"
#include "floor.h"
#include "slots.h"
#include "turns.h"

#define LHPF_GUARD_OFF		(-1)

/**
 * struct lhpf_params - what a user chooses
 * @policy: how to pick a matching
 * @rate: bytes/s of each port that has no other rate; within the bounds of the
 *	  netlink interface, or TC_LHPF_RATE_UNLIMITED
 * @quantum: bytes that the fastest port earns in a slot, at most
 *	     TC_LHPF_MAX_QUANTUM; or TC_LHPF_QUANTUM_AUTO
 * @mtu: bytes in a full packet, from 1 to TC_LHPF_MAX_QUANTUM
 * @guard: ns by which a VOQ may lag behind its floor, or LHPF_GUARD_OFF for none
 * @piece: us for which a GSO packet may hold a port, at most TC_LHPF_MAX_PIECE
 * @burst: bytes that a rested port may send at once, at most TC_LHPF_MAX_BURST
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
	u32 burst;
	u32 share;
	bool express;
	bool textbook;
};

/**
 * struct lhpf_own - what a user chooses for one port
 * @rate: bytes/s, or TC_LHPF_RATE_DEFAULT
 * @burst: bytes, or TC_LHPF_BURST_DEFAULT
 * @parts: its portion of each port that it competes for, from 1 to TC_LHPF_MAX_PARTS
 */
struct lhpf_own {
	u64 rate;
	u32 burst;
	u32 parts;
};

#define LHPF_OWN_DEFAULT \
	((struct lhpf_own){ TC_LHPF_RATE_DEFAULT, TC_LHPF_BURST_DEFAULT, 1 })

/**
 * struct lhpf_rates - what a user chooses for some of the ports
 * @side: bytes/s of a side's ports, or TC_LHPF_RATE_DEFAULT
 * @own: each port's
 */
struct lhpf_rates {
	u64 side[LHPF_SIDES];
	struct lhpf_own own[LHPF_SIDES][LHPF_SET_BITS];
};

/**
 * struct lhpf_report - what the scheduler tells its caller; see TCA_LHPF_STATS_*
 * @slots: counted
 * @matchings: counted
 * @matched_pairs: counted
 * @last_matching: its size
 * @max_matching: its size
 * @augmenting: counted
 * @absorbing: counted
 * @guard_pins: counted
 * @guard_loans: counted
 * @express: counted
 * @express_acks: counted
 * @txq_stopped: counted
 * @quantum: bytes, in force
 * @weight_shift: weight >> @weight_shift is bytes at the fastest port's rate
 * @all_matched: the latest matching left no port out, whatever @left_out holds
 * @left_out: ready ports that the latest matching had no pair for
 */
struct lhpf_report {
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
	u32 quantum;
	u32 weight_shift;
	bool all_matched;
	struct lhpf_set left_out[LHPF_SIDES];
};

/**
 * struct lhpf_textbook - what only the textbook switch keeps
 * @newest: the VOQ that became busy last
 * @rotor: the search for pins begins at the input after this
 * @pins: the owed VOQs that the present matching holds
 */
struct lhpf_textbook {
	struct lhpf_pair newest;
	u8 rotor;
	struct lhpf_pins pins;
};

/**
 * struct lhpf_sched - a crossbar's scheduler
 * @params: as last given to lhpf_sched_configure()
 * @stopped: the outputs that cannot send, as the caller last said
 * @choice: the VOQ that sends next, and why
 * @flow: for a choice by the express lane, the flow that was offered
 * @report: for the caller to read
 * @slots: the clock
 * @graph: the backlog, which every part reads
 * @budgets: what the ports may send
 * @express: the lane
 * @floors: what the VOQs are owed
 * @turns: whose turn it is
 * @plan: the present matching
 * @matcher: the policy's state
 * @textbook: the textbook switch's
 * @rates: for the caller to write, before lhpf_sched_configure()
 */
struct lhpf_sched {
	struct lhpf_params params;
	struct lhpf_set stopped;
	struct lhpf_choice choice;
	u32 flow;
	struct lhpf_report report;

	struct lhpf_slots slots;
	struct lhpf_graph graph;
	struct lhpf_budgets budgets;
	struct lhpf_express express;
	struct lhpf_floors floors;
	struct lhpf_turns turns;
	struct lhpf_plan plan;
	struct lhpf_matcher matcher;
	struct lhpf_textbook textbook;
	struct lhpf_rates rates;
};

#endif /* LHPF_STATE_H */
