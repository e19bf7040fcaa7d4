/* SPDX-License-Identifier: GPL-2.0 */
/* Each step is one ip or tc command, carried out or just printed. */
#ifndef LHPFCTL_SWITCH_STEPS_H
#define LHPFCTL_SWITCH_STEPS_H

#include "switch/switch.h"

struct actor {
	struct kernel *kernel;
	bool dry_run;
};

int add_ifb(struct actor *actor, struct layout *ifb);
int raise_ifb(struct actor *actor, const struct layout *ifb);
int delete_link(struct actor *actor, int ifindex, const char *name);
int set_txqlen(struct actor *actor, const struct site *site);
int set_lhpf(struct actor *actor, const struct layout *ifb, bool exists);
int set_own_rate(struct actor *actor, const struct layout *ifb, enum side side,
		 int port);
int add_hook_qdisc(struct actor *actor, const struct site *site,
		   enum hook_place place);
int delete_hook_qdisc(struct actor *actor, const struct site *site,
		      enum hook_place place);
int step(struct actor *actor, struct nl_msg *request, const char *format, ...)
	PRINTF_LIKE(3);

#endif /* LHPFCTL_SWITCH_STEPS_H */
