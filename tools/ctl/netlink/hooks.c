// SPDX-License-Identifier: GPL-2.0
#include <linux/if_link.h>
#include <unistd.h>

#include "netlink/attr.h"
#include "netlink/hooks.h"

void hooks_add(struct hooks *hooks, struct member member)
{
	if (hooks->count < LHPF_MAX_MEMBERS)
		hooks->members[hooks->count++] = member;
}

const struct member *member_at(const struct hooks *hooks, int ifindex)
{
	for_each_member(member, hooks)
		if (member->ifindex == ifindex)
			return member;
	return NULL;
}

bool has_member(const struct hooks *hooks, const struct member *member)
{
	const struct member *has = member_at(hooks, member->ifindex);

	return has && has->entry == member->entry && has->exit == member->exit &&
	       has->input == member->input && has->stamp == member->stamp;
}

bool same_settings(const struct hooks *a, const struct hooks *b)
{
	return a->owner == b->owner && a->host_input == b->host_input &&
	       a->multicast == b->multicast;
}

static struct nlattr *link_attr(struct nlmsghdr *msg, int type)
{
	if (msg->nlmsg_type != RTM_NEWLINK || !nlmsg_valid_hdr(msg, sizeof(struct ifinfomsg)))
		return NULL;
	return nlmsg_find_attr(msg, sizeof(struct ifinfomsg), type);
}

static bool is_lhpf_link(struct nlmsghdr *msg)
{
	char kind[KIND_SIZE];

	get_string(child(link_attr(msg, IFLA_LINKINFO), IFLA_INFO_KIND), kind, sizeof(kind));
	return !strcmp(kind, LHPF_LINK_KIND);
}

bool parse_hooks(struct nlmsghdr *msg, struct hooks *hooks)
{
	struct nlattr *data = child(link_attr(msg, IFLA_LINKINFO), IFLA_INFO_DATA), *attr;
	int left;

	if (!data || !is_lhpf_link(msg))
		return false;
	hooks->owner = (int)get_number(child(data, IFLA_LHPF_OWNER));
	hooks->host_input = get_number(child(data, IFLA_LHPF_HOST_INPUT));
	hooks->multicast = get_number(child(data, IFLA_LHPF_MULTICAST));
	hooks->count = 0;
	nla_for_each_nested(attr, data, left) {
		if (nla_type(attr) != IFLA_LHPF_MEMBER)
			continue;
		hooks_add(hooks, (struct member){
			.ifindex = (int)get_number(child(attr, IFLA_LHPF_MEMBER_IFINDEX)),
			.entry = get_number(child(attr, IFLA_LHPF_MEMBER_ENTRY)),
			.exit = get_number(child(attr, IFLA_LHPF_MEMBER_EXIT)),
			.input = get_number(child(attr, IFLA_LHPF_MEMBER_INPUT)),
			.stamp = child(attr, IFLA_LHPF_MEMBER_STAMP),
		});
	}
	return true;
}

bool parse_xdp(struct nlmsghdr *msg)
{
	return get_number(child(link_attr(msg, IFLA_XDP), IFLA_XDP_ATTACHED));
}

bool parse_generic_xdp(struct nlmsghdr *msg)
{
	return child(link_attr(msg, IFLA_XDP), IFLA_XDP_SKB_PROG_ID);
}

void put_settings(struct nl_msg *request, const struct hooks *hooks)
{
	nla_put_u32(request, IFLA_LHPF_OWNER, hooks->owner);
	nla_put_u8(request, IFLA_LHPF_HOST_INPUT, hooks->host_input);
	nla_put_u8(request, IFLA_LHPF_MULTICAST, hooks->multicast);
}

void put_member(struct nl_msg *request, const struct member *member)
{
	struct nlattr *nest = nla_nest_start(request, IFLA_LHPF_MEMBER | NLA_F_NESTED);

	nla_put_u32(request, IFLA_LHPF_MEMBER_IFINDEX, member->ifindex);
	nla_put_u8(request, IFLA_LHPF_MEMBER_INPUT, member->input);
	nla_put_u16(request, IFLA_LHPF_MEMBER_ENTRY, member->entry);
	nla_put_u16(request, IFLA_LHPF_MEMBER_EXIT, member->exit);
	if (member->stamp)
		nla_put_flag(request, IFLA_LHPF_MEMBER_STAMP);
	nla_nest_end(request, nest);
}

static void note_other_kind(struct nlmsghdr *reply, void *found)
{
	*(bool *)found |= !is_lhpf_link(reply);
}

/* Asked for the links of a kind that it does not know, the kernel lists them all. */
bool module_lacks_link(struct kernel *kernel)
{
	struct ifinfomsg all = {};
	struct nl_msg *request;
	struct nlattr *info;
	bool others = false;

	if (access("/sys/module/sch_lhpf", F_OK))
		return false;
	request = new_request(RTM_GETLINK, NLM_F_DUMP, &all, sizeof(all));
	info = nla_nest_start(request, IFLA_LINKINFO);
	nla_put_string(request, IFLA_INFO_KIND, LHPF_LINK_KIND);
	nla_nest_end(request, info);
	kernel_talk(kernel, request, note_other_kind, &others);
	return others;
}
