// SPDX-License-Identifier: GPL-2.0
#include <linux/neighbour.h>

#include "netlink/attr.h"
#include "netlink/neighbours.h"

static int family_of(const struct address *ip)
{
	return ip->size == IPV4_SIZE ? AF_INET : AF_INET6;
}

static void note_neighbour(struct nlmsghdr *reply, void *context)
{
	const struct ndmsg *header = nlmsg_data(reply);
	struct neighbours *table = context;
	struct neighbour found = {};

	if (reply->nlmsg_type != RTM_NEWNEIGH || !nlmsg_valid_hdr(reply, sizeof(*header)))
		return;
	found.ifindex = header->ndm_ifindex;
	found.master = (int)get_number(nlmsg_find_attr(reply, sizeof(*header), NDA_MASTER));
	get_address(nlmsg_find_attr(reply, sizeof(*header), NDA_DST), &found.ip);
	get_address(nlmsg_find_attr(reply, sizeof(*header), NDA_LLADDR), &found.mac);
	if (found.mac.size != MAC_SIZE || is_group(&found.mac))
		return;
	table->at = make_room(table->at, table->count, sizeof(found));
	table->at[table->count++] = found;
}

struct neighbours neighbours_read(struct kernel *kernel, int family)
{
	struct ndmsg all = { .ndm_family = family };
	struct neighbours table = {};

	kernel_talk(kernel, new_request(RTM_GETNEIGH, NLM_F_DUMP, &all, sizeof(all)),
		    note_neighbour, &table);
	return table;
}

struct address neighbour_mac(const struct neighbours *table, int ifindex, const struct address *ip)
{
	for_each_neighbour(each, table)
		if (each->ifindex == ifindex && !address_order(&each->ip, ip))
			return each->mac;
	return (struct address){};
}

void neighbour_solicit(struct kernel *kernel, int ifindex, const struct address *ip)
{
	struct ndmsg header = {
		.ndm_family = family_of(ip),
		.ndm_ifindex = ifindex,
		.ndm_flags = NTF_USE,
	};
	struct nl_msg *request = new_request(RTM_NEWNEIGH, NLM_F_CREATE, &header, sizeof(header));

	nla_put(request, NDA_DST, ip->size, ip->bytes);
	kernel_talk(kernel, request, NULL, NULL);
}

static void note_route(struct nlmsghdr *reply, void *context)
{
	const struct rtmsg *header = nlmsg_data(reply);
	struct next_hop *hop = context;

	if (reply->nlmsg_type != RTM_NEWROUTE || !nlmsg_valid_hdr(reply, sizeof(*header)) ||
	    header->rtm_type != RTN_UNICAST)
		return;
	hop->ifindex = (int)get_number(nlmsg_find_attr(reply, sizeof(*header), RTA_OIF));
	get_address(nlmsg_find_attr(reply, sizeof(*header), RTA_GATEWAY), &hop->gateway);
}

struct next_hop next_hop_to(struct kernel *kernel, const struct address *ip)
{
	struct rtmsg header = { .rtm_family = family_of(ip), .rtm_dst_len = 8 * ip->size };
	struct nl_msg *request = new_request(RTM_GETROUTE, 0, &header, sizeof(header));
	struct next_hop hop = {};

	nla_put(request, RTA_DST, ip->size, ip->bytes);
	kernel_talk(kernel, request, note_route, &hop);
	return hop;
}

static void note_gateway(struct nlmsghdr *reply, void *context)
{
	const struct rtmsg *header = nlmsg_data(reply);
	struct next_hops *hops = context;
	struct next_hop hop = {};

	note_route(reply, &hop);
	if (!hop.gateway.size || !header->rtm_dst_len)
		return;
	for (size_t i = 0; i < hops->count; i++)
		if (hops->at[i].ifindex == hop.ifindex &&
		    !address_order(&hops->at[i].gateway, &hop.gateway))
			return;
	hops->at = make_room(hops->at, hops->count, sizeof(hop));
	hops->at[hops->count++] = hop;
}

struct next_hops gateways_read(struct kernel *kernel)
{
	struct next_hops hops = {};
	struct rtmsg all = {};

	kernel_talk(kernel, new_request(RTM_GETROUTE, NLM_F_DUMP, &all, sizeof(all)),
		    note_gateway, &hops);
	return hops;
}
