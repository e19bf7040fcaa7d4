/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each port's byte budget, kept as the time up to which the port is paid for.
 * Sending moves that time on by the packet's duration at the port's rate. A
 * port is ready while it lies before the slot's horizon, so a port overdraws by
 * less than one packet, and idle ports cost nothing to keep.
 *
 * Two ports may never be ready at the same moment, so a spent port also lends.
 * Credit is a second budget of the same rate, which saves nothing up. The debt
 * thus stays within a slot and a packet more.
 */
#ifndef LHPF_BUDGET_H
#define LHPF_BUDGET_H

#include "../graph.h"

#define LHPF_NEVER		S64_MAX

/* The longest packet, in bytes. Times a byte's cost it fits in 64 bits. */
#define LHPF_MAX_PACKET		(1 << 20)

/* Fraction bits of a byte's cost, which is below 2^44 at TC_LHPF_MIN_RATE. */
#define LHPF_COST_SHIFT		24

/**
 * struct lhpf_pace - what follows from a port's options
 * @rate: bytes/s, or TC_LHPF_RATE_UNLIMITED
 * @byte_cost: ns << LHPF_COST_SHIFT; 0 if the port is never held back
 * @saved: ns of earlier slots that it may still spend
 * @burst: ns of those that outlast a change of options
 * @parts: its portion of each port that it competes for
 * @piece: bytes that a GSO packet may have
 */
struct lhpf_pace {
	u64 rate;
	u64 byte_cost;
	s64 saved;
	s64 burst;
	u32 parts;
	u32 piece;
};

/**
 * struct lhpf_port - one port's budget
 * @paid_until: the end of all that it has sent, on the slots' clock
 * @lent_until: likewise for what it has sent while it was spent
 * @pace: in force
 */
struct lhpf_port {
	s64 paid_until;
	s64 lent_until;
	struct lhpf_pace pace;
};

/**
 * struct lhpf_budgets - all the ports' budgets in the present slot
 * @earned: ns of sending that a port earns in a slot
 * @start: of the slot
 * @horizon: @start + @earned
 * @spent: the ports that are paid for up to @horizon or beyond
 * @overdrawn: those whose credit is used up as well
 * @port: each port's own state
 */
struct lhpf_budgets {
	s64 earned;
	s64 start;
	s64 horizon;
	struct lhpf_set spent[LHPF_SIDES];
	struct lhpf_set overdrawn[LHPF_SIDES];
	struct lhpf_port port[LHPF_SIDES][LHPF_SET_BITS];
};

static inline u64 lhpf_byte_cost(u64 rate)
{
	return div64_u64((u64)NSEC_PER_SEC << LHPF_COST_SHIFT, rate);
}

/* The ns that @len bytes take. Rounds up, so that no port runs fast. */
static __always_inline s64 lhpf_duration(u64 byte_cost, u32 len)
{
	return (len * byte_cost + (1 << LHPF_COST_SHIFT) - 1) >> LHPF_COST_SHIFT;
}

static __always_inline const struct lhpf_pace *
lhpf_pace(const struct lhpf_budgets *b, unsigned int side, unsigned int port)
{
	return &b->port[side][port].pace;
}

/* The ns that @len bytes of VOQ @pair take at its port on @side. */
static __always_inline s64 lhpf_time_at(const struct lhpf_budgets *b, unsigned int side,
					struct lhpf_pair pair, u32 len)
{
	return lhpf_duration(lhpf_pace(b, side, lhpf_pair_port(pair, side))->byte_cost, len);
}

/* The parts of VOQ @pair at its port on @side, which are those of its other port. */
static __always_inline u32 lhpf_parts_at(const struct lhpf_budgets *b, unsigned int side,
					 struct lhpf_pair pair)
{
	return lhpf_pace(b, !side, lhpf_pair_port(pair, !side))->parts;
}

static __always_inline u64 lhpf_per_part(u64 amount, u32 parts)
{
	return likely(parts == 1) ? amount : div_u64(amount, parts);
}

static __always_inline s64 lhpf_paid_until(const struct lhpf_budgets *b,
					   unsigned int side, unsigned int port)
{
	return b->port[side][port].paid_until;
}

static __always_inline s64 lhpf_pair_paid_until(const struct lhpf_budgets *b,
						struct lhpf_pair pair)
{
	return max(lhpf_paid_until(b, LHPF_IN, pair.in), lhpf_paid_until(b, LHPF_OUT, pair.out));
}

/* The bytes of its burst that a port has at @now. */
static inline u64 lhpf_burst_left(const struct lhpf_budgets *b, unsigned int side,
				  unsigned int index, s64 now)
{
	const struct lhpf_port *port = &b->port[side][index];
	s64 rested = clamp(now - port->paid_until, (s64)0, port->pace.burst);

	return div64_u64(rested * port->pace.rate, NSEC_PER_SEC);
}

static __always_inline s64 lhpf_slot_start(const struct lhpf_budgets *b)
{
	return b->start;
}

static __always_inline s64 lhpf_slot_horizon(const struct lhpf_budgets *b)
{
	return b->horizon;
}

/*
 * What is left of @debt, in ns, after a change of rate. A faster port pays the
 * same bytes off sooner. A slower one is not held up for longer: a slot's worth
 * of a fast link could stop it for minutes. A debt is a few MiB at most, so the
 * product fits.
 */
static inline s64 lhpf_carry_debt(s64 debt, u64 old_rate, u64 new_rate)
{
	if (debt <= 0 || !old_rate || !new_rate)
		return 0;
	return div64_u64(debt * old_rate, max(old_rate, new_rate));
}

