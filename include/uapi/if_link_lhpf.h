/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */
/*
 * Netlink interface of the link type "lhpf".
 *
 * Such a link takes packets from its members, passes them through its own root
 * qdisc, and hands each back where it was taken.
 *
 * Every number here is ABI: add at the end of an enum, and never reorder.
 */
#ifndef _UAPI_IF_LINK_LHPF_H
#define _UAPI_IF_LINK_LHPF_H

#define LHPF_LINK_KIND		"lhpf"
#define LHPF_MAX_MEMBERS	512

/*
 * Nested in IFLA_INFO_DATA. What a change leaves out keeps its value, and 0
 * stands for none. A request adds, replaces or removes one member at most, in
 * constant time. A dump begins with OWNER, and has a MEMBER for each. To be
 * sure of those, a dump of all links must have an IFLA_EXT_MASK.
 *
 * A group frame that comes in by a member with an INPUT is taken at once, for
 * the output MULTICAST if there is one. Its copies then have that for an input,
 * so that the sender pays once.
 */
enum {
	IFLA_LHPF_UNSPEC,
	IFLA_LHPF_OWNER,	/* u32, ifindex; the link ends with that device */
	IFLA_LHPF_HOST_INPUT,	/* u8, of what came in by no member with an INPUT */
	IFLA_LHPF_MULTICAST,	/* u8, a port */
	IFLA_LHPF_MEMBER,	/* nest of IFLA_LHPF_MEMBER_* */
	IFLA_LHPF_NO_MEMBER,	/* u32, ifindex; requests only */
	__IFLA_LHPF_MAX
};

#define IFLA_LHPF_MAX (__IFLA_LHPF_MAX - 1)

/*
 * A member is a device of the link's namespace, and of one link at most. It
 * stops being one when it is deleted or leaves the namespace.
 *
 * ENTRY and EXIT are minor numbers of classes, as in TC_LHPF_MINOR(). Where one
 * names no input, a packet has the INPUT of the member that it came in by, or
 * else HOST_INPUT. A side that is still not named is left to the qdisc's key.
 *
 * A packet forgets its member when it moves up to a bridge, a VLAN or the like.
 * With STAMP, the member then leaves its INPUT in the packet's tc_index.
 *
 * IPV4 and IPV6 lie behind the member. A packet that enters by any member for one
 * of them has the output of this member's EXIT, and is not taken again there.
 */
enum {
	IFLA_LHPF_MEMBER_UNSPEC,
	IFLA_LHPF_MEMBER_IFINDEX,	/* u32 */
	IFLA_LHPF_MEMBER_INPUT,		/* u8, a port that no other member has */
	IFLA_LHPF_MEMBER_ENTRY,		/* u16; takes what the device receives */
	IFLA_LHPF_MEMBER_EXIT,		/* u16; takes what it sends */
	IFLA_LHPF_MEMBER_STAMP,		/* flag */
	IFLA_LHPF_MEMBER_IPV4,		/* be32 */
	IFLA_LHPF_MEMBER_IPV6,		/* struct in6_addr */
	__IFLA_LHPF_MEMBER_MAX
};

#define IFLA_LHPF_MEMBER_MAX (__IFLA_LHPF_MEMBER_MAX - 1)

#endif /* _UAPI_IF_LINK_LHPF_H */
