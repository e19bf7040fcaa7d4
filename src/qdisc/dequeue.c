// SPDX-License-Identifier: GPL-2.0
/* A packet's way out: by the scheduler's choice, or with all others at a reset. */
#include "aqm.h"
#include "check.h"
#include "dequeue.h"
#include "drop.h"
#include "flows.h"
#include "trace.h"

/* Where outputs outnumber the TX queues, they share them. */
static unsigned int lhpf_txq_of(const struct net_device *dev, unsigned int out)
{
	unsigned int queues = READ_ONCE(dev->real_num_tx_queues);

	return likely(out < queues) ? out : out % (queues ?: 1);
}

static bool lhpf_txq_stopped(const struct net_device *dev, unsigned int txq)
{
	return netif_xmit_frozen_or_stopped(netdev_get_tx_queue(dev, txq));
}

/* Tells the scheduler which outputs are stopped. If it has just @chosen one, none restarts. */
static noinline void lhpf_poll_outputs(struct Qdisc *sch, const struct lhpf_choice *chosen, s64 now)
{
	const struct net_device *dev = qdisc_dev(sch);
	struct lhpf_qdisc *q = qdisc_priv(sch);
	unsigned int out;

	if (chosen)
		lhpf_set_add(&q->stopped, chosen->pair.out);
	else
		lhpf_set_clear(&q->stopped);
	lhpf_set_for_each(out, &q->sw->backlog->busy[LHPF_OUT]) {
		if (lhpf_txq_stopped(dev, lhpf_txq_of(dev, out)))
			lhpf_set_add(&q->stopped, out);
	}
	q->any_stopped = lhpf_set_any(&q->stopped);
	lhpf_sched_stop(q->sw->sched, &q->stopped, now);
}

/*
 * A qdisc is not told when a TX queue stops, so it asks about the output that was
 * chosen, and about all only if one is stopped. The set then grows with each try.
 * Returns whether a VOQ is chosen, with the number of its output's queue in @txq.
 */
static bool lhpf_choose(struct Qdisc *sch, struct lhpf_sched *s, s64 now, unsigned int *txq)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (unlikely(q->any_stopped))
		lhpf_poll_outputs(sch, NULL, now);
	while ((q->choice = lhpf_sched_next(s, now))) {
		*txq = lhpf_txq_of(qdisc_dev(sch), q->choice->pair.out);
		if (likely(!lhpf_txq_stopped(qdisc_dev(sch), *txq)))
			return true;
		lhpf_poll_outputs(sch, q->choice, now);
	}
	return false;
}

/*
 * A timer costs more than a packet. So while only standing queues wait, it comes a
 * piece's time after the last packet, as far as the ports make that lateness up.
 */
static void lhpf_arm_timer(struct Qdisc *sch, const struct lhpf_sched *s)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	s64 wish = q->sparse ? 0 : q->sent_at + (s64)q->opt.piece * NSEC_PER_USEC;
	s64 wake_time = lhpf_sched_wake_time(s, wish);

	/* A TX queue that restarts runs the qdisc, and needs no timer. */
	if (wake_time == LHPF_NEVER)
		return;
	qdisc_qstats_overlimit(sch);
	qdisc_watchdog_schedule_ns(&q->watchdog, wake_time);
}

/*
 * The flows' quantum follows the chosen VOQ's mean packet, so that long packets need few
 * rounds. One of many short packets would empty a flow, and CoDel would see no queue stand.
 */
static s32 lhpf_flow_quantum(const struct lhpf_qdisc *q)
{
	const struct lhpf_voq *voq = lhpf_voq(q->sw->backlog, q->choice->pair);

	return min_t(u32, voq->bytes / voq->packets, q->choice->piece);
}

/* Takes a packet from @queue, the VOQ that the scheduler has chosen. */
static struct sk_buff *lhpf_pop_chosen(struct Qdisc *sch, struct lhpf_queue *queue, s64 now)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_flows *flows = q->sw->flows;
	struct lhpf_flow *flow;
	struct sk_buff *skb;

	if (q->choice->reason == LHPF_BY_SPARSE_FLOW) {
		flow = lhpf_flow_at(q->sw, q->choice->flow);
	} else {
		flow = lhpf_flow_next(flows, queue, lhpf_flow_quantum(q));
		q->sent_at = now;
	}
	skb = lhpf_aqm_pop(sch, queue, flow, now);
	if (q->packets)
		lhpf_flow_charge(flows, queue, flow, qdisc_pkt_len(skb));
	return skb;
}

