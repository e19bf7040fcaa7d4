// SPDX-License-Identifier: GPL-2.0
/* A link's settings and members, to and from attributes. */
#include <net/ipv6.h>

#include "members.h"
#include "netlink.h"

static const struct nla_policy lhpf_member_policy[IFLA_LHPF_MEMBER_MAX + 1] = {
	[IFLA_LHPF_MEMBER_IFINDEX]	= { .type = NLA_U32 },
	[IFLA_LHPF_MEMBER_INPUT]	= { .type = NLA_U8 },
	[IFLA_LHPF_MEMBER_ENTRY]	= { .type = NLA_U16 },
	[IFLA_LHPF_MEMBER_EXIT]		= { .type = NLA_U16 },
	[IFLA_LHPF_MEMBER_STAMP]	= { .type = NLA_FLAG },
	[IFLA_LHPF_MEMBER_IPV4]		= NLA_POLICY_EXACT_LEN(sizeof(struct in_addr)),
	[IFLA_LHPF_MEMBER_IPV6]		= NLA_POLICY_EXACT_LEN(sizeof(struct in6_addr)),
};

const struct nla_policy lhpf_link_policy[IFLA_LHPF_MAX + 1] = {
	[IFLA_LHPF_UNSPEC]	= { .strict_start_type = IFLA_LHPF_OWNER },
	[IFLA_LHPF_OWNER]	= { .type = NLA_U32 },
	[IFLA_LHPF_HOST_INPUT]	= { .type = NLA_U8 },
	[IFLA_LHPF_MULTICAST]	= { .type = NLA_U8 },
	[IFLA_LHPF_MEMBER]	= NLA_POLICY_NESTED(lhpf_member_policy),
	[IFLA_LHPF_NO_MEMBER]	= { .type = NLA_U32 },
};

/* Looks only in the link's own namespace, over which the caller has power. */
static struct net_device *lhpf_device_named(const struct lhpf_link *link,
					    const struct nlattr *ifindex,
					    struct netlink_ext_ack *extack)
{
	struct net_device *dev = NULL;

	if (ifindex)
		dev = __dev_get_by_index(dev_net(link->dev), nla_get_u32(ifindex));
	if (!dev)
		NL_SET_ERR_MSG_ATTR(extack, ifindex,
				    "lhpf: the link's namespace has no such device");
	return dev;
}

static int lhpf_parse_member(struct lhpf_link *link, const struct nlattr *nest,
			     struct netlink_ext_ack *extack)
{
	struct nlattr *tb[IFLA_LHPF_MEMBER_MAX + 1];
	struct lhpf_member want = {};
	struct net_device *dev;
	int err;

	err = nla_parse_nested(tb, IFLA_LHPF_MEMBER_MAX, nest, lhpf_member_policy, extack);
	if (err)
		return err;
	dev = lhpf_device_named(link, tb[IFLA_LHPF_MEMBER_IFINDEX], extack);
	if (!dev)
		return -ENODEV;

	if (tb[IFLA_LHPF_MEMBER_INPUT])
		want.input = nla_get_u8(tb[IFLA_LHPF_MEMBER_INPUT]);
	if (tb[IFLA_LHPF_MEMBER_ENTRY])
		want.entry = nla_get_u16(tb[IFLA_LHPF_MEMBER_ENTRY]);
	if (tb[IFLA_LHPF_MEMBER_EXIT])
		want.exit = nla_get_u16(tb[IFLA_LHPF_MEMBER_EXIT]);
	if (tb[IFLA_LHPF_MEMBER_IPV4])
		ipv6_addr_set_v4mapped(nla_get_in_addr(tb[IFLA_LHPF_MEMBER_IPV4]),
				       &want.behind[LHPF_IPV4].address);
	if (tb[IFLA_LHPF_MEMBER_IPV6])
		want.behind[LHPF_IPV6].address = nla_get_in6_addr(tb[IFLA_LHPF_MEMBER_IPV6]);
	want.stamp = nla_get_flag(tb[IFLA_LHPF_MEMBER_STAMP]);
	return lhpf_member_set(link, dev, &want, extack);
}

static int lhpf_parse_no_member(struct lhpf_link *link, const struct nlattr *ifindex,
				struct netlink_ext_ack *extack)
{
	struct lhpf_member *member = xa_load(&link->members, nla_get_u32(ifindex));

	if (!member) {
		NL_SET_ERR_MSG_ATTR(extack, ifindex, "lhpf: the device is not a member");
		return -ENOENT;
	}
	lhpf_member_remove(member);
	return 0;
}

/* A refused change alters nothing: only one step can fail after the checks. */
int lhpf_changelink(struct net_device *dev, struct nlattr *tb[], struct nlattr *data[],
		    struct netlink_ext_ack *extack)
{
	struct lhpf_link *link = netdev_priv(dev);
	const struct nlattr *owner;
	int err = 0;

