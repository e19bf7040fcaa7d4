// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <linux/if_link.h>
#include <linux/net_namespace.h>
#include <stdlib.h>
#include <unistd.h>

#include "netlink/attr.h"
#include "netlink/nft.h"
#include "netlink/tcx.h"
#include "veth.h"
#include "wiring/steps.h"

#define VETH_KIND	"veth"

static struct nlattr *link_attr(struct nlmsghdr *reply, int type)
{
	return nlmsg_find_attr(reply, sizeof(struct ifinfomsg), type);
}

static int get_netns(struct nlattr *id)
{
	return id ? (int)get_number(id) : NETNSA_NSID_NOT_ASSIGNED;
}

static void note_veth(struct nlmsghdr *reply, void *context)
{
	const struct ifinfomsg *link = nlmsg_data(reply);
	struct veth *veth = context;
	char kind[KIND_SIZE];

	if (!nlmsg_valid_hdr(reply, sizeof(*link)))
		return;
	get_string(child(link_attr(reply, IFLA_LINKINFO), IFLA_INFO_KIND), kind, sizeof(kind));
	if (strcmp(kind, VETH_KIND) != 0)
		return;

	veth->ifindex = link->ifi_index;
	veth->peer = (int)get_number(link_attr(reply, IFLA_LINK));
	veth->peer_netns = get_netns(link_attr(reply, IFLA_LINK_NETNSID));
	veth->mtu = get_number(link_attr(reply, IFLA_MTU));
	veth->xdp = parse_xdp(reply);
	get_string(link_attr(reply, IFLA_IFNAME), veth->name, sizeof(veth->name));
	get_string(link_attr(reply, IFLA_IFALIAS), veth->alias, sizeof(veth->alias));
}

static void note_netns(struct nlmsghdr *reply, void *id)
{
	*(int *)id = get_netns(nlmsg_find_attr(reply, sizeof(struct rtgenmsg), NETNSA_NSID));
}

/* A namespace has an id here from when a device of the node first leads to it. */
static int netns_id(struct kernel *kernel, const char *path, int *id)
{
	int fd = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC), err;
	struct rtgenmsg header = {};
	struct nl_msg *request;

	if (fd < 0)
		return refuse(errno == ENOENT ? NO_CONTAINER : BAD_ENVIRONMENT,
			      "cannot open CNI_NETNS, %.200s: %s", path, strerror(errno));
	request = new_request(RTM_GETNSID, 0, &header, sizeof(header));
	nla_put_u32(request, NETNSA_FD, fd);
	err = kernel_talk(kernel, request, note_netns, id);
	close(fd);
	if (err == -EINVAL)
		return refuse(BAD_ENVIRONMENT, "CNI_NETNS, %.200s, is not a network namespace", path);
	return err ? kernel_refused(kernel, "look up CNI_NETNS") : 0;
}

/* Leaves @veth as it is if there is no such device. */
static int read_veth(struct kernel *kernel, struct nl_msg *request, struct veth *veth)
{
	int err = kernel_talk(kernel, request, note_veth, veth);

	return err && err != -ENODEV ? kernel_refused(kernel, "read the pod's device") : 0;
}

int find_veth(struct kernel *kernel, const struct call *call, struct veth *veth)
{
	int netns = NETNSA_NSID_NOT_ASSIGNED;
	struct nl_msg *request;
	struct veth inside = {};

	*veth = (struct veth){};
	if (netns_id(kernel, call->netns, &netns))
		return -1;
	if (netns != NETNSA_NSID_NOT_ASSIGNED) {
		request = link_request(RTM_GETLINK, 0, (struct ifinfomsg){});
		nla_put_s32(request, IFLA_TARGET_NETNSID, netns);
		nla_put_string(request, IFLA_IFNAME, call->device);
		if (read_veth(kernel, request, &inside))
			return -1;
	}
	if (inside.peer &&
	    read_veth(kernel, link_request(RTM_GETLINK, 0,
					   (struct ifinfomsg){ .ifi_index = inside.peer }), veth))
		return -1;
	if (veth->ifindex && veth->peer == inside.ifindex && veth->peer_netns == netns)
		return 0;
	return refuse(BAD_CONFIGURATION,
		      "the pod has no veth named %s that leads to this node, and cannot be limited; chain lhpf after a plugin such as bridge or ptp",
		      call->device);
}

static void add_veth(struct nlmsghdr *reply, void *context)
{
	struct veths *veths = context;
	struct veth veth = {};

	note_veth(reply, &veth);
	if (!veth.ifindex)
		return;
	veths->at = make_room(veths->at, veths->count, sizeof(veth));
	veths->at[veths->count++] = veth;
}

int list_veths(struct kernel *kernel, struct veths *veths)
{
	struct nl_msg *request = link_request(RTM_GETLINK, NLM_F_DUMP, (struct ifinfomsg){});
	struct nlattr *info;

	*veths = (struct veths){};
	nla_put_u32(request, IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS);
	info = nla_nest_start(request, IFLA_LINKINFO);
	nla_put_string(request, IFLA_INFO_KIND, VETH_KIND);
	nla_nest_end(request, info);
	if (kernel_dump(kernel, kernel->socket, request, add_veth, veths))
		return kernel_refused(kernel, "list the node's devices");
	return 0;
}

int label_veth(struct kernel *kernel, const struct veth *veth, const struct pod_label *label)
{
	struct text alias = relabelled(veth->alias, label);
	struct nl_msg *request;
	struct pod_label fits;
	int err;

	/* Beside another's words, the end of the pod's name gives way. */
	alias.s[ALIAS_SIZE - 1] = '\0';
	if (label && !parse_pod_label(alias.s, &fits))
		return refuse(KERNEL_REFUSED, "the alias of %s has no room for the pod's label",
			      veth->name);

	request = link_request(RTM_SETLINK, 0, (struct ifinfomsg){ .ifi_index = veth->ifindex });
	nla_put(request, IFLA_IFALIAS, (int)strlen(alias.s), alias.s);
	err = kernel_talk(kernel, request, NULL, NULL);
	return err && (label || err != -ENODEV) ? kernel_refused(kernel, "label the pod's veth") : 0;
}

struct text nftables_shortcut(struct kernel *kernel, const struct veth *veth)
{
	struct text found = {};
	struct nft_hooks nft;

	nft_hooks_read(kernel, &nft);
	for (size_t i = 0; i < nft.count && !found.s[0]; i++)
		if (nft_hook_is_on(&nft.at[i], veth->name))
			found = text_of("%s; %s", nft_hook_fault(&nft.at[i], veth->name).s,
					nft_hook_remedy(&nft.at[i], veth->name).s);
	free(nft.at);
	return found;
}

void warn_of_shortcuts(struct kernel *kernel, const struct veth *veth)
{
	struct text shortcut = nftables_shortcut(kernel, veth);
	struct qdisc_reply ingress;

	if (shortcut.s[0])
		fprintf(stderr, "lhpf: warning: %s\n", for_terminal(shortcut.s).s);
	qdisc_read(kernel, veth->ifindex, TC_H_INGRESS, &ingress);
	if (veth->xdp || ingress.handle || has_tcx(veth->ifindex))
		fprintf(stderr,
			"lhpf: warning: %s has a program or a qdisc at its ingress, and packets that it redirects are not limited; if that is the plugin \"bandwidth\", take it out of the list\n",
			for_terminal(veth->name).s);
}
