/* SPDX-License-Identifier: GPL-2.0 */
/* Which VOQ a packet belongs to. */
#ifndef LHPF_QDISC_CLASSIFY_H
#define LHPF_QDISC_CLASSIFY_H

#include "filters.h"

enum lhpf_verdict lhpf_classify(struct Qdisc *sch, struct sk_buff *skb, struct lhpf_pair *pair);

#endif /* LHPF_QDISC_CLASSIFY_H */
