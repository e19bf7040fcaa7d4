// SPDX-License-Identifier: GPL-2.0
/*
 * lhpf: a virtual crossbar, scheduled heaviest port first
 *
 * A device's TX queues are the outputs of a crossbar whose inputs are virtual.
 * There is a virtual output queue, or VOQ, for each input and output pair.
 * In each slot a policy matches inputs to outputs, serving the most
 * congested ports first: Gupta, Sanghavi and Shroff, "Node Weighted
 * Scheduling". That carries any admissible load, and drains any backlog in the
 * least possible time.
 *
 * enqueue:
 *	pick the VOQ (qdisc/classify.h), and split a GSO packet
 *	append to its flow's queue there (qdisc/flows.h), and add to the two
 *	ports' weights (qdisc/queue.h)
 *	while over a limit, drop from the fattest flow
 *
 * dequeue:
 *	ask the scheduler for a VOQ (lhpf/sched.h): one with a packet for the
 *	express lane, or behind its floor, or else the next of a matching
 *	if there is none, set the timer for the next slot
 *	take a packet from the VOQ's next flow through CoDel (qdisc/aqm.h), and
 *	charge both its ports
 *
 * include/lhpf/ knows nothing of skbs, and also builds in user space.
 */

#include <linux/module.h>

#include "qdisc/types.h"

#define CREATE_TRACE_POINTS
#include "qdisc/trace.h"
#undef CREATE_TRACE_POINTS

#include "qdisc/aqm.h"
#include "qdisc/check.h"
#include "qdisc/classes.h"
#include "qdisc/classify.h"
#include "qdisc/commit.h"
#include "qdisc/queue.h"
#include "qdisc/sizes.h"
#include "qdisc/stats.h"

static int lhpf_refuse(struct Qdisc *sch, struct lhpf_pair pair,
		       struct sk_buff *skb, enum lhpf_drop_cause cause,
		       struct sk_buff **to_free)
{
	lhpf_count_drop(sch, &pair, skb, cause);
	__qdisc_drop(skb, to_free);
	return NET_XMIT_DROP;
}

static __always_inline int lhpf_enqueue_one(struct Qdisc *sch, struct lhpf_pair pair,
					    struct sk_buff *skb, s64 now,
					    struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	u32 flow;

	if (unlikely(qdisc_pkt_len(skb) > LHPF_MAX_PACKET))
		return lhpf_refuse(sch, pair, skb, LHPF_DROP_OVERSIZE, to_free);
	/* It would empty every VOQ, and still not fit. */
	if (unlikely(lhpf_memory_of(skb) > q->opt.memory_limit))
		return lhpf_refuse(sch, pair, skb, LHPF_DROP_MEMORY, to_free);
	/* A busy port must weigh something. */
	if (unlikely(!qdisc_pkt_len(skb)))
		qdisc_skb_cb(skb)->pkt_len = 1;
	/* See lhpf_orphan_all(). */
	if (unlikely(q->opt.hold))
		skb_orphan(skb);

	flow = lhpf_push(sch, pair, skb, now);
	if (unlikely(lhpf_over_limits(q)) &&
	    lhpf_enforce_limits(sch, lhpf_flow_at(q->fabric, flow), to_free))
		return NET_XMIT_CN;
	return NET_XMIT_SUCCESS;
}

static noinline int lhpf_enqueue_segments(struct Qdisc *sch, struct lhpf_pair pair,
					  struct sk_buff *skb, s64 now,
					  struct sk_buff **to_free)
{
	const struct qdisc_size_table *stab = rcu_dereference_bh(sch->stab);
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct sk_buff *segs, *seg, *next;
	bool stray = lhpf_cb(skb)->stray;
	int ret = NET_XMIT_SUCCESS;

	/* The segments inherit it. */
	if (q->fabric->flows->in_force)
		skb_get_hash(skb);
	segs = skb_gso_segment(skb, netif_skb_features(skb) & ~NETIF_F_GSO_MASK);
	if (IS_ERR_OR_NULL(segs))
		return lhpf_refuse(sch, pair, skb, LHPF_DROP_GSO, to_free);

	q->gso_splits++;
	skb_list_walk_safe(segs, seg, next) {
		skb_mark_not_on_list(seg);
		lhpf_segment_init_cb(seg);
		lhpf_cb(seg)->stray = stray;
		if (stab)
			qdisc_skb_cb(seg)->pkt_len = lhpf_stab_len(stab, seg->len);
		q->gso_segments++;
		/* Other segments may be queued, so this is never a drop. */
		if (lhpf_enqueue_one(sch, pair, seg, now, to_free))
			ret = NET_XMIT_CN;
	}
	consume_skb(skb);
	return ret;
}

/* A GSO packet that stays whole costs what its segments would. */
static void lhpf_size_gso(const struct Qdisc *sch, struct sk_buff *skb)
{
	const struct qdisc_size_table *stab = rcu_dereference_bh(sch->stab);

	if (stab)
		qdisc_skb_cb(skb)->pkt_len = lhpf_stab_gso_len(stab, skb);
}

