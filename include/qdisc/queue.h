/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Packets into and out of VOQs. Every packet passes through lhpf_push() and
 * lhpf_take(), which keep all the totals in step.
 */
#ifndef LHPF_QUEUE_H
#define LHPF_QUEUE_H

#include "fifo.h"

/* With the length in it, memory_limit also keeps byte counts from wrapping. */
static u32 lhpf_memory_of(const struct sk_buff *skb)
{
	return max(skb->truesize, qdisc_pkt_len(skb));
}

static void lhpf_push(struct Qdisc *sch, struct lhpf_pair pair,
		      struct sk_buff *skb, bool ack, s64 now)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_fabric *fabric = q->fabric;
	struct lhpf_sched *s = &fabric->sched;
	u32 index = lhpf_voq_index(&s->graph, pair);
	u32 len = qdisc_pkt_len(skb);

	lhpf_cb(skb)->memory = lhpf_memory_of(skb);
	lhpf_cb(skb)->arrival = now;
	lhpf_cb(skb)->ack = ack;
	lhpf_fifo_push(&fabric->queues[index], skb);

	q->memory += lhpf_cb(skb)->memory;
	q->packets++;
	sch->qstats.backlog += len;
	sch->q.qlen++;
	lhpf_sched_add(s, pair, 1, len, now);
	lhpf_longest_grew(&fabric->longest, s->graph.voqs, index);
}

/* @skb must be the VOQ's first packet, or its oldest bare ACK. */
static void lhpf_take(struct Qdisc *sch, struct lhpf_pair pair,
		      struct sk_buff *skb)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_fabric *fabric = q->fabric;
	struct lhpf_sched *s = &fabric->sched;
	u32 index = lhpf_voq_index(&s->graph, pair);
	struct lhpf_queue *queue = &fabric->queues[index];
	u32 len = qdisc_pkt_len(skb);
	const struct sk_buff *head;

	lhpf_fifo_remove(queue, skb);
	head = lhpf_fifo_first(queue) ?: skb;

	q->memory -= lhpf_cb(skb)->memory;
	q->packets--;
	sch->qstats.backlog -= len;
	sch->q.qlen--;
	lhpf_sched_remove(s, pair, len, lhpf_cb(head)->arrival);
	lhpf_longest_shrank(&fabric->longest, s->graph.voqs, index);
}

/* The VOQ must hold a packet. */
static struct sk_buff *lhpf_pop(struct Qdisc *sch, struct lhpf_pair pair)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct sk_buff *skb = lhpf_fifo_first(lhpf_queue(q->fabric, pair));

	lhpf_take(sch, pair, skb);
	return skb;
}

/*
 * A packet keeps its socket alive, and that its namespace, and that this qdisc.
 * Under a hold that nobody ends, none would ever be freed. Letting go also
 * keeps a preload from filling its sender's socket buffer.
 */
static void lhpf_orphan_all(struct lhpf_fabric *fabric)
{
	struct sk_buff *skb = NULL;
	struct lhpf_rings rings;
	u32 i;

	for (i = 0; i < fabric->longest.size; i++) {
		rings = lhpf_rings_load(&fabric->queues[fabric->longest.heap[i]]);
		while ((skb = lhpf_ring_next(rings.acks, skb)))
			skb_orphan(skb);
		while ((skb = lhpf_ring_next(rings.rest, skb)))
			skb_orphan(skb);
	}
}

/* @pair is NULL if the packet has no VOQ. The caller frees the packet. */
static void lhpf_count_drop(struct Qdisc *sch, const struct lhpf_pair *pair,
			    const struct sk_buff *skb,
			    enum lhpf_drop_cause cause)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	q->drops[cause]++;
	qdisc_qstats_drop(sch);
	if (pair) {
		lhpf_queue(q->fabric, *pair)->drops++;
		lhpf_sched_dropped(&q->fabric->sched, *pair);
	}
	trace_lhpf_drop(sch, pair ? TC_LHPF_MINOR(pair->in + 1, pair->out + 1) : 0,
			qdisc_pkt_len(skb), cause);
}

static void lhpf_count_sent(struct Qdisc *sch, struct lhpf_queue *queue,
			    const struct sk_buff *skb, u64 delay_ns)
{
	u32 segs = skb_is_gso(skb) ? skb_shinfo(skb)->gso_segs ?: 1 : 1;
	u32 delay = min_t(u64, delay_ns >> CODEL_SHIFT, U32_MAX);

	qdisc_bstats_update(sch, skb);
	queue->bytes += qdisc_pkt_len(skb);
	queue->packets += segs;
	queue->delay_sum += (u64)delay * segs;
	queue->delay_max = max(queue->delay_max, delay);
}

/*
 * Drops the first packet of the longest VOQ: its sender learns soonest, and a
 * flood cannot push out other traffic. Some VOQ must hold a packet.
 */
static struct sk_buff *lhpf_drop_longest(struct Qdisc *sch,
					 enum lhpf_drop_cause cause)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_pair pair;
	struct sk_buff *skb;

	pair = lhpf_pair_at(&q->fabric->sched.graph,
			    lhpf_longest(&q->fabric->longest));
	skb = lhpf_pop(sch, pair);
	lhpf_count_drop(sch, &pair, skb, cause);
	return skb;
}

static bool lhpf_over_limits(const struct lhpf_qdisc *q)
{
	return q->packets > q->opt.limit || q->memory > q->opt.memory_limit;
}

/* As a root, lhpf has no parent to tell about what it drops. */
static void lhpf_enforce_limits(struct Qdisc *sch, struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	enum lhpf_drop_cause cause;

	while (lhpf_over_limits(q)) {
		cause = q->packets > q->opt.limit ? LHPF_DROP_LIMIT :
						    LHPF_DROP_MEMORY;
		__qdisc_drop(lhpf_drop_longest(sch, cause), to_free);
	}
}

#endif /* LHPF_QUEUE_H */
