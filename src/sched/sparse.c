// SPDX-License-Identifier: GPL-2.0
#include "sparse.h"

void lhpf_sparse_configure(struct lhpf_sparse *x, s64 slot_len, s64 now)
{
	unsigned int side, port;

	x->allowance = slot_len * LHPF_SPARSE_SHARE;
	x->offers = 0;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < LHPF_SET_BITS; port++)
			x->until[side][port] = min(x->until[side][port], now + x->allowance);
	}
}

void lhpf_sparse_withdraw(struct lhpf_sparse *x, u32 flow)
{
	u32 i;

	for (i = 0; i < x->offers; i++) {
		if (x->offer[i].flow == flow)
			x->offer[i].len = 0;
	}
}

/* Takes an offer's bytes from both ports' allowance, if both have some left. */
static bool lhpf_sparse_admit(struct lhpf_sparse *x, const struct lhpf_buckets *b,
			      const struct lhpf_offer *offer, s64 now)
{
	s64 *out = &x->until[LHPF_OUT][offer->pair.out];
	s64 *in = &x->until[LHPF_IN][offer->pair.in];
	u32 len = offer->len * LHPF_SPARSE_SHARE;

	if (max(*in, *out) >= now + x->allowance)
		return false;
	*in = max(*in, now) + lhpf_time_at(b, LHPF_IN, offer->pair, len);
	*out = max(*out, now) + lhpf_time_at(b, LHPF_OUT, offer->pair, len);
	return true;
}

const struct lhpf_offer *lhpf_sparse_take(struct lhpf_sparse *x, const struct lhpf_buckets *b,
					  const struct lhpf_set *stopped, s64 now)
{
	const struct lhpf_offer *offer;

	while (x->offers) {
		offer = &x->offer[--x->offers];
		if (offer->len && !lhpf_set_has(stopped, offer->pair.out) &&
		    lhpf_sparse_admit(x, b, offer, now))
			return offer;
	}
	return NULL;
}
