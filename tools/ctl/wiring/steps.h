/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each step is one ip, tc or nft command, carried out or just printed. A step
 * on a device that has just vanished counts as done.
 */
#ifndef LHPFCTL_WIRING_STEPS_H
#define LHPFCTL_WIRING_STEPS_H

#include "netlink/filter_write.h"
#include "wiring/layout.h"

struct actor {
	struct kernel *kernel;
	bool dry_run;
	unsigned long steps;	/* tried so far */
};

int add_ifb(struct actor *actor, struct layout *ifb);
int silence_ifb(struct actor *actor, const struct layout *ifb);
int label_ifb(struct actor *actor, const struct layout *ifb);
int raise_ifb(struct actor *actor, const struct layout *ifb);
int delete_link(struct actor *actor, int ifindex, const char *name);

int set_lhpf(struct actor *actor, const struct layout *ifb,
	     const struct lhpf_options *options, bool exists);
int set_own_rate(struct actor *actor, const struct layout *ifb, enum side side,
		 int port);

/* These keep @site up to date. @place is AT_ROOT, or else means a clsact. */
int set_txqlen(struct actor *actor, struct site *site, unsigned int txqlen);
int add_hook_qdisc(struct actor *actor, struct site *site, enum place place);
int delete_hook_qdisc(struct actor *actor, struct site *site, enum place place);

/* What the kernel puts in place of a txqueuelen of 0. */
#define DEFAULT_TXQLEN	1000

int edit_rule(struct actor *actor, const struct layout *ifb, enum edit edit,
	      const struct rule *rule);

#endif /* LHPFCTL_WIRING_STEPS_H */
