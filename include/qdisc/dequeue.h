/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's way out: by the scheduler's choice, or with all others at a reset. */
#ifndef LHPF_DEQUEUE_H
#define LHPF_DEQUEUE_H

#include "aqm.h"
#include "check.h"

/* Where outputs outnumber the TX queues, they share them. */
static unsigned int lhpf_txq_of(const struct net_device *dev, unsigned int out)
{
	unsigned int queues = READ_ONCE(dev->real_num_tx_queues);

	return likely(out < queues) ? out : out % (queues ?: 1);
}

static __always_inline bool lhpf_txq_stopped(void *ctx, unsigned int out)
{
	const struct net_device *dev = ctx;

	return netif_xmit_frozen_or_stopped(netdev_get_tx_queue(dev, lhpf_txq_of(dev, out)));
}

/* Takes a packet from the scheduler's choice, s->pair, or waits for a slot. */
static __always_inline struct sk_buff *lhpf_pop_scheduled(struct Qdisc *sch,
							  s64 now)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_sched *s = &q->fabric->sched;
	u64 matchings = s->stats.matchings;
	struct lhpf_flow *flow;
	struct sk_buff *skb;

	if (!lhpf_sched_next(s, now, lhpf_txq_stopped, qdisc_dev(sch))) {
		/* A queue that restarts runs the qdisc, and needs no timer. */
		if (s->next_slot != LHPF_NEVER) {
			qdisc_qstats_overlimit(sch);
			qdisc_watchdog_schedule_ns(&q->watchdog, s->next_slot);
		}
		return NULL;
	}
	if (s->stats.matchings != matchings)
		trace_lhpf_slot(sch, s);

	if (s->grant == LHPF_BY_EXPRESS)
		flow = lhpf_flow_at(q->fabric, s->flow);
	else
		flow = lhpf_flow_next(q->fabric->flows, lhpf_queue(q->fabric, s->pair));
	skb = lhpf_aqm_pop(sch, flow, now);
	if (q->packets)
		lhpf_flow_charge(q->fabric->flows, flow, qdisc_pkt_len(skb));
	return skb;
}

/* Out of line, so that a dequeue with nothing to do pays for no stack frame. */
static noinline struct sk_buff *lhpf_send_next(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_sched *s = &q->fabric->sched;
	s64 now = ktime_get_ns();
	struct sk_buff *skb;
	u64 delay;

	skb = lhpf_pop_scheduled(sch, now);
	if (!skb)
		return NULL;

	lhpf_sched_sent(s, qdisc_pkt_len(skb));
	skb_set_queue_mapping(skb, lhpf_txq_of(qdisc_dev(sch), s->pair.out));

	delay = now - lhpf_cb(skb)->arrival;
	lhpf_count_sent(sch, lhpf_queue(q->fabric, s->pair), skb, delay);
	trace_lhpf_send(sch, s, qdisc_pkt_len(skb), delay);
	lhpf_check_data_path(sch);

	/*
	 * The core now asks for more, to make a batch. If the driver stopped its
	 * queue halfway through, the core would park the rest and serve no queue
	 * until that one woke. NULL ends the batch, and the core carries on.
	 */
	q->end_batch = q->opt.outputs > 1 && qdisc_dev(sch)->real_num_tx_queues > 1;
	return skb;
}

static struct sk_buff *lhpf_dequeue(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (q->end_batch) {
		q->end_batch = false;
		return NULL;
	}
	if (!q->packets || q->opt.hold)
		return NULL;
	return lhpf_send_next(sch);
}

static void lhpf_reset(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct sk_buff *to_free = NULL;

	if (!q->fabric)
		return;

	qdisc_watchdog_cancel(&q->watchdog);
	q->end_batch = false;
	while (q->packets)
		lhpf_aqm_reset(lhpf_drop_fattest(sch, LHPF_DROP_RESET, &to_free));
	lhpf_free_dropped(sch, to_free, LHPF_DROP_RESET);
	lhpf_sched_restart(&q->fabric->sched, ktime_get_ns());
	lhpf_check(sch);
}

#endif /* LHPF_DEQUEUE_H */
