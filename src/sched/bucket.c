// SPDX-License-Identifier: GPL-2.0
#include "bucket.h"

void lhpf_buckets_configure(struct lhpf_buckets *b, s64 earned, s64 now)
{
	b->earned = earned;
	b->start = now - earned;
	b->horizon = now;
}

/*
 * What is left of @debt, in ns, after a change of rate. A faster port pays the
 * same bytes off sooner. A slower one is not held up for longer: a slot's worth
 * of a fast link could stop it for minutes. A debt is a few MiB at most, so the
 * product fits.
 */
static s64 lhpf_carry_debt(s64 debt, u64 old_rate, u64 new_rate)
{
	if (debt <= 0 || !old_rate || !new_rate)
		return 0;
	return div64_u64(debt * old_rate, max(old_rate, new_rate));
}

void lhpf_bucket_configure(struct lhpf_buckets *b, unsigned int side, unsigned int port,
			   const struct lhpf_bucket_params *params)
{
	struct lhpf_bucket *bucket = &b->port[side][port];
	u64 old_rate = bucket->params.rate;
	s64 now = b->horizon;

	/* A port that has had no rate has had all the rest that it needs. */
	if (!old_rate)
		bucket->empty_until = S64_MIN;
	if (bucket->empty_until < now)
		bucket->empty_until = max(bucket->empty_until, now - params->burst);
	else
		bucket->empty_until = now + lhpf_carry_debt(bucket->empty_until - now,
							    old_rate, params->rate);
	bucket->overdraft_until = now + lhpf_carry_debt(bucket->overdraft_until - now,
							old_rate, params->rate);
	bucket->params = *params;
	lhpf_set_del(&b->empty[side], port);
	lhpf_set_del(&b->exhausted[side], port);
	lhpf_bucket_note_debt(b, side, port);
}

/* Only an empty bucket is overdrawn, so only those can be exhausted. */
static inline void lhpf_refill_side(struct lhpf_buckets *b, unsigned int side, unsigned int ports)
{
	const struct lhpf_bucket *bucket = b->port[side];
	u64 *exhausted = b->exhausted[side].word;
	u64 *empty = b->empty[side].word;
	unsigned int i, bit;

	for (i = 0; i * 64 < ports; i++, bucket += 64) {
		lhpf_word_for_each(bit, empty[i], 0) {
			if (bucket[bit].empty_until < b->horizon)
				empty[i] &= ~(1ULL << bit);
		}
		exhausted[i] &= empty[i];
		lhpf_word_for_each(bit, exhausted[i], 0) {
			if (bucket[bit].overdraft_until < b->horizon)
				exhausted[i] &= ~(1ULL << bit);
		}
	}
}

void lhpf_buckets_refill(struct lhpf_buckets *b, const struct lhpf_graph *g, s64 start)
{
	b->start = start;
	b->horizon = start + b->earned;
	lhpf_refill_side(b, LHPF_IN, g->ports[LHPF_IN]);
	lhpf_refill_side(b, LHPF_OUT, g->ports[LHPF_OUT]);
}

u64 lhpf_burst_left(const struct lhpf_bucket *bucket, s64 now)
{
	s64 rested = clamp(now - bucket->empty_until, (s64)0, bucket->params.burst);

	return div64_u64(rested * bucket->params.rate, NSEC_PER_SEC);
}

s64 lhpf_buckets_first_ready(const struct lhpf_buckets *b, const struct lhpf_graph *g)
{
	s64 first = LHPF_NEVER;
	unsigned int side, port;
	struct lhpf_set todo;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_and(&todo, &b->empty[side], &g->busy[side]);
		lhpf_set_for_each(port, &todo) {
			first = min(first, b->port[side][port].empty_until);
			if (lhpf_ready_slot(b, first) == b->horizon)
				return b->horizon;
		}
	}
	return first;
}

s64 lhpf_buckets_all_ready(const struct lhpf_buckets *b)
{
	s64 last = b->horizon;
	unsigned int side, port;

	for (side = 0; side < LHPF_SIDES; side++) {
		lhpf_set_for_each(port, &b->empty[side])
			last = max(last, b->port[side][port].empty_until);
	}
	return last;
}
