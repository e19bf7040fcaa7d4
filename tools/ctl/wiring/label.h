/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How lhpfctl knows its own fabrics again: by their names and aliases. Running
 * systems hold both, so neither format may change.
 */
#ifndef LHPFCTL_WIRING_LABEL_H
#define LHPFCTL_WIRING_LABEL_H

#include "netlink/kernel.h"

enum role { NO_ROLE, BRIDGE_SWITCH, LISTED_SWITCH, HOST_LIMIT };

struct label {
	enum role role;
	char device[IFNAMSIZ];	/* empty for a LISTED_SWITCH */
	bool applied;		/* it came from a file, and goes with its lines */
};

/* NO_ROLE unless @alias, which may be NULL, is one of lhpfctl's. */
struct label parse_label(const char *alias);
struct label new_label(enum role role, const char *device, bool applied);
struct text label_alias(const struct label *label);
bool same_subject(const struct label *a, const struct label *b);

/* What the fabric for @device is called. A @salt other than 0 gives a spare name. */
struct text fabric_name(const char *device, bool limit, int salt);

#endif /* LHPFCTL_WIRING_LABEL_H */
