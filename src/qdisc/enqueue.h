/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's way in. */
#ifndef LHPF_QDISC_ENQUEUE_H
#define LHPF_QDISC_ENQUEUE_H

#include "types.h"

int lhpf_enqueue_taken(struct sk_buff *skb, struct Qdisc *sch, bool crossed,
		       struct sk_buff **to_free);
int lhpf_enqueue(struct sk_buff *skb, struct Qdisc *sch, struct sk_buff **to_free);

#endif /* LHPF_QDISC_ENQUEUE_H */
