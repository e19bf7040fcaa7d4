/* SPDX-License-Identifier: GPL-2.0 */
/* A VOQ's lists of flow queues, which are served by deficit round robin. */
#ifndef LHPF_QDISC_DRR_H
#define LHPF_QDISC_DRR_H

#include "types.h"

/* The ids in a VOQ's lists: none, its fallback queue, and then the table's entries. */
#define LHPF_NO_FLOW		0
#define LHPF_FALLBACK		1
#define LHPF_FIRST_ENTRY	2

/*
 * Quanta by which a deficit may fall below 0, which bounds the rounds in which nobody sends. At
 * the usual MTU, only a size table can make a packet longer than that.
 */
#define LHPF_FLOW_DEBT		512

enum lhpf_list lhpf_diffserv_note(struct lhpf_flows *flows, u16 id, const struct sk_buff *skb);
struct lhpf_flow *lhpf_flow_next(struct lhpf_flows *flows, struct lhpf_queue *queue, s32 quantum);
void lhpf_diffserv_charge(struct lhpf_flows *flows, struct lhpf_queue *queue,
			  const struct lhpf_flow *flow, s32 len);
void lhpf_flows_release(struct lhpf_flows *flows, struct lhpf_queue *queue);
struct lhpf_flow *lhpf_flow_after(struct lhpf_flows *flows, struct lhpf_queue *queue,
				  const struct lhpf_flow *flow);

static inline struct lhpf_flow *lhpf_flow_by_id(struct lhpf_flows *flows, struct lhpf_queue *queue,
						size_t id)
{
	return id == LHPF_FALLBACK ? &queue->fallback :
				       &flows->entry[id - LHPF_FIRST_ENTRY];
}

static inline struct lhpf_marked *lhpf_marked(const struct lhpf_flows *flows,
					      const struct lhpf_queue *queue)
{
	return &flows->marked[queue - flows->queues];
}

/* A list is circular, and known by the id of its last queue. */
static inline u16 *lhpf_list_end(const struct lhpf_flows *flows, struct lhpf_queue *queue,
				 enum lhpf_list list)
{
	return list < LHPF_PLAIN_LISTS ? &queue->fallback.last[list] :
					 &lhpf_marked(flows, queue)->last[list - LHPF_REALTIME];
}

static inline void lhpf_flow_enlist(struct lhpf_flows *flows, struct lhpf_queue *queue, u16 *last,
				    struct lhpf_flow *flow, u16 id)
{
	flow->next = id;
	if (*last)
		swap(flow->next, lhpf_flow_by_id(flows, queue, *last)->next);
	*last = id;
}

/* Accounts for @len bytes that @flow, one of @queue's, has sent. */
static inline void lhpf_flow_charge(struct lhpf_flows *flows, struct lhpf_queue *queue,
				    struct lhpf_flow *flow, s32 len)
{
	flow->deficit = max(flow->deficit - len, -LHPF_FLOW_DEBT * flows->quantum);
	if (unlikely(flows->marked))
		lhpf_diffserv_charge(flows, queue, flow, len);
}

#endif /* LHPF_QDISC_DRR_H */
