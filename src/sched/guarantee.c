/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The floor: a busy VOQ gets @share per cent of its split of the more crowded of
 * its two ports. A port is split among its busy VOQs by their parts.
 *
 * Each packet moves its VOQ's due time on by a gap, the time that the packet
 * would take at that rate. A VOQ whose due time has passed by more than the
 * guard is owed, and sends before the matching. No floor is more than the VOQ's
 * split of either port, so they always fit together.
 * Documentation/guarantees.rst has the argument.
 *
 * A VOQ's clock stands still while it is idle. If it ran on, every packet of a
 * light VOQ would be owed at once, and near full load the matchings would be
 * left too few edges to carry the heavy ones.
 */
#ifndef LHPF_FLOOR_H
#define LHPF_FLOOR_H

#include "budget.h"

/* Fraction bits of a stretch, which is below 2^15. */
#define LHPF_STRETCH_SHIFT	8

/* Three days, in ns. No packet counts for longer, so that stretching cannot overflow. */
#define LHPF_LONGEST_SPLIT	(1ULL << 48)

/*
 * Gaps by which a VOQ can be ahead of its floor, or behind it. Without that lead
 * it would be owed between any two bursts, and break up good matchings.
 */
#define LHPF_FLOOR_GAPS		24

/**
 * struct lhpf_floors - each VOQ's account with the clock
 * @stretch: 100 / share, in fixed point; 0 if there are no floors
 * @longest: bytes; a full packet, or the longest since it was configured
 * @guard: ns by which a VOQ may pass its due time before it is owed
 * @due: for each VOQ, when it will have had no more than its floor; while it
 *	 is idle, how far ahead that was
 * @soonest: no busy VOQ is due before this, except the owed ones
 * @soonest_at: likewise among an input's
 * @crowd: the parts of a port's busy VOQs together
 * @owing: ports that have some @owed
 * @owed: the other ends of a port's owed VOQs
 */
struct lhpf_floors {
	u32 stretch;
	u32 longest;
	s64 guard;
	s64 *due;
	s64 soonest;
	s64 soonest_at[LHPF_SET_BITS];
	u32 crowd[LHPF_SIDES][LHPF_SET_BITS];
	struct lhpf_set owing[LHPF_SIDES];
	struct lhpf_set owed[LHPF_SIDES][LHPF_SET_BITS];
};

/* @due must be zeroed, and hold an entry for each VOQ. */
static inline void lhpf_floors_init(struct lhpf_floors *f, s64 *due)
{
	f->due = due;
}

static __always_inline bool lhpf_floors_on(const struct lhpf_floors *f)
{
	return f->stretch;
}

static __always_inline const struct lhpf_set *lhpf_owing(const struct lhpf_floors *f,
							 unsigned int side)
{
	return &f->owing[side];
}

/* The owed VOQs, as each side's ports' peers. */
#define lhpf_owed_edges(f)	((const struct lhpf_set (*)[LHPF_SET_BITS])(f)->owed)

static __always_inline bool lhpf_is_owed(const struct lhpf_floors *f, struct lhpf_pair pair)
{
	return lhpf_set_has(&f->owed[LHPF_IN][pair.in], pair.out);
}

static __always_inline void lhpf_floor_watch(struct lhpf_floors *f, unsigned int in, s64 due)
{
	f->soonest_at[in] = min(f->soonest_at[in], due);
	f->soonest = min(f->soonest, due);
}

static inline void lhpf_floor_owe(struct lhpf_floors *f, struct lhpf_pair pair)
{
	lhpf_set_add(&f->owed[LHPF_IN][pair.in], pair.out);
	lhpf_set_add(&f->owed[LHPF_OUT][pair.out], pair.in);
	lhpf_set_add(&f->owing[LHPF_IN], pair.in);
	lhpf_set_add(&f->owing[LHPF_OUT], pair.out);
}

static inline void lhpf_floor_settle(struct lhpf_floors *f, struct lhpf_pair pair)
{
	unsigned int side, port;

	for (side = 0; side < LHPF_SIDES; side++) {
		port = lhpf_pair_port(pair, side);
		lhpf_set_del(&f->owed[side][port], lhpf_pair_port(pair, !side));
		if (!lhpf_set_any(&f->owed[side][port]))
			lhpf_set_del(&f->owing[side], port);
	}
}

