/* SPDX-License-Identifier: GPL-2.0 */
/* Reads a tc filter into a rule. Like reply.h's parsers, it does no I/O. */
#ifndef LHPFCTL_NETLINK_FILTER_READ_H
#define LHPFCTL_NETLINK_FILTER_READ_H

#include <net/if.h>
#include <netlink/netlink.h>

#include "netlink/rule.h"

/*
 * Leaves the parent, and the ifindex that @indev names, to the caller. Returns
 * false for a message that holds no filter, such as the heading of a pref.
 */
bool parse_filter(struct nlmsghdr *msg, struct rule *rule, char indev[IFNAMSIZ]);

#endif /* LHPFCTL_NETLINK_FILTER_READ_H */
