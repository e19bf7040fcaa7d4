// SPDX-License-Identifier: GPL-2.0
/* One reading of an lhpf qdisc and all its classes. */
#include <linux/if_link.h>
#include <linux/pkt_sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "netlink/attr.h"
#include "netlink/snapshot.h"

#define TRIES	100

double monotonic_seconds(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

void snapshot_start(struct snapshot *snapshot, const struct qdisc_reply *qdisc)
{
	size_t inputs = qdisc->options[TCA_LHPF_INPUTS];
	size_t outputs = qdisc->options[TCA_LHPF_OUTPUTS];

	*snapshot = (struct snapshot){
		.qdisc = *qdisc,
		.ports = { (int)inputs, (int)outputs },
		.classes = allocate((inputs + 1) * (outputs + 1),
				    sizeof(*snapshot->classes)),
	};
}

void snapshot_add_class(struct nlmsghdr *reply, void *context)
{
	struct snapshot *snapshot = context;
	struct class_reply class;

	/* The qdisc may have gained ports since it was read. */
	if (parse_class(reply, &class) &&
	    class.input <= snapshot->ports[INPUT] &&
	    class.output <= snapshot->ports[OUTPUT])
		*class_at(snapshot, class.input, class.output) = class;
}

static bool same_shape(const struct qdisc_reply *a, const struct qdisc_reply *b)
{
	return a->handle == b->handle &&
	       a->options[TCA_LHPF_INPUTS] == b->options[TCA_LHPF_INPUTS] &&
	       a->options[TCA_LHPF_OUTPUTS] == b->options[TCA_LHPF_OUTPUTS];
}

/* A dump of classes is whole unless the port counts changed under it. */
int snapshot_read(struct kernel *kernel, int ifindex, const char *device,
		  struct snapshot *snapshot)
{
	struct tcmsg tc = { .tcm_ifindex = ifindex };
	struct qdisc_reply root;

	*snapshot = (struct snapshot){};
	for (int tries = 0; tries < TRIES; tries++) {
		if (qdisc_read(kernel, ifindex, TC_H_ROOT, &root))
			break;
		if (snapshot->classes && same_shape(&root, &snapshot->qdisc))
			return 0;
		snapshot_free(snapshot);
		if (strcmp(root.kind, "lhpf") != 0)
			return fail("%s has no lhpf qdisc; add one with tc, \"lhpfctl limit\" or \"lhpfctl switch up\"",
				    device);

		snapshot_start(snapshot, &root);
		snapshot->time = monotonic_seconds();
		snprintf(snapshot->device, sizeof(snapshot->device), "%s", device);
		if (kernel_talk(kernel, tc_request(RTM_GETTCLASS, NLM_F_DUMP, tc, NULL),
				snapshot_add_class, snapshot))
			break;
	}
	snapshot_free(snapshot);
	return fail("cannot get a whole reading of %s: %s", device,
		    kernel->ack.error ? kernel_error(kernel).s : "it keeps changing");
}

void snapshot_free(struct snapshot *snapshot)
{
	free(snapshot->classes);
	snapshot->classes = NULL;
}

static void note_link_drops(struct nlmsghdr *reply, void *drops)
{
	struct rtnl_link_stats64 stats;

	if (reply->nlmsg_type != RTM_NEWSTATS || !nlmsg_valid_hdr(reply, sizeof(struct if_stats_msg)))
		return;
	get_bytes(nlmsg_find_attr(reply, sizeof(struct if_stats_msg), IFLA_STATS_LINK_64),
		  &stats, sizeof(stats));
	*(uint64_t *)drops = stats.tx_dropped;
}

int snapshot_add_link(struct kernel *kernel, struct snapshot *snapshot)
{
	struct if_stats_msg header = {
		.ifindex = snapshot->qdisc.ifindex,
		.filter_mask = IFLA_STATS_FILTER_BIT(IFLA_STATS_LINK_64),
	};

	if (kernel_talk(kernel, new_request(RTM_GETSTATS, 0, &header, sizeof(header)),
			note_link_drops, &snapshot->link_drops))
		return unreadable(kernel);
	snapshot->on_link = true;
	snapshot->qdisc.counters.drops += snapshot->link_drops;
	return 0;
}

void qdisc_options(const struct qdisc_reply *qdisc, struct lhpf_options *options)
{
	*options = (struct lhpf_options){};
	for (const struct lhpf_option *o = lhpf_option_table; o->word; o++) {
		options->given[o->attr] = qdisc->dumped[o->attr];
		options->value[o->attr] = qdisc->options[o->attr];
	}
}

uint64_t side_rate(const struct lhpf_options *options, enum side side)
{
	int attr = side == INPUT ? TCA_LHPF_INPUT_RATE64 : TCA_LHPF_OUTPUT_RATE64;

	if (options->given[attr] && options->value[attr] != TC_LHPF_RATE_DEFAULT)
		return options->value[attr];
	return options->value[TCA_LHPF_RATE64];
}

struct text own_words(struct own own)
{
	struct text words = {};

	if (own.parts != NOTHING_OWN.parts)
		words = text_of(" parts %u", own.parts);
	if (own.burst != NOTHING_OWN.burst)
		words = text_of("%s burst %s", words.s,
				lhpf_format_number(own.burst, LHPF_UNIT_SIZE).text);
	return words;
}

uint64_t burst_in_force(const struct snapshot *snapshot, const struct class_reply *port)
{
	uint32_t own = own_of(port).burst;

	return own == TC_LHPF_BURST_DEFAULT ? snapshot->qdisc.options[TCA_LHPF_BURST] : own;
}

uint64_t heaviest_weight(const struct snapshot *snapshot)
{
	uint64_t heaviest = 0;

	for (enum side side = INPUT; side < SIDES; side++)
		for (int port = 1; port <= snapshot->ports[side]; port++)
			if (weight_of(port_at(snapshot, side, port)) > heaviest)
				heaviest = weight_of(port_at(snapshot, side, port));
	return heaviest;
}

bool is_critical(const struct class_reply *port, uint64_t heaviest)
{
	return heaviest && weight_of(port) == heaviest;
}