static void lhpf_count_sent(struct Qdisc *sch, struct lhpf_queue *queue, const struct sk_buff *skb,
			    u64 delay_ns)
{
	u32 segs = skb_is_gso(skb) ? skb_shinfo(skb)->gso_segs ?: 1 : 1;
	u32 delay = min_t(u64, delay_ns >> CODEL_SHIFT, U32_MAX), len = qdisc_pkt_len(skb);

	_bstats_update(&sch->bstats, len, segs);
	lhpf_add_u64(&queue->bytes, len);
	lhpf_add_u64(&queue->packets, segs);
	lhpf_add_u64(&queue->delay_sum, (u64)delay * segs);
	if (unlikely(delay > queue->delay_max))
		WRITE_ONCE(queue->delay_max, delay);
}

static noinline u64 lhpf_matchings(const struct lhpf_sched *s)
{
	struct lhpf_sched_stats stats;

	lhpf_sched_stats(s, &stats);
	return stats.counters.matchings;
}

/* Takes the next packet out of a qdisc that has some, or sets the timer. */
noinline struct sk_buff *lhpf_send_next(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_sched *s = q->sw->sched;
	u64 matchings = trace_lhpf_slot_enabled() ? lhpf_matchings(s) : U64_MAX, delay;
	s64 now = ktime_get_ns();
	struct lhpf_queue *queue;
	struct sk_buff *skb;
	unsigned int txq;

	if (!lhpf_choose(sch, s, now, &txq)) {
		lhpf_arm_timer(sch, s);
		return NULL;
	}
	if (unlikely(matchings != U64_MAX) && lhpf_matchings(s) != matchings)
		trace_lhpf_slot(sch, s);

	queue = lhpf_queue(q->sw, q->choice->pair);
	skb = lhpf_pop_chosen(sch, queue, now);
	if (unlikely(q->wasted)) {
		lhpf_sched_wasted(s, q->wasted);
		q->wasted = 0;
	}
	lhpf_sched_sent(s, qdisc_pkt_len(skb));

	delay = now - lhpf_cb(skb)->arrival;
	lhpf_count_sent(sch, queue, skb, delay);
	trace_lhpf_send(sch, s, q->choice, qdisc_pkt_len(skb), delay);
	lhpf_check_data_path(sch);
	if (q->napi)
		return skb;

	skb_set_queue_mapping(skb, txq);
	/*
	 * The core now asks for more, to make a batch. If the driver stopped its
	 * queue halfway through, the core would park the rest and serve no queue
	 * until that one woke. NULL ends the batch, and the core carries on.
	 */
	q->end_batch = q->opt.outputs > 1 && qdisc_dev(sch)->real_num_tx_queues > 1;
	return skb;
}

/* A link takes the packets itself; see direct.c. */
static noinline struct sk_buff *lhpf_wake_link(struct lhpf_qdisc *q)
{
	napi_schedule(q->napi);
	return NULL;
}

struct sk_buff *lhpf_dequeue(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (q->end_batch) {
		q->end_batch = false;
		return NULL;
	}
	return unlikely(q->napi) ? lhpf_wake_link(q) : lhpf_next_packet(sch);
}

void lhpf_reset(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct sk_buff *to_free = NULL;

	if (!q->sw)
		return;

	qdisc_watchdog_cancel(&q->watchdog);
	q->end_batch = false;
	q->handing_back = false;
	if (q->parked) {
		/* It counts as sent here, so it is the link that loses it. */
		DEV_STATS_INC(qdisc_dev(sch), tx_dropped);
		lhpf_set_drop_reason(q->parked, LHPF_DROP_RESET);
		__qdisc_drop(q->parked, &to_free);
		q->parked = NULL;
	}
	while (q->packets)
		lhpf_aqm_reset(lhpf_drop_fattest(sch, LHPF_DROP_RESET, &to_free));
	lhpf_free_dropped(sch, to_free);
	lhpf_sched_restart(q->sw->sched, ktime_get_ns());
	lhpf_check(sch);
}
