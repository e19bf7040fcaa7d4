/* SPDX-License-Identifier: GPL-2.0 */
/* Dropping packets. */
#ifndef LHPF_QDISC_DROP_H
#define LHPF_QDISC_DROP_H

#include "types.h"

void lhpf_count_drop(struct Qdisc *sch, u32 minor, const struct sk_buff *skb,
		     enum lhpf_drop_cause cause);
struct lhpf_flow *lhpf_drop_fattest(struct Qdisc *sch, enum lhpf_drop_cause cause,
				    struct sk_buff **to_free);
bool lhpf_enforce_limits(struct Qdisc *sch, const struct lhpf_flow *flow, struct sk_buff **to_free);

static inline u32 lhpf_minor(struct lhpf_pair pair)
{
	return TC_LHPF_MINOR(pair.in + 1, pair.out + 1);
}

static inline bool lhpf_over_limits(const struct lhpf_qdisc *q)
{
	return q->packets > q->opt.limit || q->memory > q->opt.memory_limit;
}

#endif /* LHPF_QDISC_DROP_H */
