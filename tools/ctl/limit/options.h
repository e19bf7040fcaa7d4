/* SPDX-License-Identifier: GPL-2.0 */
/* The options of a limit's qdisc: its key, its size, and what follows from those. */
#ifndef LHPFCTL_LIMIT_OPTIONS_H
#define LHPFCTL_LIMIT_OPTIONS_H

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

bool has_macs(const struct site *site);
/* Call once @plan->want has its label. */
int plan_options(struct plan *plan, const struct site *site, const struct limit_wish *wish);

#endif /* LHPFCTL_LIMIT_OPTIONS_H */
