// SPDX-License-Identifier: GPL-2.0
/* Parsers of the kernel's replies. */
#include <linux/gen_stats.h>

#include "netlink/attr.h"
#include "netlink/reply.h"

static void get_numbers(struct nlattr *nest, uint64_t *numbers, int max)
{
	struct nlattr *attr;
	int left;

	if (!nest)
		return;
	nla_for_each_nested(attr, nest, left)
		if (nla_type(attr) <= max)
			numbers[nla_type(attr)] = get_number(attr);
}

static void get_counters(struct nlattr *stats, struct counters *counters)
{
	struct nlattr *packets64 = child(stats, TCA_STATS_PKT64);
	struct gnet_stats_basic basic;
	struct gnet_stats_queue queue;

	get_bytes(child(stats, TCA_STATS_BASIC), &basic, sizeof(basic));
	get_bytes(child(stats, TCA_STATS_QUEUE), &queue, sizeof(queue));
	counters->bytes = basic.bytes;
	counters->packets = packets64 ? get_number(packets64) : basic.packets;
	counters->drops = queue.drops;
	counters->backlog = queue.backlog;
	counters->qlen = queue.qlen;
}

bool parse_qdisc(struct nlmsghdr *msg, struct qdisc_reply *qdisc)
{
	struct tcmsg *tc = tc_header(msg, RTM_NEWQDISC);
	struct nlattr *stats;

	if (!tc)
		return false;

	*qdisc = (struct qdisc_reply){
		.ifindex = tc->tcm_ifindex,
		.handle = tc->tcm_handle,
		.parent = tc->tcm_parent,
	};
	get_string(tc_attr(msg, TCA_KIND), qdisc->kind, sizeof(qdisc->kind));
	if (strcmp(qdisc->kind, "lhpf") != 0)
		return true;

	stats = tc_attr(msg, TCA_STATS2);
	get_counters(stats, &qdisc->counters);
	get_numbers(child(stats, TCA_STATS_APP), qdisc->stats,
		    TCA_LHPF_STATS_MAX);
	get_numbers(tc_attr(msg, TCA_OPTIONS), qdisc->options, TCA_LHPF_MAX);
	for (int attr = 0; attr <= TCA_LHPF_MAX; attr++)
		qdisc->dumped[attr] = child(tc_attr(msg, TCA_OPTIONS), attr);
	get_bytes(child(tc_attr(msg, TCA_STAB), TCA_STAB_BASE), &qdisc->stab,
		  sizeof(qdisc->stab));

	/* Arrays are sized by these two. */
	return qdisc->options[TCA_LHPF_INPUTS] - 1 < TC_LHPF_MAX_PORTS &&
	       qdisc->options[TCA_LHPF_OUTPUTS] - 1 < TC_LHPF_MAX_PORTS;
}

bool parse_class(struct nlmsghdr *msg, struct class_reply *class)
{
	struct tcmsg *tc = tc_header(msg, RTM_NEWTCLASS);
	struct nlattr *stats, *rate, *burst, *parts;

	if (!tc)
		return false;

	rate = child(tc_attr(msg, TCA_OPTIONS), TCA_LHPF_RATE64);
	burst = child(tc_attr(msg, TCA_OPTIONS), TCA_LHPF_BURST);
	parts = child(tc_attr(msg, TCA_OPTIONS), TCA_LHPF_PARTS);
	*class = (struct class_reply){
		.input = TC_LHPF_INPUT(tc->tcm_handle),
		.output = TC_LHPF_OUTPUT(tc->tcm_handle),
		.has_own_rate = rate,
		.has_own = rate || burst || parts,
		.own.rate = rate ? get_number(rate) : NOTHING_OWN.rate,
		.own.burst = burst ? get_number(burst) : NOTHING_OWN.burst,
		.own.parts = parts ? get_number(parts) : NOTHING_OWN.parts,
	};
	get_address(child(tc_attr(msg, TCA_OPTIONS), TCA_LHPF_ADDRESS),
		    &class->address);
	stats = tc_attr(msg, TCA_STATS2);
	get_counters(stats, &class->counters);
	get_numbers(child(stats, TCA_STATS_APP), class->stats,
		    TCA_LHPF_CLASS_STATS_MAX);
	return class->input || class->output;
}

bool parse_ack(struct nlmsghdr *msg, struct ack_reply *ack)
{
	const int flags = NLM_F_CAPPED | NLM_F_ACK_TLVS;
	struct nlmsgerr *body = nlmsg_data(msg);

	if (msg->nlmsg_type != NLMSG_ERROR ||
	    !nlmsg_valid_hdr(msg, sizeof(*body)))
		return false;

	*ack = (struct ack_reply){ .error = body->error };
	/* Uncapped, the whole request would lie before the attributes. */
	if ((msg->nlmsg_flags & flags) == flags)
		get_string(nlmsg_find_attr(msg, sizeof(*body),
					   NLMSGERR_ATTR_MSG),
			   ack->message, sizeof(ack->message));
	return true;
}
