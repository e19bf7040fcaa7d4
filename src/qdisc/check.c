// SPDX-License-Identifier: GPL-2.0
/*
 * Built with LHPF_DEBUG=1, the qdisc recounts its queues after each operation
 * and warns if a total, a weight, a bitmap, a list or the table of flows
 * disagrees with them.
 */
#include "check.h"
#include "flows.h"
#include "hash.h"
#include "hosts.h"

/*
 * A recount takes time in proportion to the backlog and the table. Above so many
 * packets, or sixteen times as many entries, enqueue and dequeue share recounts;
 * an error stays until one finds it.
 */
#define LHPF_CHECK_PACKETS	64

struct lhpf_recount {
	u32 voqs;
	u32 entries;
	u32 displaced;
	u32 packets;
	u32 sparse;
	u64 bytes;
	u64 memory;
};

static void lhpf_check_ceilings(const struct lhpf_fattest *fattest, u32 number, u32 bytes)
{
	u32 level;

	for (level = 0; level < fattest->levels; level++) {
		number /= LHPF_FANOUT;
		WARN_ON_ONCE(fattest->level[level][number] < bytes);
	}
}

/* Stops soon after @most packets, in case the ring is broken. */
static void lhpf_check_flow(struct lhpf_switch *sw, u32 index, const struct lhpf_flow *flow,
			    u32 most, struct lhpf_recount *count)
{
	const struct lhpf_flow *fallback = &sw->queues[index].fallback;
	const struct lhpf_flows *flows = sw->flows;
	const struct sk_buff *skb = NULL;
	u32 bytes = 0;

	while ((skb = lhpf_ring_next(flow->tail, skb)) && ++count->packets <= most) {
		bytes += qdisc_pkt_len(skb);
		count->memory += lhpf_cb_memory(skb);
		count->sparse += lhpf_cb(skb)->flags & LHPF_CB_SPARSE;
		WARN_ON_ONCE(flow != fallback && lhpf_flow_hash(flows->key, skb) != flow->hash);
		if (flow == fallback && flows->in_force) {
			WARN_ON_ONCE(!*lhpf_displaced(flows, skb));
			count->displaced++;
		}
	}
	WARN_ON_ONCE(bytes != flow->bytes);
	WARN_ON_ONCE(flow != fallback && flow->voq != index);
	lhpf_check_ceilings(&flows->fattest, lhpf_flow_number(sw, index, flow), bytes);
	count->bytes += bytes;
	count->entries += flow != fallback;
}

static void lhpf_check_voq(struct lhpf_switch *sw, struct lhpf_pair pair,
			   struct lhpf_recount *total)
{
	const struct lhpf_voq *voq = lhpf_voq(sw->backlog, pair);
	u32 index = lhpf_voq_index(sw->backlog, pair);
	const struct lhpf_flow *flow = NULL;
	struct lhpf_recount count = {};

	while ((flow = lhpf_flow_after(sw->flows, &sw->queues[index], flow))) {
		lhpf_check_flow(sw, index, flow, voq->packets, &count);
		if (WARN_ON_ONCE(count.entries > sw->flows->size))
			break;
	}
	WARN_ON_ONCE(count.packets != voq->packets || count.bytes != voq->bytes);
	lhpf_check_ceilings(&sw->flows->fattest_voq, index,
			    lhpf_voq_load(sw->flows, voq));
	total->voqs++;
	total->displaced += count.displaced;
	total->entries += count.entries;
	total->packets += count.packets;
	total->bytes += count.bytes;
	total->memory += count.memory;
	total->sparse += count.sparse;
}

/* An entry that is on no busy VOQ's list must be free. */
static void lhpf_check_table(const struct lhpf_flows *flows, const struct lhpf_recount *total)
{
	u32 i, held = 0, displaced = 0;

	for (i = 0; i < flows->size; i++) {
		held += flows->entry[i].next || flows->entry[i].tail;
		displaced += flows->displaced[i];
	}
	WARN_ON_ONCE(held != total->entries || displaced != total->displaced);
}

/* Adds the packets that the core has dequeued but could not yet send. */
static void lhpf_count_parked(const struct sk_buff_head *list, struct lhpf_recount *total)
{
	const struct sk_buff *skb;

	skb_queue_walk(list, skb) {
		total->packets++;
		total->bytes += qdisc_pkt_len(skb);
	}
}

void lhpf_check(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	const struct lhpf_graph *g = q->sw->backlog;
	struct lhpf_recount total = {};
	struct lhpf_pair pair;
	u32 side, port;

	q->unchecked = 0;
	if (WARN_ON_ONCE(!lhpf_sched_sound(q->sw->sched)))
		return;
	lhpf_for_each_edge(pair, g)
		lhpf_check_voq(q->sw, pair, &total);
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < g->ports[side]; port++)
			WARN_ON_ONCE(!lhpf_host_sound(q, side, port));
	}
	WARN_ON_ONCE(total.voqs != g->edges);
	lhpf_check_table(q->sw->flows, &total);
	WARN_ON_ONCE(total.packets != q->packets || q->packets > q->opt.limit);
	WARN_ON_ONCE(total.sparse != q->sparse);
	WARN_ON_ONCE(total.memory != q->memory || q->memory > q->opt.memory_limit);

	lhpf_count_parked(&sch->gso_skb, &total);
	lhpf_count_parked(&sch->skb_bad_txq, &total);
	WARN_ON_ONCE(total.packets != sch->q.qlen);
	WARN_ON_ONCE(total.bytes != sch->qstats.backlog);
}

void lhpf_check_data_path(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (++q->unchecked * LHPF_CHECK_PACKETS >=
	    max(q->packets, q->sw->flows->size / 16))
		lhpf_check(sch);
}
