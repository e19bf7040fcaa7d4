// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/if_link.h>
#include <netlink/attr.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "node.h"
#include "wiring/steps.h"

#define LOCK_FOLDER	"/run/lhpf"
#define NAMESPACE_FILE	"/proc/self/ns/net"

/*
 * Only root can open the folder, so nobody else can hold up the node's pods. The
 * root of a user namespace makes do with its network namespace's file.
 */
static int take_turn(void)
{
	int lock;

	mkdir(LOCK_FOLDER, 0700);
	lock = open(LOCK_FOLDER, O_RDONLY | O_CLOEXEC);
	if (lock < 0)
		lock = open(NAMESPACE_FILE, O_RDONLY | O_CLOEXEC);
	if (lock < 0 || flock(lock, LOCK_EX))
		return refuse(IO_FAILURE, "cannot lock " LOCK_FOLDER ": %s", strerror(errno));
	return 0;
}

static int read_fabric(struct node *node)
{
	if (pod_fabric_read(&node->kernel, &node->fabric))
		return kernel_refused(&node->kernel, "read " POD_FABRIC);
	return 0;
}

int node_open(struct node *node)
{
	node->kernel = (struct kernel){ .socket = socket_open(NETLINK_ROUTE) };
	if (!node->kernel.socket)
		return refuse(IO_FAILURE, "cannot open rtnetlink: %s", strerror(errno));
	return take_turn() ?: read_fabric(node);
}

/* Gives @pod its @port, or takes it out for port 0. Returns 0 or a negative errno. */
static int send_member(struct node *node, const struct pod *pod, int port)
{
	struct ifinfomsg link = { .ifi_index = node->fabric.ifindex };
	struct nl_msg *request = link_request(RTM_NEWLINK, 0, link);
	struct nlattr *info = nla_nest_start(request, IFLA_LINKINFO), *data;

	nla_put_string(request, IFLA_INFO_KIND, LHPF_LINK_KIND);
	data = nla_nest_start(request, IFLA_INFO_DATA);
	if (port)
		put_pod(request, pod, port);
	else
		nla_put_u32(request, IFLA_LHPF_NO_MEMBER, pod->ifindex);
	nla_nest_end(request, data);
	nla_nest_end(request, info);
	return kernel_talk(&node->kernel, request, NULL, NULL);
}

static int lacks_module(struct node *node)
{
	if (module_lacks_link(&node->kernel))
		return refuse(NO_MODULE, "the loaded module sch_lhpf is older than this plugin; reboot the node, or remove every lhpf qdisc and run: modprobe -r sch_lhpf");
	return refuse(NO_MODULE, "the module sch_lhpf cannot be loaded, so no pod can be limited; install sch-lhpf-dkms and this kernel's headers on the node, and run: lhpfctl doctor");
}

static bool has_options(const struct qdisc_reply *qdisc, const struct lhpf_options *options)
{
	for (int attr = 0; attr <= TCA_LHPF_MAX; attr++)
		if (options->given[attr] && options->value[attr] != qdisc->options[attr])
			return false;
	return true;
}

/* Takes whichever steps are still to be taken. The last is to set it up. */
static int complete_fabric(struct node *node, struct layout *layout,
			   const struct lhpf_options *options)
{
	const struct pod_fabric *fabric = &node->fabric;
	struct actor actor = { .kernel = &node->kernel };
	struct qdisc_reply root;
	bool has_qdisc;

	if ((!layout->ifindex && add_fabric(&actor, layout)) ||
	    (!fabric->up && silence_fabric(&actor, layout)) ||
	    qdisc_read(&node->kernel, layout->ifindex, TC_H_ROOT, &root))
		return -1;

	has_qdisc = !strcmp(root.kind, "lhpf");
	if (!has_qdisc && fabric->count)
		fputs("lhpf: warning: " POD_FABRIC " had lost its qdisc; restart the node's other limited pods, which have lost their rates\n",
		      stderr);
	layout->stab = root.stab;
	if (!(has_qdisc && has_options(&root, options)) &&
	    set_lhpf(&actor, layout, options, has_qdisc))
		return -1;
	return fabric->up && fabric->mtu == layout->mtu ? 0 : raise_fabric(&actor, layout);
}

static int provide_fabric(struct node *node, const struct lhpf_options *options, unsigned int mtu)
{
	struct pod_fabric *fabric = &node->fabric;
	struct layout layout;
	int err;

	layout_init(&layout, POD_FABRIC);
	layout.ifindex = fabric->ifindex;
	layout.mtu = fabric->count && fabric->mtu > mtu ? fabric->mtu : mtu;
	layout.up = true;
	err = complete_fabric(node, &layout, options);
	fabric->ifindex = layout.ifindex;
	layout_free(&layout);

	if (err && !fabric->ifindex && node->kernel.ack.error == -EOPNOTSUPP)
		return lacks_module(node);
	return err ? kernel_refused(&node->kernel, "set up " POD_FABRIC) : 0;
}

