/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The VOQs that have fallen behind their floor, and a timing wheel of those
 * that may.
 *
 * A busy VOQ is listed in one or the other. Sending or running dry touches
 * neither: an entry is looked at when its turn comes, and is moved or forgotten
 * then. So a VOQ that the matchings serve well costs one visit in several gaps.
 *
 * An owed VOQ is listed at its home, the more crowded of its two ports. A port
 * that cannot send then rules out most of its VOQs at one stroke.
 */
#ifndef LHPF_OWED_H
#define LHPF_OWED_H

#include "budget.h"

/* Values of a VOQ's @next besides lhpf_pair_link(), which is at least 256. */
#define LHPF_UNLISTED		0
#define LHPF_LIST_END		1

/**
 * struct lhpf_owed - the listed VOQs; all zeroes is empty
 * @guard: ns by which a VOQ may pass its due time before it is owed
 * @tick_shift: a bucket of the wheel spans 1 << @tick_shift ns
 * @tick: the last that the wheel has passed
 * @filled: the buckets that hold a VOQ
 * @homes: ports that have some @peers
 * @rotor: the home that was picked last on each side
 * @side: the side of the last pick
 * @bucket: the first VOQ of each that is @filled
 * @cursor: a home's next pick is the first of its @peers after this
 * @peers: the other ends of the owed VOQs that are at home in a port
 */
struct lhpf_owed {
	s64 guard;
	u32 tick_shift;
	s64 tick;
	struct lhpf_set filled;
	struct lhpf_set homes[LHPF_SIDES];
	u8 rotor[LHPF_SIDES];
	u8 side;
	u16 bucket[LHPF_SET_BITS];
	u8 cursor[LHPF_SIDES][LHPF_SET_BITS];
	struct lhpf_set peers[LHPF_SIDES][LHPF_SET_BITS];
};

static __always_inline u16 lhpf_pair_link(struct lhpf_pair pair)
{
	return TC_LHPF_MINOR(pair.in + 1, pair.out);
}

static __always_inline struct lhpf_pair lhpf_linked_pair(u16 link)
{
	return lhpf_pair_of(LHPF_IN, TC_LHPF_INPUT(link) - 1, TC_LHPF_OUTPUT(link));
}

static __always_inline bool lhpf_is_owed(const struct lhpf_owed *o,
					 const struct lhpf_voq *voq, s64 clock)
{
	return voq->packets && voq->due + o->guard < clock;
}

/* Puts a VOQ on the wheel, or at its far end if it is due beyond that. */
static inline void lhpf_owed_watch(struct lhpf_owed *o, struct lhpf_voq *voq,
				   struct lhpf_pair pair)
{
	s64 ahead = ((voq->due + o->guard) >> o->tick_shift) - o->tick;
	u8 at = o->tick + clamp(ahead, 1LL, LHPF_SET_BITS - 1LL);

	voq->next = lhpf_set_has(&o->filled, at, true) ? o->bucket[at] :
							 LHPF_LIST_END;
	o->bucket[at] = lhpf_pair_link(pair);
	lhpf_set_add(&o->filled, at, true);
}

/* For a VOQ that has been taken off a list, and is not owed. */
static inline void lhpf_owed_relist(struct lhpf_owed *o, struct lhpf_voq *voq,
				    struct lhpf_pair pair)
{
	if (voq->packets)
		lhpf_owed_watch(o, voq, pair);
	else
		voq->next = LHPF_UNLISTED;
}

static inline void lhpf_owed_add(struct lhpf_owed *o, const struct lhpf_graph *g,
				 const struct lhpf_budgets *b,
				 struct lhpf_pair pair)
{
	unsigned int side, home;

	/* A port that is never held back counts its VOQs alone. */
	side = (b->port[LHPF_OUT][pair.out].byte_cost + 1) * g->degree[LHPF_OUT][pair.out] >=
	       (b->port[LHPF_IN][pair.in].byte_cost + 1) * g->degree[LHPF_IN][pair.in];
	home = lhpf_pair_port(pair, side);
	lhpf_set_add(&o->peers[side][home], lhpf_pair_port(pair, !side), true);
	lhpf_set_add(&o->homes[side], home, true);
}

static __always_inline void lhpf_owed_del(struct lhpf_owed *o, unsigned int side,
					  unsigned int home, unsigned int peer,
					  bool wide)
{
	lhpf_set_del(&o->peers[side][home], peer, wide);
	if (!lhpf_set_any(&o->peers[side][home], wide))
		lhpf_set_del(&o->homes[side], home, wide);
}

static inline void lhpf_owed_empty_bucket(struct lhpf_owed *o,
					  const struct lhpf_graph *g,
					  const struct lhpf_budgets *b, u8 at)
{
	u16 link = o->bucket[at];
	struct lhpf_pair pair;
	struct lhpf_voq *voq;

	lhpf_set_del(&o->filled, at, true);
	do {
		pair = lhpf_linked_pair(link);
		voq = lhpf_voq(g, pair);
		link = voq->next;
		if (lhpf_is_owed(o, voq, b->start))
			lhpf_owed_add(o, g, b, pair);
		else
			lhpf_owed_relist(o, voq, pair);
	} while (link != LHPF_LIST_END);
}

/* Turns the wheel to the start of the present slot. */
static __always_inline void lhpf_owed_advance(struct lhpf_owed *o,
					      const struct lhpf_graph *g,
					      const struct lhpf_budgets *b)
{
	s64 tick = b->start >> o->tick_shift;
	s64 left = min(tick - o->tick, LHPF_SET_BITS - 1LL);
	u8 at = o->tick, next;

	o->tick = tick;
	while (left > 0 && lhpf_set_any(&o->filled, true)) {
		next = lhpf_set_after(&o->filled, at, true);
		left -= (u8)(next - at - 1) + 1;
		if (left >= 0)
			lhpf_owed_empty_bucket(o, g, b, next);
		at = next;
	}
}

#endif /* LHPF_OWED_H */
