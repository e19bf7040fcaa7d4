/* SPDX-License-Identifier: GPL-2.0 */
/* Turns a rule of a fabric into a request, and into the tc command that does the same. */
#ifndef LHPFCTL_NETLINK_FILTER_WRITE_H
#define LHPFCTL_NETLINK_FILTER_WRITE_H

#include "netlink/kernel.h"
#include "netlink/rule.h"

#define COMMAND_SIZE	2048

/* @type is RTM_NEWTFILTER or RTM_DELTFILTER. */
struct nl_msg *filter_request(int type, int ifindex, const char *device,
			      const struct rule *rule, char command[COMMAND_SIZE]);

#endif /* LHPFCTL_NETLINK_FILTER_WRITE_H */
