/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A switch is one ifb with an lhpf qdisc, and a hook on each of its ports.
 *
 * A packet about to leave by port OO still knows the device that it came in
 * by, so the whole hook sits on egress, behind everybody else's filters:
 *
 *   PREF_HOST      any packet: priority 1:HHOO, HH being the host's input
 *   PREF_INPUTS    came in by port II: priority 1:IIOO
 *   PREF_REDIRECT  any packet: redirect to the ifb
 *
 * The priority names the VOQ, and a filter on the lhpf clears it. Marks and
 * ingress filters are never touched. The ifb hands the packet back to the
 * port with a flag that makes the first filter to match let it pass.
 *
 * All state lives in the kernel, in the ifb's alias and the redirects'
 * cookies. Every change is "survey, then converge on a layout": up converges
 * on a new layout, down on none, and a rollback on the one first surveyed.
 */
#ifndef LHPFCTL_SWITCH_H
#define LHPFCTL_SWITCH_H

#include <linux/pkt_sched.h>

#include "netlink/snapshot.h"

#define SWITCH_HANDLE	0x00010000U
#define HOOK_HANDLE	0x4c480000U	/* "LH"; the prio of a HOOK_ROOT */

/* Only a HOOK_ROOT has a PREF_RETURN; on a clsact, 65532 is anyone's. */
enum { PREF_RETURN = 65532, PREF_HOST, PREF_INPUTS, PREF_REDIRECT };

enum hook_place {
	HOOK_NONE,
	HOOK_CLSACT,
	/*
	 * On a prio qdisc in place of the default root. Dearer, but it needs
	 * no clsact, and no clsact filter can accept a packet past it.
	 */
	HOOK_ROOT,
};

/* What removing a hook has to put back. */
#define UNDO_CLSACT	0x01	/* there was no clsact */
#define UNDO_TXQLEN	0x02	/* it was 0, which adding a qdisc overrides */

#define COOKIE_MAGIC	"lhpf"

struct cookie {
	char magic[4];
	uint8_t port;
	uint8_t undo;
};

struct hook {
	enum hook_place place;
	uint8_t port;
	uint8_t undo;
};

/* What a device has on it. */
struct site {
	int ifindex;
	int master;
	unsigned int mtu;
	unsigned int txqlen;
	char name[IFNAMSIZ];

	bool clsact;
	bool clsact_barred;	/* by an ingress qdisc or a shared block */
	bool foreign_root;
	bool foreign_egress;	/* filters */
	bool foreign_ingress;	/* filters */
	bool prefs_taken;	/* by foreign egress filters */
	bool root_hook;
	bool root_lhpf;

	struct hook hook;
	int ifb_ifindex;	/* the hook's target; 0 if that was deleted */
	uint32_t host_priority;	/* 0 without PREF_HOST */
	/* By input number, the ifindex matched: 0 if none, -1 if it is gone. */
	int inputs[PORT_SLOTS];
};

struct survey {
	struct site *sites;
	int count;
};

#define for_each_site(site, survey)				\
	for (struct site *(site) = (survey)->sites;		\
	     (site) < (survey)->sites + (survey)->count; (site)++)

struct layout {
	char name[IFNAMSIZ];	/* the ifb's */
	struct text alias;
	bool exists;
	bool up;
	int ifindex;
	unsigned int mtu;
	bool has_qdisc;
	bool has_filter;
	struct lhpf_options options;
	uint64_t own_rates[SIDES][PORT_SLOTS];	/* 0 for none */
	int members[PORT_SLOTS];		/* ifindex, or 0 */
	struct hook hooks[PORT_SLOTS];
};

/* With no number to spare, the host shares the last port's input. */
static inline int host_input(const struct layout *layout)
{
	return (int)layout->options.value[TCA_LHPF_INPUTS];
}

static inline uint32_t hook_parent(enum hook_place place)
{
	return place == HOOK_ROOT ? HOOK_HANDLE :
				    TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_EGRESS);
}

static inline uint32_t voq_priority(int input, int output)
{
	return SWITCH_HANDLE | TC_LHPF_MINOR(input, output);
}

#endif /* LHPFCTL_SWITCH_H */
