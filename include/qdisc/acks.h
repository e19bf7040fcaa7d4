/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Bare TCP ACKs take the express lane past the other packets of their VOQ.
 *
 * When two hosts send to each other, each one's ACKs would wait behind its
 * data. A window that waits as ACKs is missing from its own VOQ, which runs dry
 * and leaves ports idle. An ACK that the lane refuses keeps its place in the
 * FIFO, and ACKs never pass one another.
 */
#ifndef LHPF_ACKS_H
#define LHPF_ACKS_H

#include "headers.h"
#include "queue.h"

static bool lhpf_may_pass(const struct lhpf_qdisc *q, const struct sk_buff *skb)
{
	return qdisc_pkt_len(skb) <= LHPF_EXPRESS_BYTES &&
	       lhpf_has_express(&q->fabric->sched) && !q->opt.hold &&
	       lhpf_is_bare_ack(skb);
}

/* Has the next dequeue look for an ACK in a VOQ. */
static void lhpf_offer_ack(struct lhpf_fabric *fabric, struct lhpf_pair pair)
{
	if (fabric->offers_len < ARRAY_SIZE(fabric->offers))
		fabric->offers[fabric->offers_len++] = pair;
}

/* Takes an ACK that the lane admits, from what is then s->pair; or NULL. */
static __always_inline struct sk_buff *
lhpf_pop_ack(struct Qdisc *sch, s64 now,
	     bool (*is_stopped)(void *ctx, unsigned int out))
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_fabric *fabric = q->fabric;
	struct lhpf_pair pair;
	struct sk_buff *skb;

	while (unlikely(fabric->offers_len)) {
		pair = fabric->offers[--fabric->offers_len];
		skb = lhpf_fifo_first_ack(lhpf_queue(fabric, pair));
		if (!skb || is_stopped(qdisc_dev(sch), pair.out) ||
		    !lhpf_sched_pass(&fabric->sched, pair, qdisc_pkt_len(skb), now))
			continue;

		lhpf_take(sch, pair, skb);
		q->express_acks++;
		/* Those that the lane refused earlier would else lag for good. */
		lhpf_offer_ack(fabric, pair);
		return skb;
	}
	return NULL;
}

#endif /* LHPF_ACKS_H */
