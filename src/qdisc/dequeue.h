/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's way out. */
#ifndef LHPF_QDISC_DEQUEUE_H
#define LHPF_QDISC_DEQUEUE_H

#include "types.h"

struct sk_buff *lhpf_send_next(struct Qdisc *sch);
struct sk_buff *lhpf_dequeue(struct Qdisc *sch);
void lhpf_reset(struct Qdisc *sch);

static inline struct sk_buff *lhpf_next_packet(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	return q->packets && !q->opt.hold ? lhpf_send_next(sch) : NULL;
}

#endif /* LHPF_QDISC_DEQUEUE_H */
