/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Each step is one ip or tc command, carried out or just printed. A step on a
 * member that has just vanished counts as done.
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

/* Sends @request, or prints its command. It is about @ifindex, unless that is 0. */
int step(struct actor *actor, int ifindex, struct nl_msg *request, const char *format, ...)
	PRINTF_LIKE(4);
/* Reports the kernel's refusal, and returns -1. */
int step_failed(const struct actor *actor, const char *command);
struct nl_msg *link_request(int type, int flags, struct ifinfomsg link);

/* Gives it the settings of its hooks, but no member, and notes its ifindex. */
int add_fabric(struct actor *actor, struct layout *fabric);
int silence_fabric(struct actor *actor, const struct layout *fabric);
int label_fabric(struct actor *actor, const struct layout *fabric);
int raise_fabric(struct actor *actor, const struct layout *fabric);
int delete_link(struct actor *actor, int ifindex, const char *name);

int set_hook_settings(struct actor *actor, const struct layout *fabric);
int set_member(struct actor *actor, const struct layout *fabric, const struct member *member);
int remove_member(struct actor *actor, const struct layout *fabric, int ifindex);

int set_lhpf(struct actor *actor, const struct layout *fabric,
	     const struct lhpf_options *options, bool exists);
/* Gives the port what @fabric has for it, where that differs from @old. */
int set_own(struct actor *actor, const struct layout *fabric, enum side side, int port,
	    struct own old);
int zero_port(struct actor *actor, const struct layout *fabric, enum side side, int port);
/* @type is RTM_NEWTFILTER or RTM_DELTFILTER. */
int edit_rule(struct actor *actor, const struct layout *fabric, int type,
	      const struct rule *rule);

#endif /* LHPFCTL_WIRING_STEPS_H */
