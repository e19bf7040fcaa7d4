/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Priority for sparse flows: a small packet that finds its flow's queue empty leaves
 * at once, whatever the buckets hold. That serves pings, ACKs and lookups alike. A
 * flood keeps its own queue busy, and so shuts itself out.
 */
#ifndef LHPF_SPARSE_H
#define LHPF_SPARSE_H

#include "bucket.h"

/* Such packets take at most one part in so many of a port's rate. */
#define LHPF_SPARSE_SHARE	16

/* So many may wait; a dequeue follows most enqueues at once. */
#define LHPF_SPARSE_OFFERS	8

/* Such a packet, and the caller's @flow. @len is 0 once it is withdrawn. */
struct lhpf_offer {
	struct lhpf_pair pair;
	u16 len;
	u32 flow;
};

/**
 * struct lhpf_sparse - the packets that may have priority, and the cap on them
 * @allowance: ns by which a port may be ahead of the cap's rate; 0 for no priority
 * @offers: entries in @offer
 * @offer: packets that wait
 * @until: the end of all that a port has sent with priority, at the cap's rate
 */
struct lhpf_sparse {
	s64 allowance;
	u32 offers;
	struct lhpf_offer offer[LHPF_SPARSE_OFFERS];
	s64 until[LHPF_SIDES][LHPF_SET_BITS];
};

/* An allowance holds what its port sends in @slot_len. With 0 there is no priority. */
void lhpf_sparse_configure(struct lhpf_sparse *x, s64 slot_len, s64 now);
void lhpf_sparse_withdraw(struct lhpf_sparse *x, u32 flow);
/* Returns an offer that is to leave now, or NULL. Those passed over wait like any packet. */
const struct lhpf_offer *lhpf_sparse_take(struct lhpf_sparse *x, const struct lhpf_buckets *b,
					  const struct lhpf_set *stopped, s64 now);

static inline void lhpf_sparse_offer(struct lhpf_sparse *x, struct lhpf_pair pair, u32 len,
				     u32 flow)
{
	if (len <= LHPF_SPARSE_BYTES && x->allowance && x->offers < LHPF_SPARSE_OFFERS)
		x->offer[x->offers++] = (struct lhpf_offer){ pair, len, flow };
}

#endif /* LHPF_SPARSE_H */
