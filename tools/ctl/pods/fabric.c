// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/if_link.h>

#include "netlink/attr.h"
#include "netlink/hooks.h"
#include "pods/fabric.h"

static const struct {
	int attr;
	uint8_t size;
} families[FAMILIES] = {
	[IPV4] = { IFLA_LHPF_MEMBER_IPV4, IPV4_SIZE },
	[IPV6] = { IFLA_LHPF_MEMBER_IPV6, IPV6_SIZE },
};

static void note_member(struct pod_fabric *fabric, struct nlattr *member)
{
	uint8_t port = get_number(child(member, IFLA_LHPF_MEMBER_INPUT));
	struct pod *pod = &fabric->pods[port];

	if (port <= OUTSIDE)
		return;
	fabric->count++;
	pod->ifindex = (int)get_number(child(member, IFLA_LHPF_MEMBER_IFINDEX));
	pod->limited[INPUT] = get_number(child(member, IFLA_LHPF_MEMBER_ENTRY));
	pod->limited[OUTPUT] = get_number(child(member, IFLA_LHPF_MEMBER_EXIT));
	for (enum family family = IPV4; family < FAMILIES; family++) {
		struct nlattr *attr = child(member, families[family].attr);
		struct address *address = &pod->addresses[family];

		if (!attr)
			continue;
		address->size = families[family].size;
		address->bits = 8 * address->size;
		get_bytes(attr, address->bytes, address->size);
	}
}

static void note_fabric(struct nlmsghdr *reply, void *context)
{
	const struct ifinfomsg *link = nlmsg_data(reply);
	struct pod_fabric *fabric = context;
	struct nlattr *info, *data, *attr;
	char kind[KIND_SIZE];
	int left;

	if (!nlmsg_valid_hdr(reply, sizeof(*link)))
		return;
	info = nlmsg_find_attr(reply, sizeof(*link), IFLA_LINKINFO);
	data = child(info, IFLA_INFO_DATA);
	get_string(child(info, IFLA_INFO_KIND), kind, sizeof(kind));

	fabric->ifindex = link->ifi_index;
	fabric->up = link->ifi_flags & IFF_UP;
	fabric->mtu = get_number(nlmsg_find_attr(reply, sizeof(*link), IFLA_MTU));
	fabric->foreign = !data || strcmp(kind, LHPF_LINK_KIND) != 0;
	if (fabric->foreign)
		return;
	nla_for_each_nested(attr, data, left)
		if (nla_type(attr) == IFLA_LHPF_MEMBER)
			note_member(fabric, attr);
}

int pod_fabric_read(struct kernel *kernel, struct pod_fabric *fabric)
{
	struct ifinfomsg link = {};
	struct nl_msg *request = new_request(RTM_GETLINK, 0, &link, sizeof(link));
	int err;

	*fabric = (struct pod_fabric){};
	nla_put_string(request, IFLA_IFNAME, POD_FABRIC);
	err = kernel_talk(kernel, request, note_fabric, fabric);
	return err == -ENODEV ? 0 : err;
}

void put_pod(struct nl_msg *request, const struct pod *pod, int port)
{
	struct nlattr *nest = nla_nest_start(request, IFLA_LHPF_MEMBER | NLA_F_NESTED);

	nla_put_u32(request, IFLA_LHPF_MEMBER_IFINDEX, pod->ifindex);
	nla_put_u8(request, IFLA_LHPF_MEMBER_INPUT, port);
	if (pod->limited[INPUT])
		nla_put_u16(request, IFLA_LHPF_MEMBER_ENTRY, TC_LHPF_MINOR(port, OUTSIDE));
	if (pod->limited[OUTPUT])
		nla_put_u16(request, IFLA_LHPF_MEMBER_EXIT, TC_LHPF_MINOR(OUTSIDE, port));
	for (enum family family = IPV4; family < FAMILIES; family++)
		if (pod->addresses[family].size)
			nla_put(request, families[family].attr, families[family].size,
				pod->addresses[family].bytes);
	nla_nest_end(request, nest);
}

int port_of_pod(const struct pod_fabric *fabric, int ifindex)
{
	for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++)
		if (fabric->pods[port].ifindex == ifindex)
			return port;
	return 0;
}
