/* SPDX-License-Identifier: GPL-2.0 */
/*
 * All that makes up one switch or limit, as it is or as it should be.
 *
 * Both are a fabric: a link of type lhpf, with an lhpf qdisc. The link's members
 * bring it their packets, each with its class. Only a limit's named hosts need
 * filters.
 *
 * All state lives in the kernel. Every change is the same three moves: survey
 * what is there, plan a layout, and converge on it. Taking down converges on
 * no layout, and a rollback on the one first surveyed.
 */
#ifndef LHPFCTL_WIRING_LAYOUT_H
#define LHPFCTL_WIRING_LAYOUT_H

#include "netlink/snapshot.h"
#include "wiring/survey.h"

/* lhpfctl's filters are in these chains, and from this pref on in the first. */
#define FIRST_CHAIN	0x4c4800
#define CHAINS		0x200
#define FIRST_PREF	65530

struct layout {
	char name[IFNAMSIZ];	/* the fabric's */
	struct label label;
	struct text alias;	/* as it is; it lags when the device is renamed */
	bool legacy;
	bool exists;
	bool up;
	int ifindex;
	unsigned int mtu;

	bool has_qdisc;
	struct lhpf_options options;	/* those not given stay as they are */
	struct tc_sizespec stab;
	struct own own[SIDES][PORT_SLOTS];
	bool newcomer[PORT_SLOTS];	/* the port's counters are to restart */

	struct rules rules;		/* sorted */
	struct hooks hooks;
};

/* A layout of nothing. */
void layout_init(struct layout *layout, const char *name);
void layout_free(struct layout *layout);

/* Whether a filter on a fabric is lhpfctl's, and not its user's. */
bool is_fabric_rule(const struct rule *rule);
/* All but the qdisc, of a site that has been visited. */
void layout_gather(const struct site *fabric, struct layout *layout);
/* The fabric need not exist. Must be followed by layout_free(). */
int layout_read(const struct survey *survey, const char *name,
		struct layout *layout);

/* The ifindex of the member that has this input, or 0. */
int member_of_port(const struct layout *layout, int port);
/* The input of that member, or 0. */
int port_of_member(const struct layout *layout, int ifindex);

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
