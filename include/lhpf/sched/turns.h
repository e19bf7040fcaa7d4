/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns. A VOQ that is chosen keeps sending until it has had so many bytes. In
 * a round, the VOQs of one port have equal turns one after another.
 */
#ifndef LHPF_TURNS_H
#define LHPF_TURNS_H

#include "state.h"

/* Gives a matched pair a turn of its own. */
static __always_inline void lhpf_begin_turn(struct lhpf_sched *s,
					    struct lhpf_pair pair)
{
	s->pair = pair;
	s->turn = min(s->budgets.port[LHPF_IN][pair.in].turn,
		      s->budgets.port[LHPF_OUT][pair.out].turn);
	s->cursor = NULL;
	s->serving = true;
}

/*
 * Gives s->pair its turn in the round of its port on @side. @cursor stays just
 * before it until the turn ends, so that the end of a slot only interrupts it.
 */
static __always_inline void lhpf_take_turn(struct lhpf_sched *s, u8 *cursor,
					   unsigned int side)
{
	*cursor = lhpf_pair_port(s->pair, !side) - 1;
	s->cursor = cursor;
	s->cursor_side = side;
	s->turn = s->equal_turn;
}

/* Whether a round must go on without s->pair, which its other port holds up. */
static __always_inline bool lhpf_turn_cut_short(const struct lhpf_sched *s)
{
	const struct lhpf_budgets *b = &s->budgets;
	unsigned int side = s->cursor_side;
	s64 own, other;

	if (!s->cursor)
		return false;
	own = b->port[side][lhpf_pair_port(s->pair, side)].paid_until;
	other = b->port[!side][lhpf_pair_port(s->pair, !side)].paid_until;
	return other >= b->horizon && other > own;
}

static __always_inline void lhpf_end_turn(struct lhpf_sched *s)
{
	if (s->cursor)
		++*s->cursor;
	s->serving = false;
}

/* Whether a ready output is running. If not, it moves from @ready to s->stopped. */
static __always_inline bool
lhpf_output_runs(struct lhpf_sched *s, struct lhpf_set *ready, unsigned int out,
		 bool (*is_stopped)(void *ctx, unsigned int out), void *ctx,
		 bool wide)
{
	if (!is_stopped || !is_stopped(ctx, out))
		return true;
	lhpf_set_del(&ready[LHPF_OUT], out, wide);
	lhpf_set_add(&s->stopped, out, wide);
	s->stats.txq_stopped++;
	return false;
}

/* Adds a pair to those of the present matching that have yet to send. */
static __always_inline void lhpf_serve_later(struct lhpf_sched *s,
					     struct lhpf_pair pair, bool wide)
{
	s->matcher.matching.mate[LHPF_IN][pair.in] = pair.out;
	lhpf_set_add(&s->unserved, pair.in, wide);
}

#endif /* LHPF_TURNS_H */
