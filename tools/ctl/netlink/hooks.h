/* SPDX-License-Identifier: GPL-2.0 */
/* The settings and members of a link of type lhpf, as plain data. */
#ifndef LHPFCTL_NETLINK_HOOKS_H
#define LHPFCTL_NETLINK_HOOKS_H

#include "netlink/kernel.h"
#include "uapi/if_link_lhpf.h"

/* Each field is the attribute of that name in if_link_lhpf.h. */
struct member {
	int ifindex;
	uint16_t entry, exit;
	uint8_t input;
	bool stamp;
};

struct hooks {
	int owner;
	uint8_t host_input, multicast;
	int count;
	struct member members[LHPF_MAX_MEMBERS];
};

#define for_each_member(each, hooks)					\
	for (const struct member *(each) = (hooks)->members;		\
	     (each) < (hooks)->members + (hooks)->count; (each)++)

void hooks_add(struct hooks *hooks, struct member member);
/* NULL if the device is not a member. */
const struct member *member_at(const struct hooks *hooks, int ifindex);
/* Whether @hooks has that member, with just those settings. */
bool has_member(const struct hooks *hooks, const struct member *member);
/* Leaves out the members. */
bool same_settings(const struct hooks *a, const struct hooks *b);

/* Like reply.h's parsers, these do no I/O. Each takes an RTM_NEWLINK. */
bool parse_hooks(struct nlmsghdr *msg, struct hooks *hooks);
bool parse_xdp(struct nlmsghdr *msg);
bool parse_generic_xdp(struct nlmsghdr *msg);

/* These add to the IFLA_INFO_DATA of a request. */
void put_settings(struct nl_msg *request, const struct hooks *hooks);
void put_member(struct nl_msg *request, const struct member *member);

/* Whether sch_lhpf is loaded, yet has no link type. Loads nothing. */
bool module_lacks_link(struct kernel *kernel);

#define OLD_MODULE	"the loaded module is older than lhpfctl, and cannot hook devices"
#define RELOAD_MODULE	"reboot, or save \"lhpfctl show --config\", remove every limit, switch and lhpf qdisc, and run: modprobe -r sch_lhpf"

#endif /* LHPFCTL_NETLINK_HOOKS_H */