/* Adds a VOQ to its ports' crowds, or with a @sign of -1 takes it away. */
static __always_inline void lhpf_floor_join(struct lhpf_floors *f, const struct lhpf_budgets *b,
					    struct lhpf_pair pair, int sign)
{
	f->crowd[LHPF_IN][pair.in] += sign * lhpf_parts_at(b, LHPF_IN, pair);
	f->crowd[LHPF_OUT][pair.out] += sign * lhpf_parts_at(b, LHPF_OUT, pair);
}

/* Busy VOQs start level at @now. With a @share of 0 there are no floors. */
static inline void lhpf_floors_configure(struct lhpf_floors *f, const struct lhpf_graph *g,
					 const struct lhpf_budgets *b, u32 share, s64 guard,
					 u32 mtu, s64 now)
{
	struct lhpf_pair pair;

	f->stretch = share ? (TC_LHPF_MAX_SHARE << LHPF_STRETCH_SHIFT) / share : 0;
	f->guard = guard;
	f->longest = mtu;
	f->soonest = LHPF_NEVER;
	memset(f->crowd, 0, sizeof(f->crowd));
	lhpf_for_each_edge(pair, g) {
		lhpf_floor_join(f, b, pair, 1);
		if (lhpf_is_owed(f, pair))
			lhpf_floor_settle(f, pair);
		f->due[lhpf_voq_index(g, pair)] = share ? now : 0;
		if (share)
			lhpf_floor_watch(f, pair.in, now);
	}
}

/*
 * The ns that @len bytes of VOQ @pair take in its split of its port on @side. It
 * counts itself even if it is @idle. Without rates, a textbook slot takes 1 ns
 * whatever it carries.
 */
static __always_inline u64 lhpf_split_time(const struct lhpf_floors *f,
					   const struct lhpf_budgets *b, unsigned int side,
					   struct lhpf_pair pair, u32 len, bool idle)
{
	u32 parts = lhpf_parts_at(b, side, pair);
	u64 crowd = f->crowd[side][lhpf_pair_port(pair, side)] + (idle ? parts : 0);

	return lhpf_per_part((lhpf_time_at(b, side, pair, len) ?: 1) * crowd, parts);
}

static __always_inline s64 lhpf_gap(const struct lhpf_floors *f, const struct lhpf_budgets *b,
				    struct lhpf_pair pair, u32 len, bool idle)
{
	u64 split = max(lhpf_split_time(f, b, LHPF_IN, pair, len, idle),
			lhpf_split_time(f, b, LHPF_OUT, pair, len, idle));

	return min(split, LHPF_LONGEST_SPLIT) * f->stretch >> LHPF_STRETCH_SHIFT;
}

/* The most by which VOQ @pair can be ahead or behind, for any packet. */
static inline s64 lhpf_floor_reach(const struct lhpf_floors *f, const struct lhpf_budgets *b,
				   struct lhpf_pair pair, bool idle)
{
	return (LHPF_FLOOR_GAPS + 1) * lhpf_gap(f, b, pair, f->longest, idle);
}

/* Call when a VOQ has become busy. Its rates may have changed since. */
static __always_inline void lhpf_floor_resume(struct lhpf_floors *f, const struct lhpf_graph *g,
					      const struct lhpf_budgets *b,
					      struct lhpf_pair pair, s64 clock)
{
	s64 *due = &f->due[lhpf_voq_index(g, pair)];
	s64 lead = *due;

	lhpf_floor_join(f, b, pair, 1);
	if (lead > 0)
		lead = min(lead, lhpf_floor_reach(f, b, pair, false));
	*due = clock + lead;
	if (g->degree[LHPF_IN][pair.in] == 1)
		f->soonest_at[pair.in] = LHPF_NEVER;
	lhpf_floor_watch(f, pair.in, clock + lead);
}

/* Call when a VOQ has run dry. Once nobody waits, there is nothing to settle. */
static __always_inline void lhpf_floor_pause(struct lhpf_floors *f, const struct lhpf_graph *g,
					     const struct lhpf_budgets *b,
					     struct lhpf_pair pair, s64 clock)
{
	s64 *due = &f->due[lhpf_voq_index(g, pair)];

