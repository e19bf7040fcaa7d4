/* SPDX-License-Identifier: GPL-2.0 */
/* The layout that "switch up" aims for. */
#ifndef LHPFCTL_SWITCH_PLAN_H
#define LHPFCTL_SWITCH_PLAN_H

#include "switch/survey.h"

#define ALIAS_PREFIX	"lhpfctl switch of "

struct wish {
	char **devices;		/* one bridge, or the ports themselves */
	int count;
	struct lhpf_options options;
};

struct text switch_name(const char *device);
bool is_switch(struct rtnl_link *link);
/* The ifb that @device is, gave its name to, or is a port of; or NULL. */
struct rtnl_link *switch_of(const struct kernel *kernel,
			    const struct survey *survey, const char *device);
int plan(struct kernel *kernel, const struct survey *survey,
	 const struct wish *wish, struct layout *now, struct layout *want);

#endif /* LHPFCTL_SWITCH_PLAN_H */
