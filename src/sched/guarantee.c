// SPDX-License-Identifier: GPL-2.0
#include "guarantee.h"

/* Fraction bits of an inverse share, which is below 2^15. */
#define LHPF_SHARE_SHIFT	8

/* Three days, in ns. No packet counts for longer, so that a spacing cannot overflow. */
#define LHPF_LONGEST_SPLIT	(1ULL << 48)

static void lhpf_watch_deadline(struct lhpf_guarantees *gr, unsigned int in, s64 deadline)
{
	gr->soonest_at[in] = min(gr->soonest_at[in], deadline);
	gr->soonest = min(gr->soonest, deadline);
}

static void lhpf_set_overdue(struct lhpf_guarantees *gr, struct lhpf_pair pair)
{
	lhpf_set_add(&gr->overdue[LHPF_IN][pair.in], pair.out);
	lhpf_set_add(&gr->overdue[LHPF_OUT][pair.out], pair.in);
	lhpf_set_add(&gr->overdue_ports[LHPF_IN], pair.in);
	lhpf_set_add(&gr->overdue_ports[LHPF_OUT], pair.out);
}

static void lhpf_clear_overdue(struct lhpf_guarantees *gr, struct lhpf_pair pair)
{
	unsigned int side, port;

	for (side = 0; side < LHPF_SIDES; side++) {
		port = lhpf_pair_port(pair, side);
		lhpf_set_del(&gr->overdue[side][port], lhpf_pair_port(pair, !side));
		if (!lhpf_set_any(&gr->overdue[side][port]))
			lhpf_set_del(&gr->overdue_ports[side], port);
	}
}

/* Adds a VOQ to its ports' busy parts, or with a @sign of -1 takes it away. */
static inline void lhpf_count_parts(struct lhpf_guarantees *gr, const struct lhpf_buckets *b,
				    struct lhpf_pair pair, int sign)
{
	gr->busy_parts[LHPF_IN][pair.in] += sign * lhpf_parts_at(b, LHPF_IN, pair);
	gr->busy_parts[LHPF_OUT][pair.out] += sign * lhpf_parts_at(b, LHPF_OUT, pair);
}

void lhpf_guarantees_configure(struct lhpf_sched *s, u32 share, s64 guard, s64 now)
{
	struct lhpf_guarantees *gr = &s->guarantees;
	const struct lhpf_graph *g = &s->graph;
	struct lhpf_pair pair;

	WRITE_ONCE(gr->inverse_share, share ? (TC_LHPF_MAX_SHARE << LHPF_SHARE_SHIFT) / share : 0);
	gr->guard = guard;
	gr->longest = s->params.mtu;
	gr->soonest = LHPF_NEVER;
	memset(gr->busy_parts, 0, sizeof(gr->busy_parts));
	lhpf_for_each_edge(pair, g) {
		lhpf_count_parts(gr, &s->buckets, pair, 1);
		if (lhpf_is_overdue(gr, pair))
			lhpf_clear_overdue(gr, pair);
		gr->deadline[lhpf_voq_index(g, pair)] = share ? now : 0;
		if (share)
			lhpf_watch_deadline(gr, pair.in, now);
	}
}

/*
 * The ns that @len bytes of VOQ @pair take in its split of its port on @side. It
 * counts itself even if it is @idle. Without rates, a textbook slot takes 1 ns
 * whatever it carries.
 */
static __always_inline u64 lhpf_split_time(const struct lhpf_sched *s, unsigned int side,
					   struct lhpf_pair pair, u32 len, bool idle)
{
	u64 all = s->guarantees.busy_parts[side][lhpf_pair_port(pair, side)];
	u64 time = lhpf_time_at(&s->buckets, side, pair, len) ?: 1;
	u32 parts = lhpf_parts_at(&s->buckets, side, pair);

	return lhpf_per_part(time * (all + (idle ? parts : 0)), parts);
}

/* The ns that they take at its guaranteed rate. */
static __always_inline s64 lhpf_spacing(const struct lhpf_sched *s, struct lhpf_pair pair, u32 len,
					bool idle)
{
	u64 split = max(lhpf_split_time(s, LHPF_IN, pair, len, idle),
			lhpf_split_time(s, LHPF_OUT, pair, len, idle));

	return min(split, LHPF_LONGEST_SPLIT) * s->guarantees.inverse_share >> LHPF_SHARE_SHIFT;
}

/* The most by which VOQ @pair can be ahead or behind, for any packet. */
static inline s64 lhpf_max_lag(const struct lhpf_sched *s, struct lhpf_pair pair, bool idle)
{
	return (LHPF_GUARANTEE_LAG + 1) * lhpf_spacing(s, pair, s->guarantees.longest, idle);
}

