/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The floor: a busy VOQ gets @share per cent of an equal split of the more
 * crowded of its two ports.
 *
 * Each packet moves its VOQ's due time on by a gap, the time that the packet
 * would take at that rate. A VOQ whose due time has passed by more than the
 * guard is owed, and sends before the matching. The floors of a port's n busy
 * VOQs are at most 1/n of it each, so they always fit together.
 *
 * A VOQ's clock stands still while it is idle. If it ran on, every packet of a
 * light VOQ would be owed at once, and near full load the matchings would be
 * left too few edges to carry the heavy ones.
 *
 * Two ports may never be ready at the same moment, so an owed VOQ can send on
 * credit; see lhpf_port_lends(). Documentation/guarantees.rst has the argument.
 */
#ifndef LHPF_FLOOR_H
#define LHPF_FLOOR_H

#include "turns.h"

/* Fraction bits of s->stretch. Times 255 packets of 2^40 ns, it fits in 64 bits. */
#define LHPF_STRETCH_SHIFT	8

/*
 * Service above the floor counts towards it later, or a VOQ would be owed between
 * any two bursts and break up good matchings. So many gaps count. With 8, the
 * textbook switch delays quasi-diagonal traffic at load 0.99 thrice as long.
 */
#define LHPF_CREDIT_GAPS	24

/* Gaps of the longest packet that are made up, as after a stopped queue. */
#define LHPF_ARREARS_GAPS	16

static __always_inline s64 lhpf_floor_clock(const struct lhpf_sched *s)
{
	return s->paced ? s->now : s->budgets.start;
}

/* Call when a VOQ has run dry. Once nobody waits, there is nothing to settle. */
static __always_inline void lhpf_floor_pause(struct lhpf_sched *s, struct lhpf_voq *voq)
{
	voq->due = s->graph.edges ? voq->due - lhpf_floor_clock(s) : 0;
}

/* Call before the first packet is added to an idle VOQ. */
static __always_inline void lhpf_floor_begin(struct lhpf_sched *s,
					     struct lhpf_pair pair)
{
	struct lhpf_voq *voq = lhpf_voq(&s->graph, pair);
	struct lhpf_voq *rival;

	voq->due += lhpf_floor_clock(s);
	/* A VOQ needs no watching while it has the fabric to itself. */
	if (!s->graph.edges)
		return;
	if (voq->next == LHPF_UNLISTED)
		lhpf_owed_watch(&s->owed, voq, pair);
	rival = lhpf_voq(&s->graph, s->newest);
	if (rival->next == LHPF_UNLISTED && rival->packets)
		lhpf_owed_watch(&s->owed, rival, s->newest);
}

/* The gap after a packet of s->pair that takes so many ns at its ports. */
static __always_inline s64 lhpf_gap(const struct lhpf_sched *s, s64 at_input,
				    s64 at_output, bool emptied)
{
	const struct lhpf_graph *g = &s->graph;

	at_input *= g->degree[LHPF_IN][s->pair.in] + emptied;
	at_output *= g->degree[LHPF_OUT][s->pair.out] + emptied;
	return (u64)max(at_input, at_output) * s->stretch >> LHPF_STRETCH_SHIFT;
}

/*
 * The floors divide what the express lane leaves, or they would not fit. So
 * each other packet answers for its part of the lane's time.
 */
static __always_inline s64 lhpf_with_express_part(struct lhpf_port *port,
						  s64 duration)
{
	s64 part = min(port->express_time,
		       (s64)div_u64(duration, LHPF_EXPRESS_SHARE - 1));

	port->express_time -= part;
	return duration + part;
}

/* Accounts for a packet that s->pair has sent, but not by the express lane. */
static __always_inline void lhpf_floor_sent(struct lhpf_sched *s,
					    struct lhpf_voq *voq, u32 len,
					    s64 at_input, s64 at_output)
{
	struct lhpf_port *output = &s->budgets.port[LHPF_OUT][s->pair.out];
	struct lhpf_port *input = &s->budgets.port[LHPF_IN][s->pair.in];
	s64 gap, cap, clock = voq->packets ? s->budgets.start : 0;

	if (unlikely(input->express_time | output->express_time)) {
		at_input = lhpf_with_express_part(input, at_input);
		at_output = lhpf_with_express_part(output, at_output);
	}
	/* Without rates, a textbook slot takes 1 ns whatever it carries. */
	gap = lhpf_gap(s, at_input ?: 1, at_output ?: 1, !voq->packets);
	cap = clock + (LHPF_CREDIT_GAPS + 1) * gap;
	voq->due = max(voq->due, min(voq->due + gap, cap));
	s->longest = max(s->longest, len);
}

/* Forgets the arrears of s->pair that are too old to make up. */
static inline void lhpf_floor_lapse(struct lhpf_sched *s, struct lhpf_voq *voq)
{
	const struct lhpf_budgets *b = &s->budgets;
	s64 gap = lhpf_gap(s,
			   lhpf_duration(b->port[LHPF_IN][s->pair.in].byte_cost, s->longest) ?: 1,
			   lhpf_duration(b->port[LHPF_OUT][s->pair.out].byte_cost, s->longest) ?: 1,
			   false);

	voq->due = max(voq->due, b->start - s->owed.guard - LHPF_ARREARS_GAPS * gap);
}

/* Starts a search among all the owed VOQs. Returns whether there are any. */
static __always_inline bool lhpf_floor_rewind(struct lhpf_sched *s, bool wide)
{
	unsigned int side;

	if (!lhpf_set_any(&s->owed.homes[LHPF_IN], wide) &&
	    !lhpf_set_any(&s->owed.homes[LHPF_OUT], wide))
		return false;
	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_copy(&s->to_ask[side], &s->owed.homes[side], wide);
		lhpf_set_clear(&s->barred[side], wide);
	}
	s->barred_by_stop = false;
	return true;
}

