/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What src/match/ offers: one matching of a backlog, by a policy. It knows no skb
 * and no clock, and does not recurse, allocate or use floating point.
 */
#ifndef LHPF_MATCH_H
#define LHPF_MATCH_H

#include "graph.h"

/**
 * struct lhpf_policy - how to pick a matching
 * @kind: the policy
 * @start: the matching that lhpf and critical repair
 * @lazy: lhpf and critical need not make the matching maximal
 * @iterations: of islip; 0 for log2 of the ports, rounded up
 */
struct lhpf_policy {
	enum tc_lhpf_policy kind;
	enum tc_lhpf_start start;
	bool lazy;
	u8 iterations;
};

/* Edges between ready ports, no two of which share one, that must be matched. */
struct lhpf_pins {
	u32 count;
	struct lhpf_pair pair[TC_LHPF_MAX_PORTS];
};

/**
 * struct lhpf_matching - a matching, and what one leaves to the next
 * @live: ports that have an edge which may be used now
 * @open: @live less the pinned ports; a policy sees no others
 * @free: the open ports that are unmatched
 * @matched: the matched inputs, once the matching is finished
 * @size: matched pairs
 * @pins: how many of them were pinned
 * @augmenting: paths flipped that added a pair, single edges included
 * @absorbing: paths flipped that put a heavier port in a lighter one's place
 * @wide: some port is above 63, so that a set is more than one word
 * @rotor: where scans of a side begin; moves on with each matching
 * @mate: a matched port's peer. An unmatched port keeps its last one and
 *	  prefers the next after it, which is how ties rotate.
 * @queue: scratch: a list of ports
 * @above: scratch: for a port in some @level, that level's depth less one
 * @level: scratch: the ports on the root's side at each depth of a search
 *
 * All zeroes is a valid initial state.
 */
struct lhpf_matching {
	struct lhpf_set live[LHPF_SIDES];
	struct lhpf_set open[LHPF_SIDES];
	struct lhpf_set free[LHPF_SIDES];
	struct lhpf_set matched;
	u32 size;
	u32 pins;
	u32 augmenting;
	u32 absorbing;
	bool wide;
	u8 rotor[LHPF_SIDES];
	u8 mate[LHPF_SIDES][LHPF_SET_BITS];
	u8 queue[LHPF_SIDES * LHPF_SET_BITS];
	u8 above[LHPF_SET_BITS];
	struct lhpf_set level[LHPF_SET_BITS];
};

/**
 * struct lhpf_islip - the arbiters
 * @last: the peer that a port's arbiter now ranks lowest
 * @grants: scratch: the outputs that granted each input
 */
struct lhpf_islip {
	u8 last[LHPF_SIDES][LHPF_SET_BITS];
	struct lhpf_set grants[LHPF_SET_BITS];
};

/**
 * struct lhpf_mwm - scratch space
 * @price: of each port
 * @slack: of the cheapest edge from the search tree to each output
 * @parent: the input at the other end of that edge
 */
struct lhpf_mwm {
	s64 price[LHPF_SIDES][LHPF_SET_BITS];
	s64 slack[LHPF_SET_BITS];
	u8 parent[LHPF_SET_BITS];
};

/* All zeroes is a valid initial state. */
struct lhpf_matcher {
	struct lhpf_matching matching;
	struct lhpf_islip islip;
	struct lhpf_mwm mwm;
};

/**
 * lhpf_match() - pick a matching
 * @mr: takes the result: each input in mr->matching.matched is paired with
 *	mr->matching.mate[LHPF_IN][input]
 * @g: the backlog; every packet in it has a length above 0
 * @policy: how to pick
 * @ready: the inputs and the outputs that may be used, or NULL for all
 * @pins: pairs that it must hold, or NULL
 *
 * Return: false, with @mr untouched, if no edge joins two ready ports.
 * Otherwise the matching has at least one pair.
 */
bool lhpf_match(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		const struct lhpf_policy *policy, const struct lhpf_set *ready,
		const struct lhpf_pins *pins);

/**
 * struct lhpf_hooks - how the simulator watches and varies a matching
 * @start: runs once the starting matching is in place
 * @path: runs after each path is flipped; @root is the port that it started from
 * @weigh: gives mwm an edge's weight, from 1 to 2^60, in place of its bytes
 * @context: for those three, each of which may be NULL
 */
struct lhpf_hooks {
	void (*start)(void *context, const struct lhpf_matching *m);
	void (*path)(void *context, const struct lhpf_matching *m, unsigned int side,
		     unsigned int root);
	s64 (*weigh)(const struct lhpf_voq *voq, const void *context);
	void *context;
};

/* The calling thread's, or NULL. A program that is built with LHPF_HOOKS defines it. */
#ifdef LHPF_HOOKS
extern __thread const struct lhpf_hooks *lhpf_hooks;
#else
#define lhpf_hooks	((const struct lhpf_hooks *)NULL)
#endif

#endif /* LHPF_MATCH_H */
