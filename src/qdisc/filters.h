/* SPDX-License-Identifier: GPL-2.0 */
/* Running tc's filters on a packet. */
#ifndef LHPF_QDISC_FILTERS_H
#define LHPF_QDISC_FILTERS_H

#include "types.h"

/* What classifying a packet comes to. */
enum lhpf_verdict {
	LHPF_QUEUE_IT,
	LHPF_FILTER_DROPPED,
	LHPF_FILTER_STOLE,
	LHPF_FILTER_CONSUMED,	/* the packet is no longer ours to free */
};

enum lhpf_verdict lhpf_run_filters(struct Qdisc *sch, struct sk_buff *skb,
				   const struct tcf_proto *filters, u32 *classid);
enum lhpf_verdict lhpf_filter_inside_nat(struct Qdisc *sch, struct sk_buff *skb,
					 const struct tcf_proto *filters, bool dst, u32 *classid);

#endif /* LHPF_QDISC_FILTERS_H */
