/* SPDX-License-Identifier: GPL-2.0 */
/* Which VOQ a packet belongs to. */
#ifndef LHPF_QDISC_CLASSIFY_H
#define LHPF_QDISC_CLASSIFY_H

#include "filters.h"

/* A packet's VOQ, if @verdict is LHPF_QUEUE_IT. It is returned in a register. */
struct lhpf_class {
	struct lhpf_pair pair;
	u16 verdict;
};

struct lhpf_class lhpf_classify(struct Qdisc *sch, struct sk_buff *skb);

#endif /* LHPF_QDISC_CLASSIFY_H */
