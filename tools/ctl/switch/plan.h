/* SPDX-License-Identifier: GPL-2.0 */
/* The layout that a switch should have: its ports, their numbers and rates. */
#ifndef LHPFCTL_SWITCH_PLAN_H
#define LHPFCTL_SWITCH_PLAN_H

#include "switch/wish.h"
#include "wiring/plan.h"

/* Its role is NO_ROLE if none of the devices exists, and none is a pattern. */
struct label switch_label(const struct survey *survey,
			  const struct switch_wish *wish);

/* The switch of a device, or of any that a pattern matches; or NULL. */
struct site *switch_fabric(const struct survey *survey, const char *word);

/* Must be followed by plan_free(), whatever it returns. */
int plan_switch(struct plan *plan, const struct survey *survey,
		const struct switch_wish *wish);

/* Names the devices of the switch that is there, as "switch up" would. */
void wish_to_keep(const struct survey *survey, const struct layout *now,
		  struct switch_wish *wish);

#endif /* LHPFCTL_SWITCH_PLAN_H */
