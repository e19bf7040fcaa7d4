/* SPDX-License-Identifier: GPL-2.0 */
/* Packets into and out of a VOQ's flow queues. */
#ifndef LHPF_QDISC_FLOWS_H
#define LHPF_QDISC_FLOWS_H

#include "drr.h"

u32 lhpf_push(struct Qdisc *sch, struct lhpf_pair pair, struct sk_buff *skb, s64 now);
u32 *lhpf_displaced(const struct lhpf_flows *flows, const struct sk_buff *skb);
struct sk_buff *lhpf_pop(struct Qdisc *sch, struct lhpf_pair pair, struct lhpf_queue *queue,
			 struct lhpf_flow *flow);
void lhpf_orphan_all(struct lhpf_switch *sw);
void lhpf_flows_merge(struct lhpf_switch *sw);
void lhpf_flows_sort(struct lhpf_switch *sw, bool in_force);

/* Joins two rings, either of which may be empty, and returns the last packet. */
static inline struct sk_buff *lhpf_ring_join(struct sk_buff *front, struct sk_buff *back)
{
	if (front && back)
		swap(front->next, back->next);
	return back ?: front;
}

/* Walks the ring that ends in @last. NULL comes before and after its packets. */
static inline struct sk_buff *lhpf_ring_next(const struct sk_buff *last, const struct sk_buff *skb)
{
	return skb == last ? NULL : (skb ?: last)->next;
}

/* A VOQ's part of limit or of memory_limit, whichever is greater, in bytes of the latter. */
static inline u32 lhpf_voq_load(const struct lhpf_flows *flows, const struct lhpf_voq *voq)
{
	return clamp_t(u64, (u64)voq->packets * flows->packet_load, voq->bytes, U32_MAX);
}

/* Numbers all queues in one series: the table's, and then the VOQs' fallback queues. */
static inline struct lhpf_flow *lhpf_flow_at(struct lhpf_switch *sw, u32 number)
{
	struct lhpf_flows *flows = sw->flows;

	return number < flows->size ? &flows->entry[number] :
				      &sw->queues[number - flows->size].fallback;
}

static inline u32 lhpf_flow_number(const struct lhpf_switch *sw, u32 index,
				   const struct lhpf_flow *flow)
{
	const struct lhpf_flows *flows = sw->flows;

	return flow == &sw->queues[index].fallback ? flows->size + index :
						    flow - flows->entry;
}

/* With the length in it, memory_limit also keeps byte counts from wrapping. */
static inline u32 lhpf_memory_of(const struct sk_buff *skb)
{
	return max(skb->truesize, qdisc_pkt_len(skb));
}

#endif /* LHPF_QDISC_FLOWS_H */
