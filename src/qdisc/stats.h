/* SPDX-License-Identifier: GPL-2.0 */
/* Dumping the qdisc's and the classes' statistics. */
#ifndef LHPF_QDISC_STATS_H
#define LHPF_QDISC_STATS_H

#include "types.h"

int lhpf_dump_stats(struct Qdisc *sch, struct gnet_dump *d);
void lhpf_zero_port(struct lhpf_switch *sw, u32 side, u32 port);
int lhpf_dump_class_stats(struct Qdisc *sch, unsigned long cl, struct gnet_dump *d);

/* The side and the index of the port that class @cl names, if it names one. */
static inline bool lhpf_class_port(unsigned long cl, u32 *side, u32 *port)
{
	*side = TC_LHPF_INPUT(cl) ? LHPF_IN : LHPF_OUT;
	*port = (TC_LHPF_INPUT(cl) ?: TC_LHPF_OUTPUT(cl)) - 1;
	return !TC_LHPF_INPUT(cl) || !TC_LHPF_OUTPUT(cl);
}

#endif /* LHPF_QDISC_STATS_H */
