/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Packets into and out of VOQs. Every packet passes through lhpf_push() and
 * lhpf_pop(), which keep all the totals in step.
 */
#ifndef LHPF_QUEUE_H
#define LHPF_QUEUE_H

#include "flows.h"

/* With the length in it, memory_limit also keeps byte counts from wrapping. */
static u32 lhpf_memory_of(const struct sk_buff *skb)
{
	return max(skb->truesize, qdisc_pkt_len(skb));
}

/* The bytes of a waiting packet's truesize that its socket is spared. */
static u32 lhpf_discount(const struct sk_buff *skb)
{
	u32 kept = lhpf_cb(skb)->charge == LHPF_TOKEN_CHARGE ? SKB_TRUESIZE(1) : 1;

	return skb->truesize - min(kept, skb->truesize);
}

static noinline void lhpf_lower_charge(const struct sk_buff *skb)
{
	WARN_ON_ONCE(refcount_sub_and_test(lhpf_discount(skb), &skb->sk->sk_wmem_alloc));
}

/* A packet must count in full again before it leaves, or lets go of its socket. */
static noinline void lhpf_restore_charge(const struct sk_buff *skb)
{
	refcount_add(lhpf_discount(skb), &skb->sk->sk_wmem_alloc);
	lhpf_cb(skb)->charge = LHPF_FULL_CHARGE;
}

/* Returns the number of the queue that it joined. */
static __always_inline u32
lhpf_push(struct Qdisc *sch, struct lhpf_pair pair, struct sk_buff *skb, s64 now)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_fabric *fabric = q->fabric;
	struct lhpf_sched *s = fabric->sched;
	u32 index = lhpf_voq_index(fabric->backlog, pair);
	u32 len = qdisc_pkt_len(skb), number;
	const struct lhpf_voq *voq;

	lhpf_cb(skb)->memory = lhpf_memory_of(skb);
	lhpf_cb(skb)->sparse = false;
	lhpf_cb(skb)->arrival = now;
	if (unlikely(lhpf_cb(skb)->charge))
		lhpf_lower_charge(skb);
	q->memory += lhpf_cb(skb)->memory;
	q->packets++;
	sch->qstats.backlog += len;
	sch->q.qlen++;

	number = lhpf_flow_push(fabric, index, skb);
	voq = lhpf_sched_add(s, pair, 1, len, now);
	lhpf_fattest_grew(&fabric->flows->fattest_voq, index, lhpf_voq_load(fabric->flows, voq));
	if (skb->next == skb) {
		lhpf_cb(skb)->sparse = true;
		q->sparse++;
		if (len <= LHPF_SPARSE_BYTES)
			lhpf_sched_offer(s, pair, len, number);
	}
	return number;
}

/* Takes the first packet of @flow, which is in @queue, the VOQ of @pair. */
static __always_inline struct sk_buff *lhpf_pop(struct Qdisc *sch, struct lhpf_pair pair,
						struct lhpf_queue *queue, struct lhpf_flow *flow)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_fabric *fabric = q->fabric;
	struct sk_buff *skb = lhpf_flow_pop(fabric->flows, queue, flow);
	u32 len = qdisc_pkt_len(skb);

	if (unlikely(lhpf_cb(skb)->charge))
		lhpf_restore_charge(skb);
	q->memory -= lhpf_cb(skb)->memory;
	q->sparse -= lhpf_cb(skb)->sparse;
	q->packets--;
	sch->qstats.backlog -= len;
	sch->q.qlen--;
	if (lhpf_sched_remove(fabric->sched, pair, len))
		lhpf_flows_release_last(fabric->flows, queue, flow);
	return skb;
}

/*
 * A packet keeps its socket alive, and that its namespace, and that this qdisc.
 * Under a hold that nobody ends, none would ever be freed. Letting go also
 * keeps a preload from filling its sender's socket buffer.
 */
