/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A VOQ's packets, in a queue for each flow.
 *
 * All VOQs share one table of queues. A flow holds the one that its hash names
 * while it is active. If another has that, it uses its VOQ's own queue, as all
 * flows do when the table is not in force. The scheduler sees none of this.
 */
#ifndef LHPF_FLOWS_H
#define LHPF_FLOWS_H

#include "hash.h"
#include "rounds.h"

#include <net/codel_impl.h>

/* Joins two rings, either of which may be empty, and returns the last packet. */
static __always_inline struct sk_buff *lhpf_ring_join(struct sk_buff *front,
						      struct sk_buff *back)
{
	if (front && back)
		swap(front->next, back->next);
	return back ?: front;
}

/* Unlinks the first packet of the ring that ends in *@last. */
static __always_inline struct sk_buff *lhpf_ring_pop(struct sk_buff **last)
{
	struct sk_buff *skb = (*last)->next;

	if (skb == *last)
		*last = NULL;
	else
		(*last)->next = skb->next;
	skb_mark_not_on_list(skb);
	return skb;
}

/* Walks the ring that ends in @last. NULL comes before and after its packets. */
static inline struct sk_buff *lhpf_ring_next(const struct sk_buff *last,
					     const struct sk_buff *skb)
{
	return skb == last ? NULL : (skb ?: last)->next;
}

/* A VOQ's part of limit or of memory_limit, whichever is greater, in bytes of the latter. */
static __always_inline u32 lhpf_voq_load(const struct lhpf_flows *flows,
					 const struct lhpf_voq *voq)
{
	return clamp_t(u64, (u64)voq->packets * flows->packet_load, voq->bytes, U32_MAX);
}

/* Numbers all queues in one series: the table's, and then the VOQs' own. */
static __always_inline struct lhpf_flow *lhpf_flow_at(struct lhpf_fabric *fabric,
						      u32 number)
{
	struct lhpf_flows *flows = fabric->flows;

	return number < flows->size ? &flows->entry[number] :
				      &fabric->queues[number - flows->size].own;
}

static inline u32 lhpf_flow_number(const struct lhpf_fabric *fabric, u32 index,
				   const struct lhpf_flow *flow)
{
	const struct lhpf_flows *flows = fabric->flows;

	return flow == &fabric->queues[index].own ? flows->size + index :
						    flow - flows->entry;
}

/*
 * The link of the queue that @skb is to join in VOQ @index. An entry goes to no
 * new flow while packets that hash to it wait elsewhere, lest it overtake them.
 * Strays get none: as new flows, they could starve the host whose port they use.
 */
static __always_inline u32 lhpf_flow_find(struct lhpf_fabric *fabric, u32 index,
					  struct sk_buff *skb)
{
	struct lhpf_flows *flows = fabric->flows;
	u32 hash = lhpf_flow_hash(flows->key, skb);
	u32 at = reciprocal_scale(hash, flows->size);
	struct lhpf_flow *flow = &flows->entry[at];

	if (flow->hash != hash || flow->voq != index) {
		if (unlikely(flow->next || flows->displaced[at] || lhpf_cb(skb)->stray)) {
			flows->displaced[at]++;
			fabric->flow_collisions++;
			return LHPF_OWN_FLOW;
		}
		flow->hash = hash;
		flow->voq = index;
		codel_vars_init(&flow->codel);
	}
	return at + LHPF_FIRST_ENTRY;
}

/* Adds @skb to VOQ @index. Returns the number of the queue that it joined. */
static __always_inline u32 lhpf_flow_push(struct lhpf_fabric *fabric, u32 index,
					  struct sk_buff *skb)
{
	struct lhpf_queue *queue = &fabric->queues[index];
	struct lhpf_flows *flows = fabric->flows;
	u32 link, number = flows->size + index;
	struct lhpf_flow *flow = &queue->own;

	if (flows->in_force) {
		link = lhpf_flow_find(fabric, index, skb);
		if (link != LHPF_OWN_FLOW) {
			number = link - LHPF_FIRST_ENTRY;
			flow = &flows->entry[number];
		}
		lhpf_flow_join(flows, queue, flow, link, skb);
	}
	skb->next = skb;
	flow->tail = lhpf_ring_join(flow->tail, skb);
	flow->bytes += qdisc_pkt_len(skb);
	lhpf_fattest_grew(&flows->fattest, number, flow->bytes);
	return number;
}

/* The count of displaced packets that @skb, which is in a VOQ's own queue, is among. */
static noinline u32 *lhpf_displaced(const struct lhpf_flows *flows, const struct sk_buff *skb)
{
	return &flows->displaced[reciprocal_scale(lhpf_flow_hash(flows->key, skb), flows->size)];
}

/* Takes the first packet of @flow, one of @queue's that holds some. */
static __always_inline struct sk_buff *lhpf_flow_pop(struct lhpf_flows *flows,
						     struct lhpf_queue *queue,
						     struct lhpf_flow *flow)
{
	struct sk_buff *skb = lhpf_ring_pop(&flow->tail);
	u32 *displaced;

	flow->bytes -= qdisc_pkt_len(skb);
	if (flow == &queue->own && flows->in_force) {
		/* The hash differs now if a BPF flow dissector has come or gone. */
		displaced = lhpf_displaced(flows, skb);
		*displaced -= !!*displaced;
	}
	return skb;
}

#endif /* LHPF_FLOWS_H */