	if (!data)
		return 0;
	owner = data[IFLA_LHPF_OWNER];
	if (owner && nla_get_u32(owner) && !lhpf_device_named(link, owner, extack))
		return -ENODEV;
	if (data[IFLA_LHPF_MEMBER] && data[IFLA_LHPF_NO_MEMBER]) {
		NL_SET_ERR_MSG(extack, "lhpf: add or remove one member at a time");
		return -EINVAL;
	}

	if (data[IFLA_LHPF_MEMBER])
		err = lhpf_parse_member(link, data[IFLA_LHPF_MEMBER], extack);
	if (data[IFLA_LHPF_NO_MEMBER])
		err = lhpf_parse_no_member(link, data[IFLA_LHPF_NO_MEMBER], extack);
	if (err)
		return err;

	if (owner)
		WRITE_ONCE(link->owner, nla_get_u32(owner));
	if (data[IFLA_LHPF_HOST_INPUT])
		WRITE_ONCE(link->host_input, nla_get_u8(data[IFLA_LHPF_HOST_INPUT]));
	if (data[IFLA_LHPF_MULTICAST])
		WRITE_ONCE(link->multicast, nla_get_u8(data[IFLA_LHPF_MULTICAST]));
	return 0;
}

/* Ample for what the core adds to a link's message after its members. */
#define LHPF_MESSAGE_TAIL	2048

/* With what comes after them. */
static size_t lhpf_members_size(const struct lhpf_link *link)
{
	size_t member = nla_total_size(sizeof(u32)) +		/* IFINDEX */
			nla_total_size(sizeof(u8)) +		/* INPUT */
			2 * nla_total_size(sizeof(u16)) +	/* ENTRY, EXIT */
			nla_total_size(0);			/* STAMP */
	size_t address = nla_total_size(sizeof(struct in6_addr));

	return READ_ONCE(link->count) * nla_total_size(member) +
	       READ_ONCE(link->addresses) * address + LHPF_MESSAGE_TAIL;
}

size_t lhpf_link_get_size(const struct net_device *dev)
{
	return nla_total_size(sizeof(u32)) +			/* OWNER */
	       2 * nla_total_size(sizeof(u8)) +			/* HOST_INPUT, MULTICAST */
	       lhpf_members_size(netdev_priv(dev));
}

/*
 * A dump without IFLA_EXT_MASK, such as getifaddrs() makes, may come in parts of
 * one page, and a link that does not fit an empty part ends it. Such a reader
 * does without the members. Every other has room by lhpf_link_get_size().
 */
static bool lhpf_members_never_fit(const struct sk_buff *skb, const struct net_device *dev)
{
	const struct ifinfomsg *first = nlmsg_data(nlmsg_hdr(skb));

	return first->ifi_index == dev->ifindex &&
	       skb_tailroom(skb) < lhpf_members_size(netdev_priv(dev));
}

static int lhpf_put_member(struct sk_buff *skb, int ifindex, const struct lhpf_member *member)
{
	const struct in6_addr *v4 = &member->behind[LHPF_IPV4].address;
	const struct in6_addr *v6 = &member->behind[LHPF_IPV6].address;
	struct nlattr *nest = nla_nest_start(skb, IFLA_LHPF_MEMBER);

	if (!nest ||
	    nla_put_u32(skb, IFLA_LHPF_MEMBER_IFINDEX, ifindex) ||
	    nla_put_u8(skb, IFLA_LHPF_MEMBER_INPUT, READ_ONCE(member->input)) ||
	    nla_put_u16(skb, IFLA_LHPF_MEMBER_ENTRY, READ_ONCE(member->entry)) ||
	    nla_put_u16(skb, IFLA_LHPF_MEMBER_EXIT, READ_ONCE(member->exit)) ||
	    (READ_ONCE(member->stamp) && nla_put_flag(skb, IFLA_LHPF_MEMBER_STAMP)) ||
	    (!ipv6_addr_any(v4) && nla_put_in_addr(skb, IFLA_LHPF_MEMBER_IPV4, v4->s6_addr32[3])) ||
	    (!ipv6_addr_any(v6) && nla_put_in6_addr(skb, IFLA_LHPF_MEMBER_IPV6, v6)))
		return -EMSGSIZE;
	nla_nest_end(skb, nest);
	return 0;
}

int lhpf_link_fill_info(struct sk_buff *skb, const struct net_device *dev)
{
	struct lhpf_link *link = netdev_priv(dev);
	const struct lhpf_member *member;
	unsigned long ifindex;
	int err = 0;

	if (nla_put_u32(skb, IFLA_LHPF_OWNER, READ_ONCE(link->owner)) ||
	    nla_put_u8(skb, IFLA_LHPF_HOST_INPUT, READ_ONCE(link->host_input)) ||
	    nla_put_u8(skb, IFLA_LHPF_MULTICAST, READ_ONCE(link->multicast)))
		return -EMSGSIZE;
	if (lhpf_members_never_fit(skb, dev))
		return 0;

	rcu_read_lock();
	xa_for_each(&link->members, ifindex, member) {
		err = lhpf_put_member(skb, ifindex, member);
		if (err)
			break;
	}
	rcu_read_unlock();
	return err;
}
