/* SPDX-License-Identifier: GPL-2.0 */
/* All that differs between kernels. Kbuild probes for each LHPF_HAVE_*. */
#ifndef LHPF_COMPAT_H
#define LHPF_COMPAT_H

#include <linux/netdevice.h>
#include <net/netlink.h>
#include <net/pkt_cls.h>
#include <net/pkt_sched.h>

#ifdef LHPF_HAVE_GSO_H
#include <net/gso.h>
#endif

#include "causes.h"

/* Kernels without this load a qdisc's module by its file name. */
#ifndef MODULE_ALIAS_NET_SCH
#define MODULE_ALIAS_NET_SCH(id) MODULE_ALIAS("net-sch-" id)
#endif

#ifdef LHPF_HAVE_CONST_RANGE
#define __lhpf_range_const const
#else
#define __lhpf_range_const
#endif

#ifndef LHPF_HAVE_CLASSIFY_QDISC
static inline int tcf_classify_qdisc(struct sk_buff *skb,
				     const struct tcf_proto *tp,
				     struct tcf_result *res, bool compat_mode)
{
	int verdict = tcf_classify(skb, NULL, tp, res, compat_mode);

	/* A qdisc cannot finish a BPF redirect. */
	return verdict == TC_ACT_REDIRECT ? TC_ACT_SHOT : verdict;
}
#endif

/* Does for a piece, or a link's packet, what the core does before it enqueues one. */
static inline void lhpf_init_cb(struct sk_buff *skb)
{
	qdisc_skb_cb(skb)->pkt_len = skb->len;
#ifdef LHPF_HAVE_PKT_SEGS
	qdisc_skb_cb(skb)->pkt_segs = skb_is_gso(skb) ? skb_shinfo(skb)->gso_segs : 1;
#endif
#ifdef LHPF_HAVE_DROP_REASON
	tcf_set_drop_reason(skb, SKB_DROP_REASON_QDISC_DROP);
#endif
}

/* By this the core refuses what a qdisc's filter sends to the same qdisc. */
static inline void lhpf_set_owner(struct Qdisc *sch, bool enqueuing)
{
#ifdef LHPF_HAVE_QDISC_OWNER
	WRITE_ONCE(sch->owner, enqueuing ? smp_processor_id() : -1);
#endif
}

#if defined(LHPF_HAVE_QDISC_REASONS)
/* Only a qdisc's own reasons reach the qdisc:qdisc_drop tracepoint. */
#define LHPF_REASON_OVERLIMIT	QDISC_DROP_OVERLIMIT
#define LHPF_REASON_CONGESTED	QDISC_DROP_CONGESTED
#define LHPF_REASON_GSO		QDISC_DROP_GENERIC
#define LHPF_REASON_OVERSIZE	QDISC_DROP_GENERIC
#define LHPF_REASON_RESET	QDISC_DROP_GENERIC
#else
#ifdef LHPF_HAVE_OVERLIMIT_REASON
#define LHPF_REASON_OVERLIMIT	SKB_DROP_REASON_QDISC_OVERLIMIT
#define LHPF_REASON_CONGESTED	SKB_DROP_REASON_QDISC_CONGESTED
#else
#define LHPF_REASON_OVERLIMIT	SKB_DROP_REASON_QDISC_DROP
#define LHPF_REASON_CONGESTED	SKB_DROP_REASON_QDISC_DROP
#endif
#define LHPF_REASON_GSO		SKB_DROP_REASON_SKB_GSO_SEG
#define LHPF_REASON_OVERSIZE	SKB_DROP_REASON_PKT_TOO_BIG
#ifdef LHPF_HAVE_PURGE_REASON
#define LHPF_REASON_RESET	SKB_DROP_REASON_QUEUE_PURGE
#else
#define LHPF_REASON_RESET	SKB_DROP_REASON_QDISC_DROP
#endif
#endif

static inline u32 lhpf_drop_reason(enum lhpf_drop_cause cause)
{
	switch (cause) {
	case LHPF_DROP_AQM:
		return LHPF_REASON_CONGESTED;
	case LHPF_DROP_GSO:
		return LHPF_REASON_GSO;
	case LHPF_DROP_OVERSIZE:
		return LHPF_REASON_OVERSIZE;
	case LHPF_DROP_RESET:
		return LHPF_REASON_RESET;
	default:
		return LHPF_REASON_OVERLIMIT;
	}
}

/* A packet that a filter drops keeps the reason that the classifier left. */
static inline void lhpf_set_drop_reason(const struct sk_buff *skb, enum lhpf_drop_cause cause)
{
#ifdef LHPF_HAVE_DROP_REASON
	if (cause != LHPF_DROP_FILTER)
		tcf_set_drop_reason(skb, lhpf_drop_reason(cause));
#endif
}

#ifdef TCQ_F_DEQUEUE_DROPS
#define LHPF_QDISC_FLAGS	TCQ_F_DEQUEUE_DROPS
#else
#define LHPF_QDISC_FLAGS	0
#endif

/* Frees a packet that CoDel dropped, after the lock is released if possible. */
static inline void lhpf_dequeue_drop(struct Qdisc *sch, struct sk_buff *skb)
{
#ifdef TCQ_F_DEQUEUE_DROPS
	qdisc_dequeue_drop(sch, skb, LHPF_REASON_CONGESTED);
#else
	kfree_skb_reason(skb, LHPF_REASON_CONGESTED);
#endif
}

/* Adds those to @to_free, after a dequeue that the core has not made. */
static inline void lhpf_collect_dropped(struct Qdisc *sch, struct sk_buff **to_free)
{
#ifdef TCQ_F_DEQUEUE_DROPS
	struct sk_buff *skb;

	while (unlikely(sch->to_free)) {
		skb = sch->to_free;
		sch->to_free = skb->next;
		__qdisc_drop(skb, to_free);
	}
#endif
}

/* Frees a list of dropped packets that the core will not. */
static inline void lhpf_free_dropped(struct Qdisc *sch, struct sk_buff *list)
{
#if defined(LHPF_HAVE_QDISC_REASONS)
	tcf_kfree_skb_list(list, sch, sch->dev_queue, qdisc_dev(sch));
#elif defined(LHPF_HAVE_DROP_REASON)
	if (list)
		kfree_skb_list_reason(list, tcf_get_drop_reason(list));
#else
	kfree_skb_list_reason(list, SKB_DROP_REASON_QDISC_DROP);
#endif
}

#endif /* LHPF_COMPAT_H */
