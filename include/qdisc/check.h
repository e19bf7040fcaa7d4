/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Built with LHPF_DEBUG=1, the qdisc recounts its queues after each operation
 * and warns if a total, a weight, a bitmap or the heap disagrees with them.
 */
#ifndef LHPF_CHECK_H
#define LHPF_CHECK_H

#include "fifo.h"

#ifdef LHPF_DEBUG

/*
 * A recount takes time in proportion to the backlog. Above so many packets,
 * enqueue and dequeue share recounts; an error stays until one finds it.
 */
#define LHPF_CHECK_PACKETS	64

struct lhpf_recount {
	u32 voqs;
	u32 packets;
	u64 bytes;
	u64 memory;
};

/* Stops soon after @most packets, in case the ring is broken. */
static void lhpf_check_ring(const struct sk_buff *last, bool acks, u32 most,
			    struct lhpf_recount *count)
{
	const struct sk_buff *skb = NULL;

	while ((skb = lhpf_ring_next(last, skb))) {
		WARN_ON_ONCE(lhpf_cb(skb)->ack != acks);
		count->bytes += qdisc_pkt_len(skb);
		count->memory += lhpf_cb(skb)->memory;
		if (++count->packets > most)
			return;
	}
}

static void lhpf_check_voq(struct lhpf_fabric *fabric, struct lhpf_pair pair,
			   struct lhpf_recount *total)
{
	const struct lhpf_queue *queue = lhpf_queue(fabric, pair);
	const struct lhpf_longest *longest = &fabric->longest;
	const struct lhpf_graph *g = &fabric->sched.graph;
	const struct lhpf_voq *voq = lhpf_voq(g, pair);
	u32 at = longest->place[lhpf_voq_index(g, pair)] - 1;
	struct lhpf_rings rings = lhpf_rings_load(queue);
	struct lhpf_recount own = {};

	if (WARN_ON_ONCE(!queue->tail || at >= longest->size))
		return;
	lhpf_check_ring(rings.acks, true, voq->packets, &own);
	lhpf_check_ring(rings.rest, false, voq->packets, &own);

	WARN_ON_ONCE(own.packets != voq->packets || own.bytes != voq->bytes);
	WARN_ON_ONCE(voq->head_time != lhpf_cb(lhpf_fifo_first(queue))->arrival);
	WARN_ON_ONCE(longest->heap[at] != lhpf_voq_index(g, pair));
	WARN_ON_ONCE(at && g->voqs[longest->heap[(at - 1) / 2]].packets < own.packets);
	total->voqs++;
	total->packets += own.packets;
	total->bytes += own.bytes;
	total->memory += own.memory;
}

static void lhpf_check_port(struct lhpf_fabric *fabric, u32 side, u32 port,
			    struct lhpf_recount *total)
{
	const struct lhpf_budgets *b = &fabric->sched.budgets;
	const struct lhpf_graph *g = &fabric->sched.graph;
	struct lhpf_set peers = g->peers[side][port];
	struct lhpf_pair pair;
	u32 peer, degree = 0;
	u64 bytes = 0;

	while (lhpf_set_pop(&peers, &peer, true)) {
		if (WARN_ON_ONCE(peer >= g->ports[!side]))
			return;
		WARN_ON_ONCE(!lhpf_set_has(&g->peers[!side][peer], port, true));
		pair = lhpf_pair_of(side, port, peer);
		bytes += lhpf_voq(g, pair)->bytes;
		degree++;
		if (side == LHPF_IN)
			lhpf_check_voq(fabric, pair, total);
	}
	WARN_ON_ONCE(g->weight[side][port] != bytes * g->scale[side][port]);
	WARN_ON_ONCE(g->degree[side][port] != degree);
	WARN_ON_ONCE(lhpf_set_has(&g->branching[side], port, true) != (degree > 1));
	WARN_ON_ONCE(lhpf_set_has(&g->busy[side], port, true) != !!bytes);
	WARN_ON_ONCE(lhpf_set_has(&b->spent[side], port, true) !=
		     (b->port[side][port].paid_until >= b->horizon));
}

/* Adds the packets that the core has dequeued but could not yet send. */
static void lhpf_count_parked(const struct sk_buff_head *list,
			      struct lhpf_recount *total)
{
	const struct sk_buff *skb;

	skb_queue_walk(list, skb) {
		total->packets++;
		total->bytes += qdisc_pkt_len(skb);
	}
}

static void lhpf_check(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	const struct lhpf_graph *g = &q->fabric->sched.graph;
	struct lhpf_recount total = {};
	u32 side, port;

	q->unchecked = 0;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < g->ports[side]; port++)
			lhpf_check_port(q->fabric, side, port, &total);
	}
	WARN_ON_ONCE(total.voqs != g->edges);
	WARN_ON_ONCE(total.voqs != q->fabric->longest.size);
	WARN_ON_ONCE(total.packets != q->packets || q->packets > q->opt.limit);
	WARN_ON_ONCE(total.memory != q->memory || q->memory > q->opt.memory_limit);

	lhpf_count_parked(&sch->gso_skb, &total);
	lhpf_count_parked(&sch->skb_bad_txq, &total);
	WARN_ON_ONCE(total.packets != sch->q.qlen);
	WARN_ON_ONCE(total.bytes != sch->qstats.backlog);
}

static void lhpf_check_data_path(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (++q->unchecked * LHPF_CHECK_PACKETS >= q->packets)
		lhpf_check(sch);
}

#else

static inline void lhpf_check(struct Qdisc *sch)
{
}

static inline void lhpf_check_data_path(struct Qdisc *sch)
{
}

#endif /* LHPF_DEBUG */
#endif /* LHPF_CHECK_H */