static inline s64 *lhpf_deadline(struct lhpf_sched *s, struct lhpf_pair pair)
{
	return &s->guarantees.deadline[lhpf_voq_index(&s->graph, pair)];
}

void lhpf_guarantee_resume(struct lhpf_sched *s, struct lhpf_pair pair)
{
	struct lhpf_guarantees *gr = &s->guarantees;
	s64 *deadline = lhpf_deadline(s, pair), lead = *deadline;

	lhpf_count_parts(gr, &s->buckets, pair, 1);
	/* Its rates may have changed while it was idle. */
	if (lead > 0)
		lead = min(lead, lhpf_max_lag(s, pair, false));
	*deadline = lhpf_slots_clock(&s->slots, &s->buckets) + lead;
	if (s->graph.degree[LHPF_IN][pair.in] == 1)
		gr->soonest_at[pair.in] = LHPF_NEVER;
	lhpf_watch_deadline(gr, pair.in, *deadline);
}

void lhpf_guarantee_pause(struct lhpf_sched *s, struct lhpf_pair pair)
{
	struct lhpf_guarantees *gr = &s->guarantees;
	s64 *deadline = lhpf_deadline(s, pair);

	lhpf_count_parts(gr, &s->buckets, pair, -1);
	/* Once nobody waits, there is no lead or lag to remember. */
	if (s->graph.edges) {
		*deadline -= lhpf_slots_clock(&s->slots, &s->buckets);
	} else {
		*deadline = 0;
		gr->soonest = LHPF_NEVER;
	}
	if (lhpf_is_overdue(gr, pair))
		lhpf_clear_overdue(gr, pair);
}

/* While a VOQ is @idle, its deadline counts from 0. */
static __always_inline void lhpf_move_deadline(struct lhpf_sched *s, struct lhpf_pair pair,
					       u32 len, bool idle)
{
	struct lhpf_guarantees *gr = &s->guarantees;
	s64 *deadline = lhpf_deadline(s, pair), time = *deadline;
	s64 spacing = lhpf_spacing(s, pair, len, idle);
	s64 clock = idle ? 0 : s->buckets.start;

	if (unlikely(len > gr->longest))
		gr->longest = len;
	if (unlikely(time + gr->guard < clock))
		time = max(time, clock - gr->guard - lhpf_max_lag(s, pair, idle));
	time = max(time, min(time + spacing, clock + (LHPF_GUARANTEE_LAG + 1) * spacing));
	*deadline = time;
	if (!idle && lhpf_is_overdue(gr, pair) && time + gr->guard >= clock) {
		lhpf_watch_deadline(gr, pair.in, time);
		lhpf_clear_overdue(gr, pair);
	}
}

void lhpf_guarantee_sent(struct lhpf_sched *s, u32 len)
{
	struct lhpf_pair pair = s->choice.pair;

	if (lhpf_voq(&s->graph, pair)->packets)
		lhpf_move_deadline(s, pair, len, false);
	else
		lhpf_move_deadline(s, pair, len, true);
}

void lhpf_make_overdue(struct lhpf_sched *s, struct lhpf_pair pair)
{
	s64 *deadline = lhpf_deadline(s, pair);

	if (!lhpf_voq(&s->graph, pair)->packets)
		return;
	*deadline = min(*deadline, s->buckets.start - s->guarantees.guard);
	lhpf_watch_deadline(&s->guarantees, pair.in, *deadline);
}

static void lhpf_find_overdue_at(struct lhpf_guarantees *gr, const struct lhpf_graph *g,
				 unsigned int in, s64 late)
{
	const s64 *deadline = &gr->deadline[lhpf_voq_index(g, lhpf_pair_of(LHPF_IN, in, 0))];
	s64 soonest = LHPF_NEVER;
	struct lhpf_set todo;
	unsigned int out;

	lhpf_set_andnot(&todo, &g->peers[LHPF_IN][in], &gr->overdue[LHPF_IN][in]);
	lhpf_set_for_each(out, &todo) {
		if (deadline[out] < late)
			lhpf_set_overdue(gr, lhpf_pair_of(LHPF_IN, in, out));
		else
			soonest = min(soonest, deadline[out]);
	}
	gr->soonest_at[in] = soonest;
}

void lhpf_find_overdue(struct lhpf_guarantees *gr, const struct lhpf_graph *g, s64 late)
{
	s64 soonest = LHPF_NEVER;
	unsigned int in;

	lhpf_set_for_each(in, &g->busy[LHPF_IN]) {
		if (gr->soonest_at[in] < late)
			lhpf_find_overdue_at(gr, g, in, late);
		soonest = min(soonest, gr->soonest_at[in]);
	}
	gr->soonest = soonest;
}