/* With @afresh, nothing that the port's last pod had or did is left. */
static int set_port(struct node *node, enum side side, int port, struct limit limit, bool afresh)
{
	struct tcmsg tc = {
		.tcm_ifindex = node->fabric.ifindex,
		.tcm_handle = side == INPUT ? class_of(port, 0) : class_of(0, port),
	};
	struct nl_msg *request = tc_request(RTM_NEWTCLASS, 0, tc, "lhpf");
	struct nlattr *nest = nla_nest_start(request, TCA_OPTIONS);

	nla_put_u64(request, TCA_LHPF_RATE64, limit.rate);
	nla_put_u32(request, TCA_LHPF_BURST, limit.burst);
	if (afresh) {
		nla_put_u32(request, TCA_LHPF_PARTS, 1);
		nla_put_u32(request, TCA_LHPF_ZERO, 1);
	}
	nla_nest_end(request, nest);
	if (kernel_talk(&node->kernel, request, NULL, NULL))
		return kernel_refused(&node->kernel, text_of("set the %s rate", side_words[side]).s);
	return 0;
}

int add_pod(struct node *node, const struct veth *veth, const struct pod_label *label,
	    const struct wish *wish)
{
	int own = port_of_pod(&node->fabric, veth->ifindex);
	int port = own ?: port_of_pod(&node->fabric, 0);
	struct pod pod = wish->pod;

	if (node->fabric.foreign)
		return refuse(KERNEL_REFUSED, "a device of another type is named " POD_FABRIC "; rename it");
	if (!port)
		return refuse(NO_FREE_PORT,
			      "the limit is %d pods with rates on one node, and this node has as many",
			      MAX_PODS);

	if (provide_fabric(node, &wish->options, veth->mtu) ||
	    label_veth(&node->kernel, veth, label))
		return -1;
	for (enum side side = INPUT; side < SIDES; side++)
		if (set_port(node, side, port, wish->limits[side], !own))
			return -1;
	pod.ifindex = veth->ifindex;
	if (send_member(node, &pod, port))
		return kernel_refused(&node->kernel, text_of("hook %s", veth->name).s);
	return 0;
}

static int remove_pod(struct node *node, int port)
{
	int err = send_member(node, &node->fabric.pods[port], 0);

	/* A member ends with its device, too. */
	return err && err != -ENOENT ? kernel_refused(&node->kernel, "unhook the pod's veth") : 0;
}

static int sweep_veths(struct node *node, ends_fn *ends, const void *context)
{
	struct veths veths;
	int err = list_veths(&node->kernel, &veths);

	for (size_t i = 0; i < veths.count && !err; i++) {
		int port = port_of_pod(&node->fabric, veths.at[i].ifindex);
		struct pod_label label;

		if (!parse_pod_label(veths.at[i].alias, &label) ||
		    (port && !(ends && ends(&label, context))))
			continue;
		err = (port && remove_pod(node, port)) ||
		      label_veth(&node->kernel, &veths.at[i], NULL);
	}
	free(veths.at);
	return err;
}

static void note_rated_port(struct nlmsghdr *reply, void *context)
{
	bool (*rated)[PORT_SLOTS] = context;
	struct class_reply class;

	if (parse_class(reply, &class) && class.has_own_rate)
		rated[class.input ? INPUT : OUTPUT][class.input ?: class.output] = true;
}

static int sweep_ports(struct node *node)
{
	struct tcmsg tc = { .tcm_ifindex = node->fabric.ifindex };
	bool rated[SIDES][PORT_SLOTS] = {};

	if (kernel_talk(&node->kernel, tc_request(RTM_GETTCLASS, NLM_F_DUMP, tc, NULL),
			note_rated_port, rated))
		return kernel_refused(&node->kernel, "list the ports of " POD_FABRIC);
	for (enum side side = INPUT; side < SIDES; side++)
		for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++)
			if (rated[side][port] && !node->fabric.pods[port].ifindex &&
			    set_port(node, side, port, NO_LIMIT, true))
				return -1;
	return 0;
}

int sweep(struct node *node, ends_fn *ends, const void *context)
{
	struct actor actor = { .kernel = &node->kernel };

	if (sweep_veths(node, ends, context) || read_fabric(node))
		return -1;
	if (!node->fabric.ifindex || node->fabric.foreign)
		return 0;
	if (node->fabric.count)
		return sweep_ports(node);
	if (delete_link(&actor, node->fabric.ifindex, POD_FABRIC))
		return kernel_refused(&node->kernel, "delete " POD_FABRIC);
	return 0;
}
