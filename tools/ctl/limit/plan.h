/* SPDX-License-Identifier: GPL-2.0 */
/* The layout that a limit should have: its key, its totals and its hosts. */
#ifndef LHPFCTL_LIMIT_PLAN_H
#define LHPFCTL_LIMIT_PLAN_H

#include "limit/wish.h"
#include "wiring/plan.h"

/* A limit is for hosts to share fairly, not to clear a matrix soonest. */
#define LIMIT_SHARE	TC_LHPF_MAX_SHARE

/* How many hosts can be busy at once in the limit that has this qdisc. */
int room_of(const struct layout *layout);
/* The qdisc's "flows" for so many, unless the user names it. */
uint64_t usual_flows(int room);
/* The qdisc's "nat" likewise. */
static inline bool usual_nat(bool uplink, uint64_t input_key)
{
	return uplink && input_key == TC_LHPF_INPUT_HOST;
}

/* Must be followed by plan_free(), whatever it returns. */
int plan_limit(struct plan *plan, const struct survey *survey,
	       const struct limit_wish *wish);

#endif /* LHPFCTL_LIMIT_PLAN_H */
