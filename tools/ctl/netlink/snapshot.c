// SPDX-License-Identifier: GPL-2.0
/* One reading of an lhpf qdisc and all its classes. */
#include <linux/pkt_sched.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "netlink/snapshot.h"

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

static void keep_root(struct nlmsghdr *reply, void *context)
{
	struct qdisc_reply *root = context, qdisc;

	if (parse_qdisc(reply, &qdisc) && qdisc.ifindex == root->ifindex &&
	    qdisc.parent == TC_H_ROOT)
		*root = qdisc;
}

int snapshot_read(struct kernel *kernel, struct rtnl_link *link,
		  struct snapshot *snapshot)
{
	struct tcmsg tc = { .tcm_ifindex = rtnl_link_get_ifindex(link) };
	struct qdisc_reply root = { .ifindex = tc.tcm_ifindex };
	const char *device = rtnl_link_get_name(link);

	if (tc_dump(kernel, RTM_GETQDISC, tc, keep_root, &root))
		return -1;
	if (strcmp(root.kind, "lhpf") != 0)
		return fail("%s has no lhpf qdisc; add one with tc, or with \"lhpfctl switch up\"",
			    device);

	snapshot_start(snapshot, &root);
	snapshot->time = monotonic_seconds();
	snprintf(snapshot->device, sizeof(snapshot->device), "%s", device);
	if (tc_dump(kernel, RTM_GETTCLASS, tc, snapshot_add_class, snapshot)) {
		snapshot_free(snapshot);
		return -1;
	}
	return 0;
}

void snapshot_free(struct snapshot *snapshot)
{
	free(snapshot->classes);
	snapshot->classes = NULL;
}

void snapshot_options(const struct snapshot *snapshot,
		      struct lhpf_options *options)
{
	*options = (struct lhpf_options){};
	for (const struct lhpf_option *o = lhpf_option_table; o->word; o++) {
		options->given[o->attr] = true;
		options->value[o->attr] = snapshot->qdisc.options[o->attr];
	}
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
