/* SPDX-License-Identifier: GPL-2.0 */
/* All that makes up one switch or limit, as it is or as it should be. */
#ifndef LHPFCTL_WIRING_LAYOUT_H
#define LHPFCTL_WIRING_LAYOUT_H

#include "netlink/snapshot.h"
#include "wiring/survey.h"

struct layout {
	char name[IFNAMSIZ];	/* the ifb's */
	uint32_t owner;
	struct label label;
	bool exists;
	bool up;
	int ifindex;
	unsigned int mtu;

	bool has_qdisc;
	struct lhpf_options options;	/* those not given stay as they are */
	struct tc_sizespec stab;
	uint64_t own_rates[SIDES][PORT_SLOTS];	/* or TC_LHPF_RATE_DEFAULT */

	struct rules rules;		/* in order, and with THE_IFB */
	int members[PORT_SLOTS];	/* each port's ifindex, or 0 */
};

/* A layout of nothing. */
void layout_init(struct layout *layout, const char *name);
void layout_free(struct layout *layout);

/* Adds the rules of @layout->owner, and the members, from the sites visited. */
void layout_gather(const struct survey *survey, struct layout *layout);
/* The ifb need not exist. Must be followed by layout_free(). */
int layout_read(const struct survey *survey, const char *name,
		struct layout *layout);

/* The device that @rule hooks or, in the fabric, is the record of. */
int rule_subject(const struct rule *rule);
/* The UNDO_* bits of a device. */
uint8_t layout_undo(const struct layout *layout, int ifindex);
bool has_rule_at(const struct rules *rules, enum place place);
/* Whether lhpfctl 0.1 made it. */
bool is_version_1(const struct layout *layout);

static inline int port_count(const struct layout *layout, enum side side)
{
	return (int)layout->options.value[side == INPUT ? TCA_LHPF_INPUTS :
							  TCA_LHPF_OUTPUTS];
}

static inline uint32_t class_of(int input, int output)
{
	return FABRIC_HANDLE | TC_LHPF_MINOR(input, output);
}

/* In bytes/s, or 0 for none. Port 0 stands for any without a rate of its own. */
uint64_t rate_in_force(const struct layout *layout, enum side side, int port);
/* Whether any port at all has a rate. */
bool limits_anything(const struct layout *layout);

#endif /* LHPFCTL_WIRING_LAYOUT_H */
