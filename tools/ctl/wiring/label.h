/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How lhpfctl knows its own work again: an ifb by its alias, and a rule by its
 * cookie. Running systems hold both, so neither format may change.
 */
#ifndef LHPFCTL_WIRING_LABEL_H
#define LHPFCTL_WIRING_LABEL_H

#include "netlink/kernel.h"
#include "netlink/rule.h"

enum role { NO_ROLE, BRIDGE_SWITCH, LISTED_SWITCH, HOST_LIMIT };

struct label {
	enum role role;
	char device[IFNAMSIZ];	/* empty for a LISTED_SWITCH */
	bool applied;		/* it came from a file, and goes with its lines */
};

/* NO_ROLE unless @link, which may be NULL, is an ifb of lhpfctl's. */
struct label label_of(struct rtnl_link *link);
struct label new_label(enum role role, const char *device, bool applied);
struct text label_alias(const struct label *label);
bool same_subject(const struct label *a, const struct label *b);

/* What the ifb for @device is called. */
struct text ifb_name(const char *device, bool limit);

/* Rules name their ifb by a hash of its name, which outlives the device. */
#define OWNER_GONE	1
uint32_t owner_of(const char *ifb);

/* What removing a device's rules has to put back. */
#define UNDO_CLSACT	0x01	/* there was no clsact */
#define UNDO_TXQLEN	0x02	/* it was 0, which adding a qdisc overrides */

/* In the kernel: "lhpf", the port, the undo bits, and the owner, big-endian. */
struct cookie {
	uint8_t port;		/* 0 for a bridge that is the host's port */
	uint8_t undo;
	uint32_t owner;		/* 0 in version 1, which ends before it */
};

bool cookie_of(const struct rule *rule, struct cookie *cookie);
void set_cookie(struct rule *rule, struct cookie cookie);

#endif /* LHPFCTL_WIRING_LABEL_H */
