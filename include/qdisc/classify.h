/* SPDX-License-Identifier: GPL-2.0 */
/* Which input and which output a packet belongs to. */
#ifndef LHPF_CLASSIFY_H
#define LHPF_CLASSIFY_H

#include "headers.h"
#include "queue.h"

static u32 lhpf_input_key(struct sk_buff *skb, enum tc_lhpf_input_key key)
{
	switch (key) {
	case TC_LHPF_INPUT_SRC:
		return lhpf_address_key(skb, false);
	case TC_LHPF_INPUT_MARK:
		return skb->mark;
	case TC_LHPF_INPUT_PRIORITY:
		return skb->priority;
	case TC_LHPF_INPUT_IIF:
		return skb->skb_iif;
	case TC_LHPF_INPUT_RXQUEUE:
		/*
		 * The stack has by now turned a received packet's RX queue into
		 * the TX queue of the same number, modulo the queue count.
		 */
		return skb->skb_iif ? skb_get_queue_mapping(skb) + 1 : 0;
	default:
		return skb_get_hash(skb);
	}
}

static u32 lhpf_output_key(struct sk_buff *skb, enum tc_lhpf_output_key key)
{
	switch (key) {
	case TC_LHPF_OUTPUT_QUEUE:
		return skb_get_queue_mapping(skb) + 1;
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

/* Overrides each side for which @classid names a port that exists. */
static void lhpf_take_class(const struct lhpf_options *opt, u32 classid,
			    u32 *input, u32 *output)
{
	if (TC_LHPF_INPUT(classid) - 1 < opt->inputs)
		*input = TC_LHPF_INPUT(classid);
	if (TC_LHPF_OUTPUT(classid) - 1 < opt->outputs)
		*output = TC_LHPF_OUTPUT(classid);
}

/* Returns NET_XMIT_SUCCESS, or else what enqueue is to return. */
static int lhpf_run_filters(struct Qdisc *sch, struct sk_buff *skb,
			    const struct tcf_proto *filters, u32 *classid)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct tcf_result res = {};
	int verdict;

	verdict = tcf_classify_qdisc(skb, filters, &res, false);
	if (verdict < 0)
		return NET_XMIT_SUCCESS;

	if (IS_ENABLED(CONFIG_NET_CLS_ACT)) {
		switch (verdict) {
		case TC_ACT_STOLEN:
		case TC_ACT_QUEUED:
		case TC_ACT_TRAP:
			q->stolen++;
			return NET_XMIT_SUCCESS | __NET_XMIT_STOLEN;
		case TC_ACT_SHOT:
			lhpf_count_drop(sch, NULL, skb, LHPF_DROP_FILTER);
			return NET_XMIT_SUCCESS | __NET_XMIT_BYPASS;
		}
	}

	if (!TC_H_MAJ(res.classid) || TC_H_MAJ(res.classid) == sch->handle)
		*classid = res.classid;
	return NET_XMIT_SUCCESS;
}

/*
 * For each side, the skb's priority comes first, then a filter's class, then
 * the key. Filters run before either is read, since their actions may set them.
 */
static int lhpf_classify(struct Qdisc *sch, struct sk_buff *skb,
			 struct lhpf_pair *pair)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	const struct lhpf_options *opt = &q->opt;
	u32 input = 0, output = 0, classid = 0;
	struct tcf_proto *filters;
	int ret;

	filters = rcu_dereference_bh(q->filter_list);
	if (filters) {
		ret = lhpf_run_filters(sch, skb, filters, &classid);
		if (ret != NET_XMIT_SUCCESS)
			return ret;
		lhpf_take_class(opt, classid, &input, &output);
	}
	/* A default qdisc has handle 0, which every plain priority shares. */
	if (TC_H_MAJ(skb->priority) == sch->handle && sch->handle)
		lhpf_take_class(opt, skb->priority, &input, &output);

	pair->in = lhpf_port_of_key(input ?: lhpf_input_key(skb, opt->input_key),
				    opt->inputs);
	pair->out = lhpf_port_of_key(output ?: lhpf_output_key(skb, opt->output_key),
				     opt->outputs);
	return NET_XMIT_SUCCESS;
}

#endif /* LHPF_CLASSIFY_H */
