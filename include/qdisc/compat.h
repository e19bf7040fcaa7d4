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
	qdisc_skb_cb(seg)->pkt_segs = 1;
#endif
#ifdef LHPF_HAVE_DROP_REASON
	tcf_set_drop_reason(seg, SKB_DROP_REASON_QDISC_DROP);
#endif
}

#endif /* LHPF_COMPAT_H */
