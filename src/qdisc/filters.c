// SPDX-License-Identifier: GPL-2.0
/* Running tc's filters on a packet. */
#include "filters.h"
#include "headers.h"

enum lhpf_verdict lhpf_run_filters(struct Qdisc *sch, struct sk_buff *skb,
				   const struct tcf_proto *filters, u32 *classid)
{
	int verdict, link_header = skb_mac_offset(skb);
	struct tcf_result res = {};

	/* Filters expect it at the data. A tunnel leaves its outer headers before that. */
	skb_reset_mac_header(skb);
	verdict = tcf_classify_qdisc(skb, filters, &res, false);
	if (IS_ENABLED(CONFIG_NET_CLS_ACT)) {
		switch (verdict) {
		case TC_ACT_STOLEN:
		case TC_ACT_QUEUED:
		case TC_ACT_TRAP:
			return LHPF_FILTER_STOLE;
		case TC_ACT_CONSUMED:
			return LHPF_FILTER_CONSUMED;
		case TC_ACT_SHOT:
			return LHPF_FILTER_DROPPED;
		}
	}

	if (unlikely(link_header < 0) && skb_headroom(skb) >= -link_header)
		skb_set_mac_header(skb, link_header);
	if (verdict >= 0 && (!TC_H_MAJ(res.classid) || TC_H_MAJ(res.classid) == sch->handle))
		*classid = res.classid;
	return LHPF_QUEUE_IT;
}

/* Shows filters the address on the inner side of NAT, which no filter can look up. */
enum lhpf_verdict lhpf_filter_inside_nat(struct Qdisc *sch, struct sk_buff *skb,
					 const struct tcf_proto *filters, bool dst, u32 *classid)
{
	struct lhpf_address outer = {}, inner;
	enum lhpf_verdict verdict;

	lhpf_ip_address(skb, dst, false, &outer);
	inner = outer;
	if (inner.len)
		lhpf_undo_nat(skb, dst, &inner);
	if (lhpf_same_address(&inner, &outer) || !lhpf_put_address(skb, dst, &inner))
		return lhpf_run_filters(sch, skb, filters, classid);

	verdict = lhpf_run_filters(sch, skb, filters, classid);
	if (verdict == LHPF_QUEUE_IT && !lhpf_put_address(skb, dst, &outer))
		return LHPF_FILTER_DROPPED;
	return verdict;
}
