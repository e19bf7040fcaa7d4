/* SPDX-License-Identifier: GPL-2.0 */
/* Turns a rule into a request, and into the tc command that does the same. */
#ifndef LHPFCTL_NETLINK_FILTER_WRITE_H
#define LHPFCTL_NETLINK_FILTER_WRITE_H

#include "netlink/kernel.h"
#include "netlink/rule.h"

#define COMMAND_SIZE	2048

enum edit { ADD_RULE, REPLACE_RULE, DELETE_RULE, DELETE_PREF };

/* The devices of a rule by name; those that it lacks are empty. */
struct rule_names {
	char device[IFNAMSIZ];
	char indev[IFNAMSIZ];
	char target[IFNAMSIZ];
};

/* Whether @old can become @new with no moment in between. */
bool can_replace(const struct rule *old, const struct rule *new);

/* THE_IFB must have given way to the real ifindex. */
struct nl_msg *filter_request(enum edit edit, const struct rule *rule,
			      const struct rule_names *names,
			      char command[COMMAND_SIZE]);

#endif /* LHPFCTL_NETLINK_FILTER_WRITE_H */