static void lhpf_orphan_all(struct lhpf_fabric *fabric)
{
	struct lhpf_flow *flow = NULL;
	struct sk_buff *skb = NULL;
	struct lhpf_pair pair;

	lhpf_for_each_edge(pair, fabric->backlog) {
		while ((flow = lhpf_flow_after(fabric->flows, lhpf_queue(fabric, pair), flow))) {
			while ((skb = lhpf_ring_next(flow->tail, skb))) {
				if (lhpf_cb(skb)->charge)
					lhpf_restore_charge(skb);
				skb_orphan(skb);
			}
		}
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
	if (pair)
		lhpf_queue(q->fabric, *pair)->drops++;
	lhpf_set_drop_reason(skb, cause);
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

static __always_inline u32 lhpf_flow_bytes(void *fabric, u32 number)
{
	return lhpf_flow_at(fabric, number)->bytes;
}

static __always_inline u32 lhpf_load_at(void *ctx, u32 index)
{
	const struct lhpf_fabric *fabric = ctx;

	return lhpf_voq_load(fabric->flows, &fabric->backlog->voqs[index]);
}

/*
 * The flow that is to lose a packet, and its VOQ's @index: the fattest, so that
 * a flood cannot push out other traffic. A flood of thin flows or of small packets
 * still could, so a VOQ with more than twice the load of that flow's VOQ loses in its place.
 */
static struct lhpf_flow *lhpf_victim(struct lhpf_fabric *fabric, u32 *index)
{
	struct lhpf_flows *flows = fabric->flows;
	u32 number, fattest, load;

	number = lhpf_fattest(&flows->fattest, lhpf_flow_bytes, fabric);
	*index = number < flows->size ? flows->entry[number].voq : number - flows->size;
	load = lhpf_load_at(fabric, *index);
	if (load >= lhpf_fattest_ceiling(&flows->fattest_voq) / 2)
		return lhpf_flow_at(fabric, number);

	fattest = lhpf_fattest(&flows->fattest_voq, lhpf_load_at, fabric);
	if (load >= lhpf_load_at(fabric, fattest) / 2)
		return lhpf_flow_at(fabric, number);
	*index = fattest;
	return lhpf_flow_next(flows, &fabric->queues[fattest], 0);
}

/*
 * Drops a flow's first packet, since its sender learns of that soonest. Some
 * flow must hold one. Returns the flow that lost.
 */
static struct lhpf_flow *lhpf_drop_fattest(struct Qdisc *sch,
					   enum lhpf_drop_cause cause,
					   struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_fabric *fabric = q->fabric;
	struct lhpf_flow *flow;
	struct lhpf_pair pair;
	struct sk_buff *skb;
	u32 index;

	flow = lhpf_victim(fabric, &index);
	pair = lhpf_pair_at(fabric->backlog, index);
	lhpf_sched_withdraw(fabric->sched, lhpf_flow_number(fabric, index, flow));
	skb = lhpf_pop(sch, pair, &fabric->queues[index], flow);
	lhpf_count_drop(sch, &pair, skb, cause);
	__qdisc_drop(skb, to_free);
	return flow;
}

static bool lhpf_over_limits(const struct lhpf_qdisc *q)
{
	return q->packets > q->opt.limit || q->memory > q->opt.memory_limit;
}

/*
 * Returns whether @flow lost a packet. As a root, lhpf has no parent to tell
 * about what it drops.
 */
static bool lhpf_enforce_limits(struct Qdisc *sch, const struct lhpf_flow *flow,
				struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	enum lhpf_drop_cause cause;
	bool lost = false;

	while (lhpf_over_limits(q)) {
		cause = q->packets > q->opt.limit ? LHPF_DROP_LIMIT :
						    LHPF_DROP_MEMORY;
		lost |= lhpf_drop_fattest(sch, cause, to_free) == flow;
	}
	return lost;
}

#endif /* LHPF_QUEUE_H */
