/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The express lane: a small packet that finds its flow's queue empty leaves at
 * once, whatever the budgets say. That serves pings, ACKs and lookups alike. A
 * flood keeps its own queue busy, and so shuts itself out.
 */
#ifndef LHPF_EXPRESS_H
#define LHPF_EXPRESS_H

#include "budget.h"

/* The longest packet that may take the lane, in bytes. */
#define LHPF_EXPRESS_BYTES	256

/* The lane carries one part in so many of a port's rate. */
#define LHPF_EXPRESS_SHARE	16

/* Packets that may wait for the lane; a dequeue follows most enqueues at once. */
#define LHPF_EXPRESS_DEPTH	8

/* A packet for the lane, and the caller's @flow. @len is 0 once it is withdrawn. */
struct lhpf_offer {
	struct lhpf_pair pair;
	u16 len;
	u32 flow;
};

/**
 * struct lhpf_express - the lane
 * @allowance: ns by which a port may be ahead of the lane's rate; 0 for no lane
 * @offers: entries in @offer
 * @offer: packets that wait for it
 * @until: the end of all that a port has sent by it, at the lane's rate
 */
struct lhpf_express {
	s64 allowance;
	u32 offers;
	struct lhpf_offer offer[LHPF_EXPRESS_DEPTH];
	s64 until[LHPF_SIDES][LHPF_SET_BITS];
};

/* An allowance holds what its port sends in @slot_len. With 0 there is no lane. */
static inline void lhpf_express_configure(struct lhpf_express *x, s64 slot_len, s64 now)
{
	unsigned int side, port;

	x->allowance = slot_len * LHPF_EXPRESS_SHARE;
	x->offers = 0;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < LHPF_SET_BITS; port++)
			x->until[side][port] = min(x->until[side][port], now + x->allowance);
	}
}

static inline bool lhpf_express_on(const struct lhpf_express *x)
{
	return x->allowance;
}

/* Offers the lane a packet that is first in its flow, and has just been added. */
static __always_inline void lhpf_express_offer(struct lhpf_express *x,
					       struct lhpf_pair pair, u32 len, u32 flow)
{
	if (len <= LHPF_EXPRESS_BYTES && x->allowance && x->offers < LHPF_EXPRESS_DEPTH)
		x->offer[x->offers++] = (struct lhpf_offer){ pair, len, flow };
}

/* Call when @flow's first packet is dropped. */
static inline void lhpf_express_withdraw(struct lhpf_express *x, u32 flow)
{
	u32 i;

	for (i = 0; i < x->offers; i++) {
		if (x->offer[i].flow == flow)
			x->offer[i].len = 0;
	}
}

static __always_inline void lhpf_express_clear(struct lhpf_express *x)
{
	x->offers = 0;
}

/* Takes an offer's bytes from both ports' allowance, if both have some left. */
static __always_inline bool lhpf_express_admit(struct lhpf_express *x,
					       const struct lhpf_budgets *b,
					       const struct lhpf_offer *offer, s64 now)
{
	s64 *out = &x->until[LHPF_OUT][offer->pair.out];
	s64 *in = &x->until[LHPF_IN][offer->pair.in];
	u32 len = offer->len * LHPF_EXPRESS_SHARE;

	if (max(*in, *out) >= now + x->allowance)
		return false;
	*in = max(*in, now) + lhpf_time_at(b, LHPF_IN, offer->pair, len);
	*out = max(*out, now) + lhpf_time_at(b, LHPF_OUT, offer->pair, len);
	return true;
}

/* Returns an offer that is to leave now, or NULL. Those passed over wait their turn. */
static __always_inline const struct lhpf_offer *
lhpf_express_take(struct lhpf_express *x, const struct lhpf_budgets *b,
		  const struct lhpf_set *stopped, s64 now)
{
	const struct lhpf_offer *offer;

	while (x->offers) {
		offer = &x->offer[--x->offers];
		if (offer->len && !lhpf_set_has(stopped, offer->pair.out) &&
		    lhpf_express_admit(x, b, offer, now))
			return offer;
	}
	return NULL;
}

#endif /* LHPF_EXPRESS_H */
