// SPDX-License-Identifier: GPL-2.0
/*
 * A VOQ's packets, in a queue for each flow.
 *
 * All VOQs share one table of queues. A flow holds the one that its hash names
 * while it is active. If another has that, it uses its VOQ's fallback queue, as all
 * flows do when the table is not in force. The scheduler sees none of this.
 *
 * Every packet passes through lhpf_push() and lhpf_pop(), which keep all totals in step.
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

/* Call when @flow, whose id is @id, gets @skb. Lists it if it was idle. */
static __always_inline void lhpf_flow_join(struct lhpf_flows *flows, struct lhpf_queue *queue,
					   struct lhpf_flow *flow, u16 id,
					   const struct sk_buff *skb)
{
	u16 *last = &queue->fallback.last[LHPF_NEW];

	if (unlikely(flows->marked))
		last = lhpf_list_end(flows, queue, lhpf_diffserv_note(flows, id, skb));
	if (flow->next)
		return;
	flow->deficit = flows->quantum;
	lhpf_flow_enlist(flows, queue, last, flow, id);
}

/*
 * Whether entry @at is the queue of flow @hash in VOQ @index, or now becomes it. An entry
 * goes to no new flow while packets that hash to it wait elsewhere, lest it overtake them.
 * A host without a port gets none: as new flows, its packets could starve the host whose
 * port it shares.
 */
static inline bool lhpf_flow_claim(struct lhpf_flows *flows, struct lhpf_flow *flow, u32 at,
				   u32 hash, u32 index, const struct sk_buff *skb)
{
	if (flow->hash == hash && flow->voq == index)
		return true;
	if (unlikely(flow->next || flows->displaced[at] ||
		     (lhpf_cb(skb)->flags & LHPF_CB_OVERFLOW)))
		return false;
	flow->hash = hash;
	flow->voq = index;
	flow->codel = (struct codel_vars){};
	return true;
}

static inline u32 lhpf_flow_append(struct lhpf_flows *flows, struct lhpf_flow *flow, u32 number,
				   struct sk_buff *skb)
{
	skb->next = skb;
	if (flow->tail)
		swap(flow->tail->next, skb->next);
	flow->tail = skb;
	flow->bytes += qdisc_pkt_len(skb);
	lhpf_fattest_grew(&flows->fattest, number, flow->bytes);
	return number;
}

/* Adds @skb to the fallback queue of VOQ @index. If the table is in force, entry @at is taken. */
static noinline u32 lhpf_fallback_push(struct lhpf_switch *sw, u32 index, u32 at,
				       struct sk_buff *skb)
{
	struct lhpf_queue *queue = &sw->queues[index];
	struct lhpf_flows *flows = sw->flows;

	if (flows->in_force) {
		flows->displaced[at]++;
		lhpf_add_u64(&sw->flow_collisions, 1);
		lhpf_flow_join(flows, queue, &queue->fallback, LHPF_FALLBACK, skb);
	}
	return lhpf_flow_append(flows, &queue->fallback, flows->size + index, skb);
}

/* Adds @skb to VOQ @index. Returns the number of the queue that it joined. */
static __always_inline u32 lhpf_flow_push(struct lhpf_switch *sw, u32 index, struct sk_buff *skb)
{
	struct lhpf_flows *flows = sw->flows;
	struct lhpf_flow *flow;
	u32 hash, at;

	if (!flows->in_force)
		return lhpf_fallback_push(sw, index, 0, skb);
	hash = lhpf_flow_hash(flows->key, skb);
	at = reciprocal_scale(hash, flows->size);
	flow = &flows->entry[at];
	if (!lhpf_flow_claim(flows, flow, at, hash, index, skb))
		return lhpf_fallback_push(sw, index, at, skb);
	lhpf_flow_join(flows, &sw->queues[index], flow, at + LHPF_FIRST_ENTRY, skb);
	return lhpf_flow_append(flows, flow, at, skb);
}

/* Returns the number of the queue that it joined. */
u32 lhpf_push(struct Qdisc *sch, struct lhpf_pair pair, struct sk_buff *skb, s64 now)
{
	u32 len = qdisc_pkt_len(skb), memory = lhpf_memory_of(skb), index, number;
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_switch *sw = q->sw;
	const struct lhpf_voq *voq;

	lhpf_cb(skb)->arrival = now;
	lhpf_cb(skb)->flags |= memory << LHPF_CB_MEMORY_SHIFT;
	lhpf_add_u32(&q->memory, memory);
	lhpf_add_u32(&sch->qstats.backlog, len);
	lhpf_add_u32(&sch->q.qlen, 1);
	q->packets++;
	if (unlikely(lhpf_cb(skb)->flags & LHPF_CB_DISCOUNTED))
		lhpf_lower_charge(skb);

	voq = lhpf_sched_add(sw->sched, pair, 1, qdisc_pkt_len(skb), lhpf_cb(skb)->arrival);
	index = lhpf_voq_index(sw->backlog, pair);
	lhpf_fattest_grew(&sw->flows->fattest_voq, index, lhpf_voq_load(sw->flows, voq));
	number = lhpf_flow_push(sw, index, skb);
	if (skb->next == skb) {
		lhpf_cb(skb)->flags |= LHPF_CB_SPARSE;
		q->sparse++;
		if (qdisc_pkt_len(skb) <= LHPF_SPARSE_BYTES)
			lhpf_sched_offer(sw->sched, pair, qdisc_pkt_len(skb), number);
	}
	return number;
}