/* Whether a port can take an owed VOQ's packet. If not, the search bars it. */
static __always_inline bool
lhpf_floor_admits(struct lhpf_sched *s, unsigned int side, unsigned int port,
		  bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		  bool wide)
{
	if (lhpf_port_lends(&s->budgets, side, port)) {
		if (side == LHPF_IN || !is_stopped || !is_stopped(ctx, port))
			return true;
		s->barred_by_stop = true;
	}
	lhpf_set_add(&s->barred[side], port, wide);
	return false;
}

/* Makes s->pair the owed VOQ of @home whose turn it is, if one can send. */
static __always_inline bool
lhpf_floor_pick_at(struct lhpf_sched *s, unsigned int side, unsigned int home,
		   bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		   bool wide)
{
	struct lhpf_owed *o = &s->owed;
	struct lhpf_set choice;
	struct lhpf_pair pair;
	struct lhpf_voq *voq;
	unsigned int peer;

	while (lhpf_set_andnot(&choice, &o->peers[side][home], &s->barred[!side],
			       wide)) {
		peer = lhpf_set_after(&choice, o->cursor[side][home], wide);
		pair = lhpf_pair_of(side, home, peer);
		voq = lhpf_voq(&s->graph, pair);
		if (!lhpf_is_owed(o, voq, s->budgets.start)) {
			lhpf_owed_del(o, side, home, peer, wide);
			lhpf_owed_relist(o, voq, pair);
		} else if (lhpf_floor_admits(s, !side, peer, is_stopped, ctx, wide)) {
			s->pair = pair;
			lhpf_take_turn(s, &o->cursor[side][home], side);
			lhpf_floor_lapse(s, voq);
			return true;
		}
	}
	return false;
}

/*
 * Makes s->pair an owed VOQ that has no barred port. Homes take turns, and so
 * do the VOQs of each. A home that has none to offer is not asked again in this
 * search, but stays open to the VOQs of other homes.
 */
static __always_inline bool
lhpf_floor_pick(struct lhpf_sched *s,
		bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		bool wide)
{
	struct lhpf_owed *o = &s->owed;
	unsigned int i, side, home;

	for (i = 0; i < LHPF_SIDES; i++) {
		side = o->side ^= 1;
		while (lhpf_set_andnot(&s->to_ask[side], &s->to_ask[side],
				       &s->barred[side], wide)) {
			home = lhpf_set_after(&s->to_ask[side], o->rotor[side], wide);
			if (lhpf_floor_admits(s, side, home, is_stopped, ctx, wide) &&
			    lhpf_floor_pick_at(s, side, home, is_stopped, ctx, wide)) {
				o->rotor[side] = home;
				return true;
			}
			lhpf_set_del(&s->to_ask[side], home, wide);
		}
	}
	return false;
}

/*
 * Grants s->pair to an owed VOQ, if one can send. Budgets only shrink within a
 * slot, so one search a slot is enough unless it met a stopped output.
 */
static __always_inline bool
lhpf_floor_grant(struct lhpf_sched *s,
		 bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		 bool wide)
{
	if (s->search == LHPF_SEARCH_DUE && !lhpf_floor_rewind(s, wide)) {
		s->search = LHPF_SEARCH_DONE;
		return false;
	}
	if (!lhpf_floor_pick(s, is_stopped, ctx, wide)) {
		s->search = s->barred_by_stop ? LHPF_SEARCH_DUE : LHPF_SEARCH_DONE;
		return false;
	}
	s->search = LHPF_SEARCH_BEGUN;
	s->grant = LHPF_BY_FLOOR;
	s->stats.guard_pins++;
	s->stats.guard_loans += lhpf_pair_spent(&s->budgets, s->pair);
	return true;
}

/* Bars every port that a path among the unbarred ones joins to input @in. */
static __always_inline void lhpf_bar_component(struct lhpf_sched *s,
					       unsigned int in, bool wide)
{
	struct lhpf_set frontier, reached;
	unsigned int side = LHPF_IN, port;

	lhpf_set_clear(&frontier, wide);
	lhpf_set_add(&frontier, in, wide);
	do {
		lhpf_set_merge(&s->barred[side], &frontier, wide);
		lhpf_set_clear(&reached, wide);
		lhpf_set_for_each(port, &frontier, wide)
			lhpf_set_merge(&reached, &s->graph.peers[side][port], wide);
		side = !side;
	} while (lhpf_set_andnot(&frontier, &reached, &s->barred[side], wide));
}

/*
 * The textbook switch sends by matchings alone, so an owed VOQ is pinned into
 * the next one instead. By König's edge-colouring theorem, every edge lies in
 * some matching that covers all the heaviest ports of its component. One pin a
 * component thus never costs a critical port its slot; a second could.
 *
 * Every other matching has none, or thin VOQs would cost full load its delay.
 */
static noinline_for_stack void lhpf_floor_pin(struct lhpf_sched *s,
					      const struct lhpf_set *ready)
{
	bool rest = s->pins.count;
	unsigned int side;

	s->pins.count = 0;
	if (rest || !lhpf_floor_rewind(s, true))
		return;
	for (side = 0; side < LHPF_SIDES; side++)
		lhpf_set_andnot(&s->barred[side], &s->graph.busy[side],
				&ready[side], true);
	while (lhpf_floor_pick(s, NULL, NULL, true)) {
		s->pins.pair[s->pins.count++] = s->pair;
		lhpf_end_turn(s);
		lhpf_bar_component(s, s->pair.in, true);
	}
}

#endif /* LHPF_FLOOR_H */
