/* SPDX-License-Identifier: GPL-2.0 */
/* What the qdisc offers to a link, which enqueues and dequeues without the core. */
#ifndef LHPF_DIRECT_H
#define LHPF_DIRECT_H

#include <net/sch_generic.h>

/* The qdisc uses so many bytes of a packet's private cb, and leaves the rest alone. */
#define LHPF_QDISC_CB_LEN	12

bool lhpf_is_qdisc(const struct Qdisc *sch);
bool lhpf_direct_enqueue(struct Qdisc *sch, struct sk_buff *skb, bool crossed, bool may_return);
struct sk_buff *lhpf_direct_dequeue(struct Qdisc *sch);

#endif /* LHPF_DIRECT_H */
