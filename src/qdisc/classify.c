// SPDX-License-Identifier: GPL-2.0
/* Which input and which output a packet belongs to. */
#include "classify.h"
#include "headers.h"
#include "hosts.h"

static inline u32 lhpf_ip_key(const struct sk_buff *skb, bool dst)
{
	const struct iphdr *ip = lhpf_linear_ipv4(skb);

	return likely(ip) ? ntohl(dst ? ip->daddr : ip->saddr) : lhpf_address_key(skb, dst);
}

/* Keys count from 1, and 0 stands for none. Any key gives a valid port. */
static u8 lhpf_port_of_key(u32 key, u32 ports)
{
	return key ? (key - 1) % ports : 0;
}

static u32 lhpf_rx_queue_key(const struct lhpf_qdisc *q, const struct sk_buff *skb)
{
	if (q->napi)
		return skb_rx_queue_recorded(skb) ? skb_get_rx_queue(skb) + 1 : 0;
	/*
	 * The stack has by now turned a received packet's RX queue into the TX queue of
	 * the same number, modulo the queue count.
	 */
	return skb->skb_iif ? skb_get_queue_mapping(skb) + 1 : 0;
}

static u8 lhpf_input_of(struct lhpf_qdisc *q, struct sk_buff *skb)
{
	u32 key;

	switch (q->opt.input_key) {
	case TC_LHPF_INPUT_SRC:
		key = lhpf_ip_key(skb, false);
		break;
	case TC_LHPF_INPUT_MARK:
		key = skb->mark;
		break;
	case TC_LHPF_INPUT_PRIORITY:
		key = skb->priority;
		break;
	case TC_LHPF_INPUT_IIF:
		key = skb->skb_iif;
		break;
	case TC_LHPF_INPUT_RXQUEUE:
		key = lhpf_rx_queue_key(q, skb);
		break;
	case TC_LHPF_INPUT_HASH:
		key = skb_get_hash(skb);
		break;
	default:
		return lhpf_host_port(q, skb, LHPF_IN, q->opt.input_key == TC_LHPF_INPUT_MAC);
	}
	return lhpf_port_of_key(key, q->opt.inputs);
}

static u8 lhpf_output_of(struct lhpf_qdisc *q, struct sk_buff *skb)
{
	u32 key;

	switch (q->opt.output_key) {
	case TC_LHPF_OUTPUT_QUEUE:
		key = q->napi ? 0 : skb_get_queue_mapping(skb) + 1;
		break;
	case TC_LHPF_OUTPUT_DST:
		key = lhpf_ip_key(skb, true);
		break;
	case TC_LHPF_OUTPUT_MARK:
		key = skb->mark;
		break;
	case TC_LHPF_OUTPUT_PRIORITY:
		key = skb->priority;
		break;
	case TC_LHPF_OUTPUT_HASH:
		key = skb_get_hash(skb);
		break;
	default:
		return lhpf_host_port(q, skb, LHPF_OUT, q->opt.output_key == TC_LHPF_OUTPUT_MAC);
	}
	return lhpf_port_of_key(key, q->opt.outputs);
}

/* The ports that are named for a packet. They count from 1, and 0 stands for none. */
struct lhpf_named {
	u8 input;
	u8 output;
	u16 verdict;
};

/* Overrides each side for which @classid names a port that exists. */
static inline void lhpf_take_class(struct lhpf_qdisc *q, u32 classid, struct lhpf_named *named)
{
	if (TC_LHPF_INPUT(classid) - 1 < q->opt.inputs) {
		named->input = TC_LHPF_INPUT(classid);
		lhpf_port_named(q, LHPF_IN, named->input - 1);
	}
	if (TC_LHPF_OUTPUT(classid) - 1 < q->opt.outputs) {
		named->output = TC_LHPF_OUTPUT(classid);
		lhpf_port_named(q, LHPF_OUT, named->output - 1);
	}
}

/*
 * For each side, the skb's priority comes first, then a filter's class, and then the
 * link's. Filters run before the priority is read, since their actions may set it.
 */
static noinline struct lhpf_named lhpf_named_ports(struct Qdisc *sch, struct sk_buff *skb)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_named named = {};
	u32 classid = 0, foreign = 0;
	struct tcf_proto *filters;

	if (q->napi) {
		lhpf_take_class(q, skb->tc_index, &named);
		foreign = skb->priority;
	}
	filters = rcu_dereference_bh(q->filter_list);
	if (filters) {
		/* The host is on the side that the link has not named. */
		if (unlikely(q->opt.nat) && !named.input != !named.output)
			named.verdict = lhpf_filter_inside_nat(sch, skb, filters, !named.output,
							       &classid);
		else
			named.verdict = lhpf_run_filters(sch, skb, filters, &classid);
		if (named.verdict != LHPF_QUEUE_IT)
			return named;
		lhpf_take_class(q, classid, &named);
	}
	/* A default qdisc has handle 0, which every plain priority shares. */
	if (TC_H_MAJ(skb->priority) == sch->handle && sch->handle && skb->priority != foreign)
		lhpf_take_class(q, skb->priority, &named);
	return named;
}

/* A side that nothing names goes by its key. The packet's cb is set up too. */
struct lhpf_class lhpf_classify(struct Qdisc *sch, struct sk_buff *skb)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_named named = {};
	struct lhpf_class class = {};

	if (q->napi || rcu_access_pointer(q->filter_list) || TC_H_MAJ(skb->priority)) {
		named = lhpf_named_ports(sch, skb);
		if (unlikely(named.verdict != LHPF_QUEUE_IT))
			return (struct lhpf_class){ .verdict = named.verdict };
	}
	lhpf_cb(skb)->flags = 0;
	class.pair.in = named.input ? named.input - 1 : lhpf_input_of(q, skb);
	class.pair.out = named.output ? named.output - 1 : lhpf_output_of(q, skb);
	return class;
}
