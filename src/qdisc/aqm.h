/* SPDX-License-Identifier: GPL-2.0 */
/* CoDel on each flow. */
#ifndef LHPF_QDISC_AQM_H
#define LHPF_QDISC_AQM_H

#include "types.h"

void lhpf_aqm_init(struct lhpf_qdisc *q);
void lhpf_aqm_configure(struct lhpf_qdisc *q, u32 mtu);
struct sk_buff *lhpf_aqm_pop(struct Qdisc *sch, struct lhpf_queue *queue, struct lhpf_flow *flow,
			     s64 now);
void lhpf_aqm_reset(struct lhpf_flow *flow);

#endif /* LHPF_QDISC_AQM_H */