/* Ends the enqueue of a packet that a filter did not let through. */
static int lhpf_filtered(struct Qdisc *sch, struct sk_buff *skb,
			 enum lhpf_verdict verdict, struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (verdict != LHPF_FILTER_CONSUMED)
		__qdisc_drop(skb, to_free);
	if (verdict == LHPF_FILTER_DROPPED) {
		lhpf_count_drop(sch, NULL, skb, LHPF_DROP_FILTER);
		return NET_XMIT_SUCCESS | __NET_XMIT_BYPASS;
	}
	q->stolen++;
	return NET_XMIT_SUCCESS | __NET_XMIT_STOLEN;
}

static int lhpf_enqueue(struct sk_buff *skb, struct Qdisc *sch,
			struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	enum lhpf_verdict verdict;
	struct lhpf_pair pair;
	s64 now;
	int ret;

	verdict = lhpf_classify(sch, skb, &pair);
	if (unlikely(verdict != LHPF_QUEUE_IT))
		return lhpf_filtered(sch, skb, verdict, to_free);

	/* A qdisc is not told when the MTU changes. */
	if (unlikely(READ_ONCE(qdisc_dev(sch)->mtu) != q->dev_mtu))
		lhpf_apply_options(sch);

	now = ktime_get_ns();
	if (skb_is_gso(skb) && q->opt.split_gso) {
		ret = lhpf_enqueue_segments(sch, pair, skb, now, to_free);
	} else {
		if (skb_is_gso(skb))
			lhpf_size_gso(sch, skb);
		ret = lhpf_enqueue_one(sch, pair, skb, now, to_free);
	}
	lhpf_check_data_path(sch);
	return ret;
}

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

static int lhpf_change(struct Qdisc *sch, struct nlattr *nest,
		       struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_options opt = q->opt;

	return lhpf_parse_options(sch, &opt, nest, extack) ?:
	       lhpf_commit(sch, &opt, extack);
}

static int lhpf_init(struct Qdisc *sch, struct nlattr *nest,
		     struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_options opt = lhpf_defaults;
	int err;

	qdisc_watchdog_init(&q->watchdog, sch);
	lhpf_aqm_init(q);
	sch->flags |= LHPF_QDISC_FLAGS;
	get_random_bytes(q->chain_key, sizeof(q->chain_key));
	get_random_bytes(&q->share_key, sizeof(q->share_key));

	if (sch->parent != TC_H_ROOT) {
		NL_SET_ERR_MSG(extack,
			       "lhpf: it drives all of a device's TX queues, and cannot be a child; attach it at root");
		return -EOPNOTSUPP;
	}

	opt.outputs = clamp_t(u32, qdisc_dev(sch)->real_num_tx_queues, 1,
			      TC_LHPF_MAX_PORTS);
	opt.inputs = opt.outputs;
	if (nest) {
		err = lhpf_parse_options(sch, &opt, nest, extack);
		if (err)
			return err;
	}

	return tcf_block_get(&q->block, &q->filter_list, sch, extack) ?:
	       lhpf_commit(sch, &opt, extack);
}

static void lhpf_destroy(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	qdisc_watchdog_cancel(&q->watchdog);
	tcf_block_put(q->block);
	if (q->fabric)
		vfree(q->fabric->flows);
	vfree(q->fabric);
	q->fabric = NULL;
}

static int lhpf_dump(struct Qdisc *sch, struct sk_buff *skb)
{
	struct nlattr *nest = nla_nest_start_noflag(skb, TCA_OPTIONS);
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (!nest || lhpf_put_options(skb, &q->opt))
		return -EMSGSIZE;
	return nla_nest_end(skb, nest);
}

static struct Qdisc_ops lhpf_qdisc_ops __read_mostly = {
	.cl_ops		= &lhpf_class_ops,
	.id		= "lhpf",
	.priv_size	= sizeof(struct lhpf_qdisc),
	.enqueue	= lhpf_enqueue,
	.dequeue	= lhpf_dequeue,
	.peek		= qdisc_peek_dequeued,
	.init		= lhpf_init,
	.reset		= lhpf_reset,
	.destroy	= lhpf_destroy,
	.change		= lhpf_change,
	.dump		= lhpf_dump,
	.dump_stats	= lhpf_dump_stats,
	.owner		= THIS_MODULE,
};
MODULE_ALIAS_NET_SCH("lhpf");

static int __init lhpf_module_init(void)
{
	return register_qdisc(&lhpf_qdisc_ops);
}

static void __exit lhpf_module_exit(void)
{
	unregister_qdisc(&lhpf_qdisc_ops);
}

module_init(lhpf_module_init);
module_exit(lhpf_module_exit);

MODULE_DESCRIPTION("Virtual crossbar qdisc with node-weighted scheduling");
MODULE_LICENSE("GPL");
MODULE_VERSION(LHPF_VERSION);
