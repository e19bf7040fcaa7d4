// SPDX-License-Identifier: GPL-2.0
/* Which input and which output a packet belongs to. */
#include "classify.h"
#include "headers.h"
#include "hosts.h"

static u32 lhpf_input_key(const struct lhpf_qdisc *q, struct sk_buff *skb)
{
	switch (q->opt.input_key) {
	case TC_LHPF_INPUT_SRC:
		return lhpf_address_key(skb, false);
	case TC_LHPF_INPUT_MARK:
		return skb->mark;
	case TC_LHPF_INPUT_PRIORITY:
		return skb->priority;
	case TC_LHPF_INPUT_IIF:
		return skb->skb_iif;
	case TC_LHPF_INPUT_RXQUEUE:
		if (q->napi)
			return skb_rx_queue_recorded(skb) ? skb_get_rx_queue(skb) + 1 : 0;
		/*
		 * The stack has by now turned a received packet's RX queue into
		 * the TX queue of the same number, modulo the queue count.
		 */
		return skb->skb_iif ? skb_get_queue_mapping(skb) + 1 : 0;
	default:
		return skb_get_hash(skb);
	}
}

static u32 lhpf_output_key(const struct lhpf_qdisc *q, struct sk_buff *skb)
{
	switch (q->opt.output_key) {
	case TC_LHPF_OUTPUT_QUEUE:
		return q->napi ? 0 : skb_get_queue_mapping(skb) + 1;
	case TC_LHPF_OUTPUT_DST:
		return lhpf_address_key(skb, true);
	case TC_LHPF_OUTPUT_MARK:
		return skb->mark;
	case TC_LHPF_OUTPUT_PRIORITY:
		return skb->priority;
	default:
		return skb_get_hash(skb);
	}
}

/* Keys count from 1, and 0 stands for none. Any key gives a valid port. */
static u8 lhpf_port_of_key(u32 key, u32 ports)
{
	return key ? (key - 1) % ports : 0;
}

/* Packets without an address count as one host. */
static u8 lhpf_host_of(struct lhpf_qdisc *q, struct sk_buff *skb, u32 side, bool mac)
{
	struct lhpf_address address = {};
	int port;

	if (mac)
		lhpf_mac_address(skb, side == LHPF_OUT, &address);
	else
		lhpf_ip_address(skb, side == LHPF_OUT, q->opt.nat, &address);
	port = lhpf_host_find(q, side, &address);
	return likely(port >= 0) ? port : lhpf_new_host(q, skb, side, &address);
}

static u8 lhpf_input_of(struct lhpf_qdisc *q, struct sk_buff *skb)
{
	const struct lhpf_options *opt = &q->opt;

	if (lhpf_binds_hosts(opt, LHPF_IN))
		return lhpf_host_of(q, skb, LHPF_IN, opt->input_key == TC_LHPF_INPUT_MAC);
	return lhpf_port_of_key(lhpf_input_key(q, skb), opt->inputs);
}

static u8 lhpf_output_of(struct lhpf_qdisc *q, struct sk_buff *skb)
{
	const struct lhpf_options *opt = &q->opt;

	if (lhpf_binds_hosts(opt, LHPF_OUT))
		return lhpf_host_of(q, skb, LHPF_OUT, opt->output_key == TC_LHPF_OUTPUT_MAC);
	return lhpf_port_of_key(lhpf_output_key(q, skb), opt->outputs);
}

/* Overrides each side for which @classid names a port that exists. */
static __always_inline void lhpf_take_class(struct lhpf_qdisc *q, u32 classid, u32 *input,
					    u32 *output)
{
	if (TC_LHPF_INPUT(classid) - 1 < q->opt.inputs) {
		*input = TC_LHPF_INPUT(classid);
		lhpf_port_named(q, LHPF_IN, *input - 1);
	}
	if (TC_LHPF_OUTPUT(classid) - 1 < q->opt.outputs) {
		*output = TC_LHPF_OUTPUT(classid);
		lhpf_port_named(q, LHPF_OUT, *output - 1);
	}
}

/*
 * For each side, the skb's priority comes first, then a filter's class, then
 * the device's, then the key. Filters run before the first and the last are read,
 * since their actions may set them.
 */
enum lhpf_verdict lhpf_classify(struct Qdisc *sch, struct sk_buff *skb, struct lhpf_pair *pair)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	u32 input = 0, output = 0, classid = 0, foreign = 0;
	enum lhpf_verdict verdict;
	struct tcf_proto *filters;

	if (q->napi) {
		lhpf_take_class(q, skb->tc_index, &input, &output);
		foreign = skb->priority;
	}
	filters = rcu_dereference_bh(q->filter_list);
	if (filters) {
		/* The host is on the side that the device has not named. */
		if (unlikely(q->opt.nat) && !input != !output)
			verdict = lhpf_filter_inside_nat(sch, skb, filters, !output, &classid);
		else
			verdict = lhpf_run_filters(sch, skb, filters, &classid);
		if (verdict != LHPF_QUEUE_IT)
			return verdict;
		lhpf_take_class(q, classid, &input, &output);
	}
	/* A default qdisc has handle 0, which every plain priority shares. */
	if (TC_H_MAJ(skb->priority) == sch->handle && sch->handle && skb->priority != foreign)
		lhpf_take_class(q, skb->priority, &input, &output);

	*lhpf_cb(skb) = (struct lhpf_skb_cb){};
	pair->in = input ? input - 1 : lhpf_input_of(q, skb);
	pair->out = output ? output - 1 : lhpf_output_of(q, skb);
	return LHPF_QUEUE_IT;
}
