/* SPDX-License-Identifier: GPL-2.0 */
/* Binding ports to hosts' addresses. */
#ifndef LHPF_QDISC_HOSTS_H
#define LHPF_QDISC_HOSTS_H

#include "types.h"

bool lhpf_host_unbind(struct lhpf_qdisc *q, u32 side, u32 port);
u32 lhpf_host_port(struct lhpf_qdisc *q, struct sk_buff *skb, u32 side, bool mac);
bool lhpf_host_sound(struct lhpf_qdisc *q, u32 side, u32 port);
void lhpf_hosts_change(struct lhpf_qdisc *q, const struct lhpf_options *opt);

static inline bool lhpf_binds_hosts(const struct lhpf_options *opt, u32 side)
{
	if (side == LHPF_IN)
		return opt->input_key == TC_LHPF_INPUT_HOST ||
		       opt->input_key == TC_LHPF_INPUT_MAC;
	return opt->output_key == TC_LHPF_OUTPUT_HOST ||
	       opt->output_key == TC_LHPF_OUTPUT_MAC;
}

/* Call for each port that a packet's priority or a filter's result names. */
static inline void lhpf_port_named(struct lhpf_qdisc *q, u32 side, u32 port)
{
	if (likely(lhpf_set_has(&q->named[side], port)))
		return;
	lhpf_set_add(&q->named[side], port);
	lhpf_host_unbind(q, side, port);
}

#endif /* LHPF_QDISC_HOSTS_H */