	lhpf_floor_join(f, b, pair, -1);
	if (lhpf_is_owed(f, pair))
		lhpf_floor_settle(f, pair);
	if (g->edges) {
		*due -= clock;
	} else {
		*due = 0;
		f->soonest = LHPF_NEVER;
	}
}

/* Accounts for @len bytes that VOQ @pair has sent. */
static __always_inline void lhpf_floor_sent(struct lhpf_floors *f, const struct lhpf_graph *g,
					    const struct lhpf_budgets *b, struct lhpf_pair pair,
					    u32 len)
{
	s64 *due = &f->due[lhpf_voq_index(g, pair)];
	bool idle = !lhpf_voq(g, pair)->packets;
	s64 gap = lhpf_gap(f, b, pair, len, idle);
	s64 clock = idle ? 0 : lhpf_slot_start(b);

	f->longest = max(f->longest, len);
	if (*due + f->guard < clock)
		*due = max(*due, clock - f->guard - lhpf_floor_reach(f, b, pair, idle));
	*due = max(*due, min(*due + gap, clock + (LHPF_FLOOR_GAPS + 1) * gap));
	if (lhpf_is_owed(f, pair) && *due + f->guard >= clock) {
		lhpf_floor_settle(f, pair);
		lhpf_floor_watch(f, pair.in, *due);
	}
}

/* Makes a busy VOQ owed its next packet, whatever it has had. */
static inline void lhpf_floor_hasten(struct lhpf_floors *f, const struct lhpf_graph *g,
				     const struct lhpf_budgets *b, struct lhpf_pair pair)
{
	s64 *due = &f->due[lhpf_voq_index(g, pair)];

	if (!lhpf_voq(g, pair)->packets)
		return;
	*due = min(*due, lhpf_slot_start(b) - f->guard);
	lhpf_floor_watch(f, pair.in, *due);
}

/* Finds the VOQs of input @in that were due before @late. */
static inline void lhpf_floor_scan(struct lhpf_floors *f, const struct lhpf_graph *g,
				   unsigned int in, s64 late)
{
	const s64 *due = &f->due[lhpf_voq_index(g, lhpf_pair_of(LHPF_IN, in, 0))];
	s64 soonest = LHPF_NEVER;
	struct lhpf_set todo;
	unsigned int out;

	lhpf_set_andnot(&todo, &g->peers[LHPF_IN][in], &f->owed[LHPF_IN][in]);
	lhpf_set_for_each(out, &todo) {
		if (due[out] < late)
			lhpf_floor_owe(f, lhpf_pair_of(LHPF_IN, in, out));
		else
			soonest = min(soonest, due[out]);
	}
	f->soonest_at[in] = soonest;
}

static noinline_for_stack void lhpf_floors_scan(struct lhpf_floors *f, const struct lhpf_graph *g,
						s64 late)
{
	s64 soonest = LHPF_NEVER;
	unsigned int in;

	lhpf_set_for_each(in, &g->busy[LHPF_IN]) {
		if (f->soonest_at[in] < late)
			lhpf_floor_scan(f, g, in, late);
		soonest = min(soonest, f->soonest_at[in]);
	}
	f->soonest = soonest;
}

/*
 * Finds the VOQs that are owed in the slot that begins at @start. Sending only
 * puts a due time off, so a VOQ that is served well is looked at once in many gaps.
 */
static __always_inline void lhpf_floors_advance(struct lhpf_floors *f, const struct lhpf_graph *g,
						s64 start)
{
	if (f->soonest < start - f->guard)
		lhpf_floors_scan(f, g, start - f->guard);
}

/* For self-checks: whether a busy VOQ is owed, or will be found when it is. */
static inline bool lhpf_floor_sound(const struct lhpf_floors *f, const struct lhpf_graph *g,
				    struct lhpf_pair pair)
{
	s64 due = f->due[lhpf_voq_index(g, pair)];

	return !f->stretch || lhpf_is_owed(f, pair) ||
	       (f->soonest <= due && f->soonest_at[pair.in] <= due);
}

#endif /* LHPF_FLOOR_H */
