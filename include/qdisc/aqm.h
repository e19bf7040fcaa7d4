/* SPDX-License-Identifier: GPL-2.0 */
/* CoDel on each VOQ. */
#ifndef LHPF_AQM_H
#define LHPF_AQM_H

#include <net/codel.h>
#include <net/codel_impl.h>

#include "queue.h"

static u32 lhpf_codel_len(const struct sk_buff *skb)
{
	return qdisc_pkt_len(skb);
}

static codel_time_t lhpf_codel_arrival(const struct sk_buff *skb)
{
	return lhpf_cb(skb)->arrival >> CODEL_SHIFT;
}

static void lhpf_codel_drop(struct sk_buff *skb, void *ctx)
{
	struct Qdisc *sch = ctx;
	struct lhpf_qdisc *q = qdisc_priv(sch);

	lhpf_count_drop(sch, &q->fabric->sched.pair, skb, LHPF_DROP_AQM);
	kfree_skb_reason(skb, SKB_DROP_REASON_QDISC_DROP);
}

/* CoDel sees the VOQ's own backlog, and so never drops its last packet. */
static struct sk_buff *lhpf_codel_pop(struct codel_vars *vars, void *ctx)
{
	struct Qdisc *sch = ctx;
	struct lhpf_qdisc *q = qdisc_priv(sch);

	return lhpf_pop(sch, q->fabric->sched.pair);
}

static void lhpf_aqm_init(struct lhpf_qdisc *q)
{
	codel_params_init(&q->codel_params);
	codel_stats_init(&q->codel_stats);
}

static void lhpf_aqm_configure(struct lhpf_qdisc *q, u32 mtu)
{
	struct codel_params *params = &q->codel_params;

	params->target = ((u64)q->opt.target * NSEC_PER_USEC) >> CODEL_SHIFT;
	params->interval = ((u64)q->opt.interval * NSEC_PER_USEC) >> CODEL_SHIFT;
	params->ecn = q->opt.ecn;
	params->mtu = mtu;
}

/*
 * Whether a VOQ that is above the target is only waiting for CoDel's next
 * deadline, as it is for nearly every packet of a standing queue.
 */
static bool lhpf_codel_waits(const struct lhpf_queue *queue, u32 bytes, u32 mtu,
			     s64 now)
{
	const struct codel_vars *vars = &queue->codel;
	codel_time_t due = vars->dropping ? vars->drop_next : vars->first_above_time;

	return vars->first_above_time &&
	       codel_time_before((codel_time_t)(now >> CODEL_SHIFT), due) &&
	       bytes - qdisc_pkt_len(lhpf_fifo_first(queue)) > mtu;
}

/* Takes the packet to send from the VOQ that the scheduler chose. */
static struct sk_buff *lhpf_aqm_pop(struct Qdisc *sch, struct lhpf_queue *queue,
				    s64 now)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_sched *s = &q->fabric->sched;
	struct lhpf_voq *voq = lhpf_voq(&s->graph, s->pair);
	struct sk_buff *skb;

	/*
	 * Below the target CoDel would only leave its dropping state, after
	 * reading the clock again. A held packet's wait is not congestion.
	 */
	if (!q->opt.aqm || voq->head_time <= q->released_at ||
	    (now - voq->head_time) >> CODEL_SHIFT < q->codel_params.target) {
		queue->codel.first_above_time = 0;
		queue->codel.dropping = false;
		return lhpf_pop(sch, s->pair);
	}
	if (lhpf_codel_waits(queue, voq->bytes, q->codel_params.mtu, now))
		return lhpf_pop(sch, s->pair);

	q->codel_stats.ecn_mark = 0;
	skb = codel_dequeue(sch, &voq->bytes, &q->codel_params, &queue->codel,
			    &q->codel_stats, lhpf_codel_len, lhpf_codel_arrival,
			    lhpf_codel_drop, lhpf_codel_pop);
	q->ecn_marks += q->codel_stats.ecn_mark;
	return skb;
}

static void lhpf_aqm_reset(struct lhpf_queue *queue)
{
	codel_vars_init(&queue->codel);
}

#endif /* LHPF_AQM_H */
