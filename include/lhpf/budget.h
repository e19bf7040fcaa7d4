/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each port's byte budget, kept as the time up to which the port is paid for.
 * Sending moves that time on by the packet's duration at the port's rate. A
 * port is ready while it lies before the slot's horizon, so a port overdraws by
 * less than one packet, and idle ports cost nothing to keep.
 */
#ifndef LHPF_BUDGET_H
#define LHPF_BUDGET_H

#include "graph.h"

#define LHPF_NEVER		S64_MAX

/* The longest packet, in bytes. Times a byte's cost it fits in 64 bits. */
#define LHPF_MAX_PACKET		(1 << 20)

/* Fraction bits of a byte's cost, which is below 2^44 at TC_LHPF_MIN_RATE. */
#define LHPF_COST_SHIFT		24

/* The express lane carries one part in so many of a port's rate. */
#define LHPF_EXPRESS_SHARE	16

/**
 * struct lhpf_port - one port's rate and budget
 * @paid_until: the end of all that it has sent, on the slots' clock
 * @byte_cost: ns << LHPF_COST_SHIFT; 0 if the port is never held back
 * @saved: ns of earlier slots that it may still spend
 * @lent_until: like @paid_until, for what it has sent while it was spent
 * @express_until: likewise for the express lane, at the lane's rate
 * @express_time: ns of the lane's that the floors have yet to make room for
 * @rate: bytes/s in force, or TC_LHPF_RATE_UNLIMITED
 * @turn: bytes that a matched pair sends
 * @piece: bytes that a GSO packet may have
 */
struct lhpf_port {
	s64 paid_until;
	u64 byte_cost;
	s64 saved;
	s64 lent_until;
	s64 express_until;
	s64 express_time;
	u64 rate;
	u32 turn;
	u32 piece;
};

/**
 * struct lhpf_budgets - all the ports' budgets in the present slot
 * @earned: ns of sending that a port earns in a slot
 * @start: of the slot
 * @horizon: @start + @earned
 * @spent: the ports that are paid for up to @horizon or beyond
 * @port: each port's own state
 */
struct lhpf_budgets {
	s64 earned;
	s64 start;
	s64 horizon;
	struct lhpf_set spent[LHPF_SIDES];
	struct lhpf_port port[LHPF_SIDES][LHPF_SET_BITS];
};

static inline u64 lhpf_byte_cost(u64 rate)
{
	return div64_u64((u64)NSEC_PER_SEC << LHPF_COST_SHIFT, rate);
}

/* The ns that @len bytes take. Rounds up, so that no port runs fast. */
static inline s64 lhpf_duration(u64 byte_cost, u32 len)
{
	return (len * byte_cost + (1 << LHPF_COST_SHIFT) - 1) >> LHPF_COST_SHIFT;
}

/* Begins a slot at @start. */
static __always_inline void lhpf_budgets_renew(struct lhpf_budgets *b,
					       s64 start, bool wide)
{
	s64 horizon = start + b->earned;
	unsigned int side, port;

	b->start = start;
	b->horizon = horizon;
	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_for_each(port, &b->spent[side], wide) {
			if (b->port[side][port].paid_until < horizon)
				lhpf_set_del(&b->spent[side], port, wide);
		}
	}
}

static __always_inline bool lhpf_pair_spent(const struct lhpf_budgets *b,
					    struct lhpf_pair pair)
{
	return b->port[LHPF_IN][pair.in].paid_until >= b->horizon ||
	       b->port[LHPF_OUT][pair.out].paid_until >= b->horizon;
}

/*
 * Charges a port for @len bytes. It keeps what it has earned since @since, and
 * its savings. Returns the ns that the bytes take there.
 */
static __always_inline s64 lhpf_port_charge(struct lhpf_budgets *b,
					    unsigned int side,
					    unsigned int index, u32 len, s64 since)
{
	struct lhpf_port *port = &b->port[side][index];
	s64 duration = lhpf_duration(port->byte_cost, len);

	if (unlikely(port->paid_until >= b->horizon))
		port->lent_until = max(port->lent_until, b->start) + duration;
	port->paid_until = max(port->paid_until, since - port->saved) + duration;
	if (port->paid_until >= b->horizon)
		lhpf_set_add(&b->spent[side], index, true);
	return duration;
}

/*
 * Whether a port can send, on credit if need be. Credit is a second budget of
 * the same rate, which saves nothing up. So the debt stays within a slot and a
 * packet more, and only other packets on credit can stand in the way.
 */
static __always_inline bool lhpf_port_lends(const struct lhpf_budgets *b,
					    unsigned int side, unsigned int index)
{
	return b->port[side][index].lent_until < b->horizon;
}

/* The start of the first later slot for a port that is paid until @time. */
static inline s64 lhpf_budget_due(const struct lhpf_budgets *b, s64 time)
{
	return time < b->horizon + b->earned ? b->horizon : time;
}

/* When the first spent port with a backlog is ready, or LHPF_NEVER. */
static __always_inline s64 lhpf_budgets_first_due(const struct lhpf_budgets *b,
						  const struct lhpf_graph *g,
						  bool wide)
{
	s64 first = LHPF_NEVER;
	unsigned int side, port;
	struct lhpf_set todo;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_and(&todo, &b->spent[side], &g->busy[side], wide);
		lhpf_set_for_each(port, &todo, wide) {
			first = min(first, b->port[side][port].paid_until);
			if (lhpf_budget_due(b, first) == b->horizon)
				return b->horizon;
		}
	}
	return first;
}

/* When every port is ready. */
static inline s64 lhpf_budgets_last_due(const struct lhpf_budgets *b)
{
	s64 last = b->horizon;
	unsigned int side, port;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_for_each(port, &b->spent[side], true)
			last = max(last, b->port[side][port].paid_until);
	}
	return last;
}

#endif /* LHPF_BUDGET_H */