/* Adds a port to the sets that its debts put it in. */
static __always_inline void lhpf_port_note_debt(struct lhpf_budgets *b, unsigned int side,
						unsigned int index)
{
	const struct lhpf_port *port = &b->port[side][index];

	if (port->paid_until < b->horizon)
		return;
	lhpf_set_add(&b->spent[side], index);
	if (port->lent_until >= b->horizon)
		lhpf_set_add(&b->overdrawn[side], index);
}

/* Ends the slot at @now. Call lhpf_port_configure() for each port next. */
static inline void lhpf_budgets_configure(struct lhpf_budgets *b, s64 earned, s64 now)
{
	b->earned = earned;
	b->start = now - earned;
	b->horizon = now;
}

static inline void lhpf_port_configure(struct lhpf_budgets *b, unsigned int side,
				       unsigned int index, const struct lhpf_pace *pace)
{
	struct lhpf_port *port = &b->port[side][index];
	s64 now = b->horizon;

	/* A port that has had no rate has had all the rest that it needs. */
	if (!port->pace.rate)
		port->paid_until = S64_MIN;
	if (port->paid_until < now)
		port->paid_until = max(port->paid_until, now - pace->burst);
	else
		port->paid_until = now + lhpf_carry_debt(port->paid_until - now,
							 port->pace.rate, pace->rate);
	port->lent_until = now + lhpf_carry_debt(port->lent_until - now,
						 port->pace.rate, pace->rate);
	port->pace = *pace;
	lhpf_set_del(&b->spent[side], index);
	lhpf_set_del(&b->overdrawn[side], index);
	lhpf_port_note_debt(b, side, index);
}

/* Gives a port of @to the debts that it has in @from. */
static inline void lhpf_port_inherit(struct lhpf_budgets *to, const struct lhpf_budgets *from,
				     unsigned int side, unsigned int port)
{
	to->port[side][port] = from->port[side][port];
}

/* Begins a slot at @start. */
static __always_inline void lhpf_budgets_renew(struct lhpf_budgets *b, s64 start)
{
	s64 horizon = start + b->earned;
	unsigned int side, port;

	b->start = start;
	b->horizon = horizon;
	for (side = 0; side < LHPF_SIDES; side++) {
		if (!lhpf_set_any(&b->spent[side]))
			continue;
		lhpf_set_for_each(port, &b->spent[side]) {
			if (b->port[side][port].paid_until < horizon)
				lhpf_set_del(&b->spent[side], port);
		}
		/* Only a spent port lends, so only those can still be overdrawn. */
		if (!lhpf_set_and(&b->overdrawn[side], &b->overdrawn[side], &b->spent[side]))
			continue;
		lhpf_set_for_each(port, &b->overdrawn[side]) {
			if (b->port[side][port].lent_until < horizon)
				lhpf_set_del(&b->overdrawn[side], port);
		}
	}
}

/* Puts the ports of @among that have budget left in @ready. Returns whether any has. */
static __always_inline bool lhpf_budgets_ready(const struct lhpf_budgets *b, unsigned int side,
					       const struct lhpf_set *among,
					       struct lhpf_set *ready)
{
	return lhpf_set_andnot(ready, among, &b->spent[side]);
}

/* Likewise for those that have budget or credit. */
static __always_inline bool lhpf_budgets_lending(const struct lhpf_budgets *b, unsigned int side,
						 const struct lhpf_set *among,
						 struct lhpf_set *lending)
{
	return lhpf_set_andnot(lending, among, &b->overdrawn[side]);
}

static __always_inline bool lhpf_pair_ready(const struct lhpf_budgets *b, struct lhpf_pair pair)
{
	return lhpf_pair_paid_until(b, pair) < b->horizon;
}

static __always_inline bool lhpf_pair_lends(const struct lhpf_budgets *b, struct lhpf_pair pair)
{
	return max(b->port[LHPF_IN][pair.in].lent_until,
		   b->port[LHPF_OUT][pair.out].lent_until) < b->horizon;
}

/* Charges a port for @len bytes. It keeps what it has earned since @since, and its savings. */
static __always_inline void lhpf_port_charge(struct lhpf_budgets *b, unsigned int side,
					     unsigned int index, u32 len, s64 since)
{
	struct lhpf_port *port = &b->port[side][index];
	s64 duration = lhpf_duration(port->pace.byte_cost, len);

	if (unlikely(port->paid_until >= b->horizon))
		port->lent_until = max(port->lent_until, b->start) + duration;
	port->paid_until = max(port->paid_until, since - port->pace.saved) + duration;
	lhpf_port_note_debt(b, side, index);
}

/* The start of the first later slot for a port that is paid until @time. */
static inline s64 lhpf_budget_due(const struct lhpf_budgets *b, s64 time)
{
	return time < b->horizon + b->earned ? b->horizon : time;
}

/* When the first spent port with a backlog is ready, or LHPF_NEVER. */
static inline s64 lhpf_budgets_first_due(const struct lhpf_budgets *b,
					 const struct lhpf_graph *g)
{
	s64 first = LHPF_NEVER;
	unsigned int side, port;
	struct lhpf_set todo;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_and(&todo, &b->spent[side], &g->busy[side]);
		lhpf_set_for_each(port, &todo) {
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
		lhpf_set_for_each(port, &b->spent[side])
			last = max(last, b->port[side][port].paid_until);
	}
	return last;
}

/* For self-checks: whether the sets of ports in debt are right about this one. */
static inline bool lhpf_port_sound(const struct lhpf_budgets *b, unsigned int side,
				   unsigned int port)
{
	bool spent = b->port[side][port].paid_until >= b->horizon;
	bool overdrawn = spent && b->port[side][port].lent_until >= b->horizon;

	return lhpf_set_has(&b->spent[side], port) == spent &&
	       lhpf_set_has(&b->overdrawn[side], port) == overdrawn;
}

#endif /* LHPF_BUDGET_H */
