// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "commands.h"
#include "node.h"
#include "wiring/layout.h"

#define VALID_KEY	"cni.dev/valid-attachments"

static bool limits_pod(const struct wish *wish)
{
	return wish->pod.limited[INPUT] || wish->pod.limited[OUTPUT];
}

/* A pod without rates needs neither the module nor a turn. */
int command_add(struct call *call)
{
	struct wish wish;
	struct node node;
	struct veth veth;

	if (read_attachment(call, true) || read_wish(call, &wish))
		return -1;
	call->result = wish.previous;
	if (!limits_pod(&wish))
		return 0;
	if (node_open(&node) || find_veth(&node.kernel, call, &veth))
		return -1;
	if (add_pod(&node, &veth, &call->label, &wish)) {
		sweep(&node, NULL, NULL);
		return -1;
	}
	if (wish.pod.limited[INPUT])
		warn_of_shortcuts(&node.kernel, &veth);
	return 0;
}

static bool is_same_attachment(const struct pod_label *label, const void *context)
{
	const struct pod_label *own = context;

	return label->network == own->network && label->attachment == own->attachment;
}

/* It reads no rates and no namespace, so that neither can keep a pod from ending. */
int command_del(struct call *call)
{
	struct node node;

	if (read_attachment(call, false) || node_open(&node))
		return -1;
	return sweep(&node, is_same_attachment, &call->label);
}

static void note_class(struct nlmsghdr *reply, void *class)
{
	parse_class(reply, class);
}

static int check_side(struct node *node, int port, enum side side, const struct wish *wish)
{
	struct tcmsg tc = {
		.tcm_ifindex = node->fabric.ifindex,
		.tcm_handle = side == INPUT ? class_of(port, 0) : class_of(0, port),
	};
	uint64_t wanted = wish->pod.limited[side] ? wish->limits[side].rate : 0, rate;
	struct class_reply class = {};

	if (kernel_talk(&node->kernel, tc_request(RTM_GETTCLASS, NLM_F_ECHO, tc, NULL),
			note_class, &class))
		return refuse(NOT_AS_ADDED, POD_FABRIC " has lost its qdisc; restart the pod");
	rate = node->fabric.pods[port].limited[side] ? class.stats[TCA_LHPF_CLASS_STATS_RATE] : 0;
	if (rate != wanted)
		return refuse(NOT_AS_ADDED, "the pod's %s rate is %s, not %s; restart the pod",
			      side_words[side], rate_text(rate).s, rate_text(wanted).s);
	return 0;
}

int command_check(struct call *call)
{
	struct wish wish;
	struct node node;
	struct text shortcut = {};
	struct veth veth;
	int port;

	if (read_attachment(call, true) || read_wish(call, &wish))
		return -1;
	if (!limits_pod(&wish))
		return 0;
	if (node_open(&node) || find_veth(&node.kernel, call, &veth))
		return -1;

	port = port_of_pod(&node.fabric, veth.ifindex);
	if (!port)
		return refuse(NOT_AS_ADDED,
			      "%s is not hooked to " POD_FABRIC ", so the pod is not limited; restart it",
			      veth.name);
	if (!node.fabric.up)
		return refuse(NOT_AS_ADDED,
			      POD_FABRIC " is down, so no pod is limited; run: ip link set " POD_FABRIC " up");
	if (wish.pod.limited[INPUT])
		shortcut = nftables_shortcut(&node.kernel, &veth);
	if (shortcut.s[0])
		return refuse(NOT_AS_ADDED, "%s", shortcut.s);
	return check_side(&node, port, INPUT, &wish) ?: check_side(&node, port, OUTPUT, &wish);
}

struct survivors {
	uint64_t network;
	uint64_t *attachments;
	size_t count;
};

static bool is_forgotten(const struct pod_label *label, const void *context)
{
	const struct survivors *survivors = context;

	for (size_t i = 0; i < survivors->count; i++)
		if (survivors->attachments[i] == label->attachment)
			return false;
	return label->network == survivors->network;
}

static int read_survivors(const struct call *call, struct survivors *survivors)
{
	struct json_object *list;

	survivors->network = new_pod_label(call->network, "", "", "").network;
	if (get_value(call->config, VALID_KEY, json_type_array, &list))
		return -1;
	survivors->attachments = allocate(length_of(list), sizeof(*survivors->attachments));
	for (size_t i = 0; i < length_of(list); i++) {
		struct json_object *entry = object_at(list, i, VALID_KEY);
		const char *container, *device;

		if (!entry || get_text(entry, "containerID", &container) ||
		    get_text(entry, "ifname", &device))
			return -1;
		if (!*container || !*device)
			return refuse(BAD_CONFIGURATION,
				      "each of " VALID_KEY " needs a containerID and an ifname");
		survivors->attachments[survivors->count++] =
			new_pod_label(call->network, container, device, "").attachment;
	}
	return 0;
}

/* An empty list ends every pod of the network, but no list at all ends none. */
int command_gc(struct call *call)
{
	struct survivors survivors = {};
	struct node node;
	int err;

	err = read_survivors(call, &survivors) ?: node_open(&node) ?:
	      sweep(&node, has_key(call->config, VALID_KEY) ? is_forgotten : NULL, &survivors);
	free(survivors.attachments);
	return err;
}

/*
 * A failure makes the whole node NotReady. Pods without rates start whatever the
 * kernel lacks, so only a configuration that fails every ADD is one.
 */
int command_status(struct call *call)
{
	struct lhpf_options options;

	return read_options(call->config, &options);
}
