/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A VOQ's packets, in a queue for each flow.
 *
 * All VOQs share one table of queues. A flow holds the one that its hash names
 * while it is active. If another has that, it uses its VOQ's own queue, as all
 * flows do when the table is not in force. A VOQ serves its queues by deficit
 * round robin, new ones first. The scheduler sees none of this.
 */
#ifndef LHPF_FLOWS_H
#define LHPF_FLOWS_H

#include "types.h"

#include <net/codel_impl.h>

/* Links in a VOQ's lists: none, its own queue, and then the table's entries. */
#define LHPF_NO_FLOW		0
#define LHPF_OWN_FLOW		1
#define LHPF_FIRST_ENTRY	2

/*
 * Quanta that a flow may owe, which bounds the rounds in which nobody sends. At
 * the usual MTU, only a size table can make a packet longer than that.
 */
#define LHPF_FLOW_DEBT		512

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

static __always_inline struct lhpf_flow *
lhpf_linked_flow(struct lhpf_flows *flows, struct lhpf_queue *queue, u32 link)
{
	return link == LHPF_OWN_FLOW ? &queue->own :
				       &flows->entry[link - LHPF_FIRST_ENTRY];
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

static __always_inline void lhpf_flow_enlist(struct lhpf_flows *flows,
					     struct lhpf_queue *queue,
					     enum lhpf_flow_age age,
					     struct lhpf_flow *flow, u16 link)
{
	u16 *last = &queue->own.last[age];

	flow->next = link;
	if (*last)
		swap(flow->next, lhpf_linked_flow(flows, queue, *last)->next);
	*last = link;
}

/* Takes the first queue off a list that has one, and returns its link. */
static __always_inline u16 lhpf_flow_delist(struct lhpf_flows *flows,
					    struct lhpf_queue *queue,
					    enum lhpf_flow_age age)
{
	struct lhpf_flow *last = lhpf_linked_flow(flows, queue, queue->own.last[age]);
	u16 link = last->next;
	struct lhpf_flow *first = lhpf_linked_flow(flows, queue, link);

	if (first == last)
		queue->own.last[age] = LHPF_NO_FLOW;
	last->next = first->next;
	first->next = LHPF_NO_FLOW;
	return link;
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
	u32 hash = skb_get_hash(skb);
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
		if (!flow->next) {
			flow->deficit = flows->quantum;
			lhpf_flow_enlist(flows, queue, LHPF_NEW, flow, link);
		}
	}
	skb->next = skb;
	flow->tail = lhpf_ring_join(flow->tail, skb);
	flow->bytes += qdisc_pkt_len(skb);
	lhpf_fattest_grew(&flows->fattest, number, flow->bytes);
	return number;
}

/* Takes the first packet of @flow, one of @queue's that holds some. */
static __always_inline struct sk_buff *lhpf_flow_pop(struct lhpf_flows *flows,
						     struct lhpf_queue *queue,
						     struct lhpf_flow *flow)
{
	struct sk_buff *skb = lhpf_ring_pop(&flow->tail);

	flow->bytes -= qdisc_pkt_len(skb);
	if (flow == &queue->own && flows->in_force)
		flows->displaced[reciprocal_scale(skb->hash, flows->size)]--;
	return skb;
}

/* The queue of a busy VOQ whose turn it is. A turn is a full packet, or a @piece. */
static __always_inline struct lhpf_flow *lhpf_flow_next(struct lhpf_flows *flows,
							struct lhpf_queue *queue, s32 piece)
{
	const u16 *last = queue->own.last;
	enum lhpf_flow_age age;
	struct lhpf_flow *flow;
	u16 link;

	if (!flows->in_force)
		return &queue->own;

	for (;;) {
		age = last[LHPF_NEW] ? LHPF_NEW : LHPF_OLD;
		link = lhpf_linked_flow(flows, queue, last[age])->next;
		flow = lhpf_linked_flow(flows, queue, link);
		if (likely(flow->tail && flow->deficit > 0))
			return flow;

		lhpf_flow_delist(flows, queue, age);
		if (flow->deficit <= 0)
			flow->deficit += max(flows->quantum, piece);
		/* A flow that ran dry waits a round before it is new again. */
		if (flow->tail || age == LHPF_NEW)
			lhpf_flow_enlist(flows, queue, LHPF_OLD, flow, link);
	}
}

static __always_inline void lhpf_flow_charge(const struct lhpf_flows *flows,
					     struct lhpf_flow *flow, s32 len)
{
	flow->deficit = max(flow->deficit - len, -LHPF_FLOW_DEBT * flows->quantum);
}

/* Gives a VOQ's queues back to the table. */
static noinline void lhpf_flows_release(struct lhpf_flows *flows, struct lhpf_queue *queue)
{
	while (queue->own.last[LHPF_NEW])
		lhpf_flow_delist(flows, queue, LHPF_NEW);
	while (queue->own.last[LHPF_OLD])
		lhpf_flow_delist(flows, queue, LHPF_OLD);
}

/* The same, when @flow has lost the VOQ's last packet. Mostly it is alone. */
static __always_inline void lhpf_flows_release_last(struct lhpf_flows *flows,
						    struct lhpf_queue *queue,
						    struct lhpf_flow *flow)
{
	u16 *last = queue->own.last;

	if (likely(flow->next == last[LHPF_NEW] && !last[LHPF_OLD] &&
		   (!flow->next || lhpf_linked_flow(flows, queue, flow->next) == flow))) {
		flow->next = LHPF_NO_FLOW;
		last[LHPF_NEW] = LHPF_NO_FLOW;
	} else {
		lhpf_flows_release(flows, queue);
	}
}

/* Walks a VOQ's queues, some of which may be empty. NULL begins and ends it. */
static struct lhpf_flow *lhpf_flow_after(struct lhpf_flows *flows,
					 struct lhpf_queue *queue,
					 const struct lhpf_flow *flow)
{
	enum lhpf_flow_age age;
	struct lhpf_flow *last;

	if (!flows->in_force)
		return flow ? NULL : &queue->own;

	for (age = LHPF_NEW; age < LHPF_AGES; age++) {
		if (!queue->own.last[age])
			continue;
		last = lhpf_linked_flow(flows, queue, queue->own.last[age]);
		if (!flow)
			return lhpf_linked_flow(flows, queue, last->next);
		if (flow == last)
			flow = NULL;
	}
	return flow ? lhpf_linked_flow(flows, queue, flow->next) : NULL;
}

#endif /* LHPF_FLOWS_H */
