/* SPDX-License-Identifier: GPL-2.0 */
/* Dropping packets. */
#ifndef LHPF_QDISC_DROP_H
#define LHPF_QDISC_DROP_H

#include "types.h"

void lhpf_count_drop(struct Qdisc *sch, const struct lhpf_pair *pair, const struct sk_buff *skb,
		     enum lhpf_drop_cause cause);
struct lhpf_flow *lhpf_drop_fattest(struct Qdisc *sch, enum lhpf_drop_cause cause,
				    struct sk_buff **to_free);
bool lhpf_enforce_limits(struct Qdisc *sch, const struct lhpf_flow *flow, struct sk_buff **to_free);

static inline bool lhpf_over_limits(const struct lhpf_qdisc *q)
{
	return q->packets > q->opt.limit || q->memory > q->opt.memory_limit;
}

#endif /* LHPF_QDISC_DROP_H */
