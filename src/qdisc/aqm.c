// SPDX-License-Identifier: GPL-2.0
/* CoDel on each flow. */
#include "aqm.h"
#include "drop.h"
#include "flows.h"

#include <net/codel_impl.h>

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

	/* Only one is charged for each that is sent, or a flood would hold the port for long. */
	if (lhpf_cb(skb)->flags & LHPF_CB_CROSSED)
		q->wasted = qdisc_pkt_len(skb);
	lhpf_count_drop(sch, lhpf_minor(q->choice->pair), skb, LHPF_DROP_AQM);
	lhpf_dequeue_drop(sch, skb);
}

/* CoDel sees the flow's own backlog, and so never drops its last packet. */
static struct sk_buff *lhpf_codel_pop(struct codel_vars *vars, void *ctx)
{
	struct Qdisc *sch = ctx;
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_pair pair = q->choice->pair;

	return lhpf_pop(sch, pair, lhpf_queue(q->sw, pair),
			container_of(vars, struct lhpf_flow, codel));
}

void lhpf_aqm_init(struct lhpf_qdisc *q)
{
	codel_params_init(&q->codel_params);
	codel_stats_init(&q->codel_stats);
}

void lhpf_aqm_configure(struct lhpf_qdisc *q, u32 mtu)
{
	struct codel_params *params = &q->codel_params;

	params->target = ((u64)q->opt.target * NSEC_PER_USEC) >> CODEL_SHIFT;
	params->interval = ((u64)q->opt.interval * NSEC_PER_USEC) >> CODEL_SHIFT;
	params->ecn = q->opt.ecn;
	params->mtu = mtu;
}

/*
 * Whether a flow that is above the target is only waiting for CoDel's next
 * deadline, as it is for nearly every packet of a standing queue.
 */
static bool lhpf_codel_waits(const struct codel_vars *vars, s64 now)
{
	codel_time_t due = vars->dropping ? vars->drop_next : vars->first_above_time;

	return vars->first_above_time &&
	       codel_time_before((codel_time_t)(now >> CODEL_SHIFT), due);
}

static noinline struct sk_buff *lhpf_codel_dequeue(struct Qdisc *sch, struct lhpf_flow *flow)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct sk_buff *skb;

	q->codel_stats.ecn_mark = 0;
	skb = codel_dequeue(sch, &flow->bytes, &q->codel_params, &flow->codel,
			    &q->codel_stats, lhpf_codel_len, lhpf_codel_arrival,
			    lhpf_codel_drop, lhpf_codel_pop);
	lhpf_add_u64(&q->ecn_marks, q->codel_stats.ecn_mark);
	return skb;
}

/* Takes the packet to send from a flow of @queue, which the scheduler chose. */
struct sk_buff *lhpf_aqm_pop(struct Qdisc *sch, struct lhpf_queue *queue, struct lhpf_flow *flow,
			     s64 now)
{
	const struct sk_buff *head = flow->tail->next;
	struct lhpf_qdisc *q = qdisc_priv(sch);
	s64 arrival = lhpf_cb(head)->arrival;

	/*
	 * Below the target, or with only a packet behind this one, CoDel would
	 * just leave its dropping state, after reading the clock again. A held
	 * packet's wait is not congestion.
	 */
	if ((now - arrival) >> CODEL_SHIFT < q->codel_params.target ||
	    flow->bytes - qdisc_pkt_len(head) <= q->codel_params.mtu ||
	    !q->opt.aqm || arrival <= q->released_at) {
		flow->codel.first_above_time = 0;
		flow->codel.dropping = false;
	} else if (!lhpf_codel_waits(&flow->codel, now)) {
		return lhpf_codel_dequeue(sch, flow);
	}
	return lhpf_pop(sch, q->choice->pair, queue, flow);
}

void lhpf_aqm_reset(struct lhpf_flow *flow)
{
	codel_vars_init(&flow->codel);
}
