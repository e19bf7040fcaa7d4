/* SPDX-License-Identifier: GPL-2.0 */
/* A link's settings, to and from netlink. */
#ifndef LHPF_LINK_NETLINK_H
#define LHPF_LINK_NETLINK_H

#include <net/netlink.h>

#include "types.h"

extern const struct nla_policy lhpf_link_policy[IFLA_LHPF_MAX + 1];
int lhpf_changelink(struct net_device *dev, struct nlattr *tb[], struct nlattr *data[],
		    struct netlink_ext_ack *extack);
size_t lhpf_link_get_size(const struct net_device *dev);
int lhpf_link_fill_info(struct sk_buff *skb, const struct net_device *dev);

#endif /* LHPF_LINK_NETLINK_H */
