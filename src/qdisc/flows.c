// SPDX-License-Identifier: GPL-2.0
/*
 * A VOQ's packets, in a queue for each flow.
 *
 * All VOQs share one table of queues. A flow holds the one that its hash names
 * while it is active. If another has that, it uses its VOQ's own queue, as all
 * flows do when the table is not in force. The scheduler sees none of this.
 */
#include "charge.h"
#include "flows.h"
#include "hash.h"

/* Unlinks the first packet of the ring that ends in *@last. */
static inline struct sk_buff *lhpf_ring_pop(struct sk_buff **last)
{
	struct sk_buff *skb = (*last)->next;

	if (skb == *last)
		*last = NULL;
	else
		(*last)->next = skb->next;
	skb_mark_not_on_list(skb);
	return skb;
}

/* Call when @flow, which is at @link, gets @skb. Lists it if it was idle. */
static void lhpf_flow_join(struct lhpf_flows *flows, struct lhpf_queue *queue,
			   struct lhpf_flow *flow, u16 link, const struct sk_buff *skb)
{
	u16 *last = &queue->own.last[LHPF_NEW];

	if (unlikely(flows->marked))
		last = lhpf_list_end(flows, queue, lhpf_diffserv_note(flows, link, skb));
	if (flow->next)
		return;
	flow->deficit = flows->quantum;
	lhpf_flow_enlist(flows, queue, last, flow, link);
}

/*
 * The link of the queue that @skb is to join in VOQ @index. An entry goes to no
 * new flow while packets that hash to it wait elsewhere, lest it overtake them.
 * Strays get none: as new flows, they could starve the host whose port they use.
 */
static inline u32 lhpf_flow_find(struct lhpf_fabric *fabric, u32 index, struct sk_buff *skb)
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
		flow->codel = (struct codel_vars){};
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

/* Returns the number of the queue that it joined. */
u32 lhpf_push(struct Qdisc *sch, struct lhpf_pair pair, struct sk_buff *skb, s64 now)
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

/* The count of displaced packets that @skb, which is in a VOQ's own queue, is among. */
u32 *lhpf_displaced(const struct lhpf_flows *flows, const struct sk_buff *skb)
{
	return &flows->displaced[reciprocal_scale(lhpf_flow_hash(flows->key, skb), flows->size)];
}

/* Takes the first packet of @flow, one of @queue's that holds some. */
static struct sk_buff *lhpf_flow_pop(struct lhpf_flows *flows, struct lhpf_queue *queue,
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

/* The same, when @flow has lost the VOQ's last packet. Mostly it is alone. */
static void lhpf_flows_release_last(struct lhpf_flows *flows, struct lhpf_queue *queue,
				    struct lhpf_flow *flow)
{
	u16 *last = queue->own.last;

	if (likely(flow->next == last[LHPF_NEW] && !last[LHPF_OLD] && !flows->marked &&
		   (!flow->next || lhpf_linked_flow(flows, queue, flow->next) == flow))) {
		flow->next = LHPF_NO_FLOW;
		last[LHPF_NEW] = LHPF_NO_FLOW;
	} else {
		lhpf_flows_release(flows, queue);
	}
}

/* Takes the first packet of @flow, which is in @queue, the VOQ of @pair. */
struct sk_buff *lhpf_pop(struct Qdisc *sch, struct lhpf_pair pair, struct lhpf_queue *queue,
			 struct lhpf_flow *flow)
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
void lhpf_orphan_all(struct lhpf_fabric *fabric)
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

/* Puts a VOQ's packets in its own queue. */
static void lhpf_queue_gather(struct lhpf_flows *flows, struct lhpf_queue *queue)
{
	struct lhpf_flow *flow = NULL, *own = &queue->own;

	while ((flow = lhpf_flow_after(flows, queue, flow))) {
		if (flow == own)
			continue;
		own->tail = lhpf_ring_join(own->tail, flow->tail);
		own->bytes += flow->bytes;
		flow->tail = NULL;
		flow->bytes = 0;
	}
	lhpf_flows_release(flows, queue);
}

/* Does that for all VOQs, and puts the table out of force. */
void lhpf_flows_gather(struct lhpf_fabric *fabric)
{
	struct lhpf_flows *flows = fabric->flows;
	struct lhpf_pair pair;

	if (!flows->in_force)
		return;
	lhpf_for_each_edge(pair, fabric->backlog)
		lhpf_queue_gather(flows, lhpf_queue(fabric, pair));
	memset(flows->displaced, 0, flows->size * sizeof(*flows->displaced));
	flows->in_force = false;
}

/* Sorts gathered packets into flows again. Each flow keeps its order. */
void lhpf_flows_spread(struct lhpf_fabric *fabric, bool in_force)
{
	const struct lhpf_graph *g = fabric->backlog;
	struct lhpf_pair pair;
	struct sk_buff *ring;
	struct lhpf_flow *own;
	u32 i;

	fabric->flows->in_force = in_force;
	fabric->flows->sorted = true;
	lhpf_for_each_edge(pair, g) {
		i = lhpf_voq_index(g, pair);
		own = &fabric->queues[i].own;
		ring = own->tail;
		own->tail = NULL;
		own->bytes = 0;
		lhpf_fattest_grew(&fabric->flows->fattest_voq, i,
				  lhpf_voq_load(fabric->flows, &g->voqs[i]));
		while (ring)
			lhpf_flow_push(fabric, i, lhpf_ring_pop(&ring));
	}
}
