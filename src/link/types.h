/* SPDX-License-Identifier: GPL-2.0 */
/* The state of a link and of its members. RTNL guards changes, and RCU readers. */
#ifndef LHPF_LINK_TYPES_H
#define LHPF_LINK_TYPES_H

#include <linux/hashtable.h>
#include <linux/in6.h>
#include <linux/netdevice.h>
#include <linux/netfilter.h>
#include <linux/xarray.h>

#include "uapi/if_link_lhpf.h"
#include "uapi/pkt_sched_lhpf.h"

#define LHPF_DESTINATION_BITS	8

enum { LHPF_IPV4, LHPF_IPV6, LHPF_FAMILIES };

/**
 * struct lhpf_destination - an address behind a member
 * @address: IPv4's is mapped, and :: is none
 * @output: of the member's exit, or 0
 * @node: in the link's @destinations, unless @address is none
 */
struct lhpf_destination {
	struct in6_addr address;
	u8 output;
	struct hlist_node node;
};

/**
 * struct lhpf_link - the private part of a device of type lhpf
 * @dev: that device
 * @members: each &struct lhpf_member, by its ifindex
 * @inputs: those that have an input, by that
 * @host_input: IFLA_LHPF_HOST_INPUT
 * @multicast: IFLA_LHPF_MULTICAST
 * @count: of @members
 * @addresses: how many @destinations there are
 * @owner: IFLA_LHPF_OWNER
 * @node: in lhpf_links
 * @ready: packets that a qdisc other than lhpf has sent, and that are yet to be handed back
 * @stopped: the TX queues are, since @ready is long
 * @napi: hands packets back, in order, on one CPU at a time
 * @destinations: each &struct lhpf_destination, by its address
 */
struct lhpf_link {
	struct net_device *dev;
	struct xarray members;
	struct xarray inputs;
	u8 host_input;
	u8 multicast;
	u16 count;
	u16 addresses;
	int owner;
	struct list_head node;
	struct sk_buff_head ready;
	bool stopped;
	struct napi_struct napi;
	DECLARE_HASHTABLE(destinations, LHPF_DESTINATION_BITS);
};

/**
 * struct lhpf_member - a device whose packets a link takes
 * @link: that link
 * @dev: holds no reference, since a member ends at NETDEV_UNREGISTER
 * @entry: IFLA_LHPF_MEMBER_ENTRY
 * @exit: IFLA_LHPF_MEMBER_EXIT
 * @input: IFLA_LHPF_MEMBER_INPUT
 * @stamp: IFLA_LHPF_MEMBER_STAMP
 * @behind: IFLA_LHPF_MEMBER_IPV4 and IFLA_LHPF_MEMBER_IPV6
 * @hooks: by NF_NETDEV_*
 * @rcu: for freeing it
 */
struct lhpf_member {
	struct lhpf_link *link;
	struct net_device *dev;
	u16 entry;
	u16 exit;
	u8 input;
	bool stamp;
	struct lhpf_destination behind[LHPF_FAMILIES];
	struct nf_hook_ops hooks[NF_NETDEV_NUMHOOKS];
	struct rcu_head rcu;
};

#endif /* LHPF_LINK_TYPES_H */
