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

#include "drops.h"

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

/* A segment's cb is its GSO packet's, with segmentation's scratch in part. */
static inline void lhpf_segment_init_cb(struct sk_buff *seg)
{
	qdisc_skb_cb(seg)->pkt_len = seg->len;
#ifdef LHPF_HAVE_PKT_SEGS
	qdisc_skb_cb(seg)->pkt_segs = skb_is_gso(seg) ? skb_shinfo(seg)->gso_segs : 1;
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
static inline void lhpf_set_drop_reason(const struct sk_buff *skb,
					enum lhpf_drop_cause cause)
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

/* Frees a list of packets that were dropped outside enqueue and dequeue. */
static inline void lhpf_free_dropped(struct Qdisc *sch, struct sk_buff *list,
				     enum lhpf_drop_cause cause)
{
#ifdef LHPF_HAVE_QDISC_REASONS
	tcf_kfree_skb_list(list, sch, sch->dev_queue, qdisc_dev(sch));
#else
	kfree_skb_list_reason(list, lhpf_drop_reason(cause));
#endif
}

#endif /* LHPF_COMPAT_H */
