// SPDX-License-Identifier: GPL-2.0
/* Parsers of the kernel's replies. */
#include <linux/gen_stats.h>
#include <linux/pkt_cls.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_act/tc_skbedit.h>
#include <netlink/attr.h>
#include <netlink/msg.h>
#include <string.h>

#include "netlink/reply.h"

/* Every getter takes NULL for an attribute that is absent. */
static struct nlattr *child(struct nlattr *nest, int type)
{
	return nest ? nla_find(nla_data(nest), nla_len(nest), type) : NULL;
}

/* Copies what fits and zeroes the rest: structs grow between kernels. */
static void get_bytes(struct nlattr *attr, void *to, size_t size)
{
	memset(to, 0, size);
	nla_memcpy(to, attr, (int)size);
}

static void get_string(struct nlattr *attr, char *to, size_t size)
{
	get_bytes(attr, to, size - 1);
	to[size - 1] = '\0';
}

static uint64_t get_number(struct nlattr *attr)
{
	if (attr && nla_len(attr) == sizeof(uint64_t))
		return nla_get_u64(attr);
	if (attr && nla_len(attr) == sizeof(uint32_t))
		return nla_get_u32(attr);
	return 0;
}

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

static struct tcmsg *tc_header(struct nlmsghdr *msg, int type)
{
	if (msg->nlmsg_type != type ||
	    !nlmsg_valid_hdr(msg, sizeof(struct tcmsg)))
		return NULL;
	return nlmsg_data(msg);
}

static struct nlattr *tc_attr(struct nlmsghdr *msg, int type)
{
	return nlmsg_find_attr(msg, sizeof(struct tcmsg), type);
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
		.shared_egress = get_number(tc_attr(msg, TCA_EGRESS_BLOCK)),
	};
	get_string(tc_attr(msg, TCA_KIND), qdisc->kind, sizeof(qdisc->kind));
	if (strcmp(qdisc->kind, "lhpf") != 0)
		return true;

	stats = tc_attr(msg, TCA_STATS2);
	get_counters(stats, &qdisc->counters);
	get_numbers(child(stats, TCA_STATS_APP), qdisc->stats,
		    TCA_LHPF_STATS_MAX);
	get_numbers(tc_attr(msg, TCA_OPTIONS), qdisc->options, TCA_LHPF_MAX);

	/* Arrays are sized by these two. */
	return qdisc->options[TCA_LHPF_INPUTS] - 1 < TC_LHPF_MAX_PORTS &&
	       qdisc->options[TCA_LHPF_OUTPUTS] - 1 < TC_LHPF_MAX_PORTS;
}

bool parse_class(struct nlmsghdr *msg, struct class_reply *class)
{
	struct tcmsg *tc = tc_header(msg, RTM_NEWTCLASS);
	struct nlattr *stats, *rate;

	if (!tc)
		return false;

	rate = child(tc_attr(msg, TCA_OPTIONS), TCA_LHPF_RATE64);
	*class = (struct class_reply){
		.input = TC_LHPF_INPUT(tc->tcm_handle),
		.output = TC_LHPF_OUTPUT(tc->tcm_handle),
		.has_own_rate = rate,
		.own_rate = get_number(rate),
	};
	stats = tc_attr(msg, TCA_STATS2);
	get_counters(stats, &class->counters);
	get_numbers(child(stats, TCA_STATS_APP), class->stats,
		    TCA_LHPF_CLASS_STATS_MAX);
	return class->input || class->output;
}

static void get_action(struct nlattr *action, struct filter_reply *filter)
{
	struct nlattr *options = child(action, TCA_ACT_OPTIONS);
	struct tc_mirred mirred;
	char kind[KIND_SIZE];

	get_string(child(action, TCA_ACT_KIND), kind, sizeof(kind));
	if (!strcmp(kind, "skbedit")) {
		filter->priority =
			get_number(child(options, TCA_SKBEDIT_PRIORITY));
	} else if (!strcmp(kind, "mirred")) {
		get_bytes(child(options, TCA_MIRRED_PARMS), &mirred,
			  sizeof(mirred));
		filter->redirect_ifindex = (int)mirred.ifindex;
		get_bytes(child(action, TCA_ACT_COOKIE), filter->cookie,
			  sizeof(filter->cookie));
	}
}

bool parse_filter(struct nlmsghdr *msg, struct filter_reply *filter)
{
	struct tcmsg *tc = tc_header(msg, RTM_NEWTFILTER);
	struct nlattr *options;

	if (!tc)
		return false;

	*filter = (struct filter_reply){
		.chain = get_number(tc_attr(msg, TCA_CHAIN)),
		.handle = tc->tcm_handle,
		.pref = tc->tcm_info >> 16,
	};
	get_string(tc_attr(msg, TCA_KIND), filter->kind, sizeof(filter->kind));
	options = tc_attr(msg, TCA_OPTIONS);
	if (!strcmp(filter->kind, "flower"))
		get_string(child(options, TCA_FLOWER_INDEV), filter->indev,
			   sizeof(filter->indev));
	else if (!strcmp(filter->kind, "matchall"))
		get_action(child(child(options, TCA_MATCHALL_ACT), 1), filter);
	return true;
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
