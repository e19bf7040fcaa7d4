// SPDX-License-Identifier: GPL-2.0
/* A packet's way in: from its classification to its flow's queue. */
#include "charge.h"
#include "check.h"
#include "classify.h"
#include "commit.h"
#include "drop.h"
#include "enqueue.h"
#include "flows.h"
#include "pieces.h"
#include "sizes.h"

#define LHPF_PIECES_IN_MEMORY	8

static int lhpf_refuse(struct Qdisc *sch, struct lhpf_pair pair, struct sk_buff *skb,
		       enum lhpf_drop_cause cause, struct sk_buff **to_free)
{
	lhpf_count_drop(sch, lhpf_minor(pair), skb, cause);
	__qdisc_drop(skb, to_free);
	return NET_XMIT_DROP;
}

static __always_inline int lhpf_enqueue_one(struct Qdisc *sch, struct lhpf_pair pair,
					    struct sk_buff *skb, s64 now, struct sk_buff **to_free)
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
	    lhpf_enforce_limits(sch, lhpf_flow_at(q->sw, flow), to_free))
		return NET_XMIT_CN;
	return NET_XMIT_SUCCESS;
}

/* Queues what a GSO packet has been cut into. */
static int lhpf_enqueue_list(struct Qdisc *sch, struct lhpf_pair pair, struct sk_buff *list,
			     bool discount, s64 now, struct sk_buff **to_free)
{
	const struct qdisc_size_table *stab = rcu_dereference_bh(sch->stab);
	struct lhpf_qdisc *q = qdisc_priv(sch);
	int ret = NET_XMIT_SUCCESS;
	struct sk_buff *skb, *next;

	lhpf_add_u64(&q->gso_splits, 1);
	skb_list_walk_safe(list, skb, next) {
		skb_mark_not_on_list(skb);
		lhpf_init_cb(skb);
		/* XPS may move the flow only before the first. UDP leaves the flag on all. */
		if (skb != list)
			skb->ooo_okay = 0;
		if (discount)
			lhpf_cb(skb)->flags |= lhpf_piece_charge(skb, !next);
		qdisc_skb_cb(skb)->pkt_len = skb_is_gso(skb) ?
					     lhpf_gso_len(stab, skb, lhpf_gso_headers(skb)) :
					     lhpf_frame_len(stab, skb->len);
		lhpf_add_u64(&q->gso_segments, 1);
		/* Others of the list may be queued, so this is never a drop. */
		if (lhpf_enqueue_one(sch, pair, skb, now, to_free))
			ret = NET_XMIT_CN;
	}
	return ret;
}

/* A GSO packet stays whole unless it would hold a port for longer than a piece. */
static noinline int lhpf_enqueue_gso(struct Qdisc *sch, struct lhpf_pair pair, struct sk_buff *skb,
				     s64 now, struct sk_buff **to_free)
{
	const struct qdisc_size_table *stab = rcu_dereference_bh(sch->stab);
	struct lhpf_qdisc *q = qdisc_priv(sch);
	u32 most, piece, len, headers = lhpf_gso_headers(skb);
	const struct lhpf_sched *s = q->sw->sched;
	struct sk_buff *list;
	bool discount;

	if (headers)
		qdisc_skb_cb(skb)->pkt_len = lhpf_gso_len(stab, skb, headers);
	/* A small memory_limit must still hold a queue. */
	most = q->opt.memory_limit / LHPF_PIECES_IN_MEMORY;
	piece = min(lhpf_sched_piece(s, pair), most);
	len = qdisc_pkt_len(skb);
	if (!q->opt.split_gso || len <= piece || lhpf_must_stay_whole(skb) ||
	    (len <= most && lhpf_sched_covers(s, pair, len, now)))
		return lhpf_enqueue_one(sch, pair, skb, now, to_free);

	/*
	 * Without CoDel, only its socket keeps a local sender's queue short. A frag list's
	 * first packet keeps whatever owner it had, which need not be a sender.
	 */
	discount = q->opt.aqm && !q->opt.hold && !(skb_shinfo(skb)->gso_type & SKB_GSO_FRAGLIST);
	list = lhpf_cut(skb, lhpf_piece_segments(stab, skb, headers, piece));
	if (IS_ERR_OR_NULL(list))
		return lhpf_refuse(sch, pair, skb, LHPF_DROP_GSO, to_free);
	lhpf_pass_timestamp(skb, list);
	consume_skb(skb);
	return lhpf_enqueue_list(sch, pair, list, discount, now, to_free);
}

/* Ends the enqueue of a packet that a filter did not let through. */
static int lhpf_filtered(struct Qdisc *sch, struct sk_buff *skb, enum lhpf_verdict verdict,
			 struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (verdict != LHPF_FILTER_CONSUMED)
		__qdisc_drop(skb, to_free);
	if (verdict == LHPF_FILTER_DROPPED) {
		lhpf_count_drop(sch, 0, skb, LHPF_DROP_FILTER);
		return NET_XMIT_SUCCESS | __NET_XMIT_BYPASS;
	}
	lhpf_add_u64(&q->stolen, 1);
	return NET_XMIT_SUCCESS | __NET_XMIT_STOLEN;
}

static __always_inline int __lhpf_enqueue(struct sk_buff *skb, struct Qdisc *sch, bool crossed,
					  struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_class class = lhpf_classify(sch, skb);
	s64 now;
	int ret;

	if (unlikely(class.verdict != LHPF_QUEUE_IT))
		return lhpf_filtered(sch, skb, class.verdict, to_free);
	if (crossed)
		lhpf_cb(skb)->flags |= LHPF_CB_CROSSED;

	/* A qdisc is not told when the MTU changes. */
	if (unlikely(READ_ONCE(qdisc_dev(sch)->mtu) != q->dev_mtu))
		lhpf_apply_options(sch);

	now = ktime_get_ns();
	if (skb_is_gso(skb))
		ret = lhpf_enqueue_gso(sch, class.pair, skb, now, to_free);
	else
		ret = lhpf_enqueue_one(sch, class.pair, skb, now, to_free);
	lhpf_check_data_path(sch);
	return ret;
}

/* For a packet that a link has taken from a member; see lhpf_direct_enqueue(). */
int lhpf_enqueue_taken(struct sk_buff *skb, struct Qdisc *sch, bool crossed,
		       struct sk_buff **to_free)
{
	return __lhpf_enqueue(skb, sch, crossed, to_free);
}

int lhpf_enqueue(struct sk_buff *skb, struct Qdisc *sch, struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	/*
	 * What is sent to a link itself has no member to go back to. No filter may see it: one
	 * that sent it to a member would come back for the lock that the core now holds.
	 */
	if (unlikely(q->napi)) {
		DEV_STATS_INC(qdisc_dev(sch), tx_dropped);
		__qdisc_drop(skb, to_free);
		return NET_XMIT_DROP;
	}
	return __lhpf_enqueue(skb, sch, false, to_free);
}