/* The count of displaced packets that @skb, which is in a fallback queue, is among. */
noinline u32 *lhpf_displaced(const struct lhpf_flows *flows, const struct sk_buff *skb)
{
	return &flows->displaced[reciprocal_scale(lhpf_flow_hash(flows->key, skb), flows->size)];
}

/* Gives a VOQ's queues back once @flow has lost its last packet. Mostly @flow is alone. */
static void lhpf_flows_release_last(struct lhpf_flows *flows, struct lhpf_queue *queue,
				    struct lhpf_flow *flow)
{
	u16 *last = queue->fallback.last;

	if (likely(flow->next == last[LHPF_NEW] && !last[LHPF_OLD] && !flows->marked &&
		   (!flow->next || lhpf_flow_by_id(flows, queue, flow->next) == flow))) {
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
	struct sk_buff *skb = lhpf_ring_pop(&flow->tail);
	u32 len = qdisc_pkt_len(skb), flags = lhpf_cb(skb)->flags, *displaced;
	struct lhpf_qdisc *q = qdisc_priv(sch);

	flow->bytes -= len;
	lhpf_add_u32(&q->memory, -lhpf_cb_memory(skb));
	lhpf_add_u32(&sch->qstats.backlog, -len);
	lhpf_add_u32(&sch->q.qlen, -1);
	q->sparse -= flags & LHPF_CB_SPARSE;
	q->packets--;

	if (lhpf_sched_remove(q->sw->sched, pair, len))
		lhpf_flows_release_last(q->sw->flows, queue, flow);
	if (flow == &queue->fallback && q->sw->flows->in_force) {
		/* The hash differs now if a BPF flow dissector has come or gone. */
		displaced = lhpf_displaced(q->sw->flows, skb);
		*displaced -= !!*displaced;
	}
	if (unlikely(lhpf_cb(skb)->flags & LHPF_CB_DISCOUNTED))
		lhpf_restore_charge(skb);
	return skb;
}

/*
 * A packet keeps its socket alive, and that its namespace, and that this qdisc.
 * Under a hold that nobody ends, none would ever be freed. Letting go also
 * keeps a preload from filling its sender's socket buffer.
 */
void lhpf_orphan_all(struct lhpf_switch *sw)
{
	struct lhpf_flow *flow = NULL;
	struct sk_buff *skb = NULL;
	struct lhpf_pair pair;

	lhpf_for_each_edge(pair, sw->backlog) {
		while ((flow = lhpf_flow_after(sw->flows, lhpf_queue(sw, pair), flow))) {
			while ((skb = lhpf_ring_next(flow->tail, skb))) {
				if (lhpf_cb(skb)->flags & LHPF_CB_DISCOUNTED)
					lhpf_restore_charge(skb);
				skb_orphan(skb);
			}
		}
	}
}

/* Puts a VOQ's packets in its fallback queue. */
static void lhpf_queue_merge(struct lhpf_flows *flows, struct lhpf_queue *queue)
{
	struct lhpf_flow *flow = NULL, *fallback = &queue->fallback;

	while ((flow = lhpf_flow_after(flows, queue, flow))) {
		if (flow == fallback)
			continue;
		fallback->tail = lhpf_ring_join(fallback->tail, flow->tail);
		fallback->bytes += flow->bytes;
		flow->tail = NULL;
		flow->bytes = 0;
	}
	lhpf_flows_release(flows, queue);
}

/* Does that for all VOQs, and puts the table out of force. */
void lhpf_flows_merge(struct lhpf_switch *sw)
{
	struct lhpf_flows *flows = sw->flows;
	struct lhpf_pair pair;

	if (!flows->in_force)
		return;
	lhpf_for_each_edge(pair, sw->backlog)
		lhpf_queue_merge(flows, lhpf_queue(sw, pair));
	memset(flows->displaced, 0, flows->size * sizeof(*flows->displaced));
	WRITE_ONCE(flows->in_force, false);
}

/* Sorts merged packets into flows again. Each flow keeps its order. */
void lhpf_flows_sort(struct lhpf_switch *sw, bool in_force)
{
	const struct lhpf_graph *g = sw->backlog;
	struct lhpf_pair pair;
	struct sk_buff *ring;
	struct lhpf_flow *fallback;
	u32 i;

	WRITE_ONCE(sw->flows->in_force, in_force);
	sw->flows->sorted = true;
	lhpf_for_each_edge(pair, g) {
		i = lhpf_voq_index(g, pair);
		fallback = &sw->queues[i].fallback;
		ring = fallback->tail;
		fallback->tail = NULL;
		fallback->bytes = 0;
		lhpf_fattest_grew(&sw->flows->fattest_voq, i,
				  lhpf_voq_load(sw->flows, &g->voqs[i]));
		while (ring)
			lhpf_flow_push(sw, i, lhpf_ring_pop(&ring));
	}
}
