/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's way in: from its classification to its flow's queue. */
#ifndef LHPF_ENQUEUE_H
#define LHPF_ENQUEUE_H

#include "check.h"
#include "classify.h"
#include "options.h"
#include "sizes.h"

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

#endif /* LHPF_ENQUEUE_H */
