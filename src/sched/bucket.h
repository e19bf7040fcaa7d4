/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each port's token bucket, kept as the time until which it is empty. Sending moves
 * that time on by the packet's duration at the port's rate. A port is ready while it
 * lies before the slot's horizon, so a debt is less than one packet, and idle ports
 * cost nothing to keep.
 *
 * Two ports may never be ready at the same moment, so an overdue VOQ may overdraw an
 * empty bucket. The overdraft is a second bucket of the same rate, with no depth. The
 * debt thus stays within a slot and a packet more.
 */
#ifndef LHPF_BUCKET_H
#define LHPF_BUCKET_H

#include "lhpf/sched_types.h"

/* Fraction bits of a byte's cost, which is below 2^44 at TC_LHPF_MIN_RATE. */
#define LHPF_COST_SHIFT		24

/**
 * struct lhpf_bucket_params - what follows from a port's options
 * @rate: bytes/s, or TC_LHPF_RATE_UNLIMITED
 * @byte_cost: ns << LHPF_COST_SHIFT; 0 if the port is never held back
 * @depth: ns of earlier slots that it may still spend
 * @burst: ns of those that outlast a change of options
 * @parts: its portion of each port that it competes for
 * @piece: bytes that a GSO packet may have
 */
struct lhpf_bucket_params {
	u64 rate;
	u64 byte_cost;
	s64 depth;
	s64 burst;
	u32 parts;
	u32 piece;
};

/**
 * struct lhpf_bucket - one port's
 * @empty_until: the end of all that it has sent, on the slots' clock
 * @overdraft_until: likewise for what it has sent while it was empty
 * @params: in force
 * @pad: makes it 64 bytes, so that a shift finds it
 */
struct lhpf_bucket {
	s64 empty_until;
	s64 overdraft_until;
	struct lhpf_bucket_params params;
	u64 pad;
};

/**
 * struct lhpf_buckets - all the ports' buckets in the present slot
 * @earned: ns of sending that a port earns in a slot
 * @start: of the slot
 * @horizon: @start + @earned
 * @empty: the ports that have no tokens before @horizon
 * @exhausted: those whose overdraft is used up as well
 * @port: each port's bucket
 */
struct lhpf_buckets {
	s64 earned;
	s64 start;
	s64 horizon;
	struct lhpf_set empty[LHPF_SIDES];
	struct lhpf_set exhausted[LHPF_SIDES];
	struct lhpf_bucket port[LHPF_SIDES][LHPF_SET_BITS];
};

/* Ends the slot at @now. Call lhpf_bucket_configure() for each port next. */
void lhpf_buckets_configure(struct lhpf_buckets *b, s64 earned, s64 now);
void lhpf_bucket_configure(struct lhpf_buckets *b, unsigned int side, unsigned int port,
			   const struct lhpf_bucket_params *params);
/* Begins a slot at @start. */
void lhpf_buckets_refill(struct lhpf_buckets *b, const struct lhpf_graph *g, s64 start);
/* The bytes of its burst that a port has at @now. */
u64 lhpf_burst_left(const struct lhpf_bucket *bucket, s64 now);
/* When the first empty port with a backlog is ready, or LHPF_NEVER. */
s64 lhpf_buckets_first_ready(const struct lhpf_buckets *b, const struct lhpf_graph *g);
/* When every port is ready. */
s64 lhpf_buckets_all_ready(const struct lhpf_buckets *b);

static inline u64 lhpf_byte_cost(u64 rate)
{
	return div64_u64((u64)NSEC_PER_SEC << LHPF_COST_SHIFT, rate);
}

/* The ns that @len bytes take. Rounds up, so that no port runs fast. */
static inline s64 lhpf_duration(u64 byte_cost, u32 len)
{
	return (len * byte_cost + (1 << LHPF_COST_SHIFT) - 1) >> LHPF_COST_SHIFT;
}

/* The bucket of VOQ @pair's port on @side. */
static inline const struct lhpf_bucket *lhpf_bucket_at(const struct lhpf_buckets *b,
						       unsigned int side, struct lhpf_pair pair)
{
	return &b->port[side][lhpf_pair_port(pair, side)];
}

/* The ns that @len bytes of VOQ @pair take at its port on @side. */
static inline s64 lhpf_time_at(const struct lhpf_buckets *b, unsigned int side,
			       struct lhpf_pair pair, u32 len)
{
	return lhpf_duration(lhpf_bucket_at(b, side, pair)->params.byte_cost, len);
}

/* The parts of VOQ @pair at its port on @side, which are those of its other port. */
static inline u32 lhpf_parts_at(const struct lhpf_buckets *b, unsigned int side,
				struct lhpf_pair pair)
{
	return lhpf_bucket_at(b, !side, pair)->params.parts;
}

static inline u64 lhpf_per_part(u64 amount, u32 parts)
{
	return likely(parts == 1) ? amount : div_u64(amount, parts);
}

static inline u32 lhpf_pair_piece(const struct lhpf_buckets *b, struct lhpf_pair pair)
{
	return min(b->port[LHPF_IN][pair.in].params.piece,
		   b->port[LHPF_OUT][pair.out].params.piece);
}

static inline s64 lhpf_pair_empty_until(const struct lhpf_buckets *b, struct lhpf_pair pair)
{
	return max(b->port[LHPF_IN][pair.in].empty_until, b->port[LHPF_OUT][pair.out].empty_until);
}

static inline bool lhpf_pair_ready(const struct lhpf_buckets *b, struct lhpf_pair pair)
{
	return lhpf_pair_empty_until(b, pair) < b->horizon;
}

static inline bool lhpf_pair_may_overdraw(const struct lhpf_buckets *b, struct lhpf_pair pair)
{
	return max(b->port[LHPF_IN][pair.in].overdraft_until,
		   b->port[LHPF_OUT][pair.out].overdraft_until) < b->horizon;
}

/* The start of the first later slot for a port that is empty until @time. */
static inline s64 lhpf_ready_slot(const struct lhpf_buckets *b, s64 time)
{
	return time < b->horizon + b->earned ? b->horizon : time;
}

/* Adds a port to the sets that its debts put it in. */
static inline void lhpf_bucket_note_debt(struct lhpf_buckets *b, unsigned int side,
					 unsigned int port)
{
	const struct lhpf_bucket *bucket = &b->port[side][port];

	if (bucket->empty_until < b->horizon)
		return;
	lhpf_set_add(&b->empty[side], port);
	if (bucket->overdraft_until >= b->horizon)
		lhpf_set_add(&b->exhausted[side], port);
}

/* Takes @len bytes. The port keeps what it has earned since @since, and its depth. */
static inline void lhpf_bucket_charge(struct lhpf_buckets *b, unsigned int side, unsigned int port,
				      u32 len, s64 since)
{
	struct lhpf_bucket *bucket = &b->port[side][port];
	s64 duration = lhpf_duration(bucket->params.byte_cost, len);

	if (unlikely(bucket->empty_until >= b->horizon))
		bucket->overdraft_until = max(bucket->overdraft_until, b->start) + duration;
	bucket->empty_until = max(bucket->empty_until, since - bucket->params.depth) + duration;
	lhpf_bucket_note_debt(b, side, port);
}

#endif /* LHPF_BUCKET_H */
