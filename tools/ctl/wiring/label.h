/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How lhpfctl knows its own fabrics again: by their names and aliases. Running
 * systems hold both, so either format may only gain words.
 */
#ifndef LHPFCTL_WIRING_LABEL_H
#define LHPFCTL_WIRING_LABEL_H

#include "netlink/kernel.h"

enum role { NO_ROLE, BRIDGE_SWITCH, LISTED_SWITCH, HOST_LIMIT };

/* An alias has 255 bytes. */
#define PATTERNS_SIZE	192

struct label {
	enum role role;
	char device[IFNAMSIZ];	/* empty for a LISTED_SWITCH */
	bool applied;		/* it came from a file, and goes with its lines */
	bool uplink;		/* a limit's hosts are on this side of its device */
	char patterns[PATTERNS_SIZE];	/* the words of a list that has one, between spaces */
};

/* NO_ROLE unless @alias, which may be NULL, is one of lhpfctl's. */
struct label parse_label(const char *alias);
struct label new_label(enum role role, const char *device, bool applied);
struct text label_alias(const struct label *label);
bool same_subject(const struct label *a, const struct label *b);

/* Whether @word has a wildcard. A device of just that name comes first. */
bool is_pattern(const char *word);

/* What the fabric for @device is called. A @salt other than 0 gives a spare name. */
struct text fabric_name(const char *device, bool limit, int salt);

#endif /* LHPFCTL_WIRING_LABEL_H */
