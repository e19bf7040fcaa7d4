/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Routing an IPv4 packet overwrites its priority, and so its tag. A port that is
 * not a bridge's therefore stamps what it receives, in tc_index, which routing
 * leaves alone. The fabric turns the stamp into a tag and classifies afresh.
 */
#ifndef LHPFCTL_SWITCH_STAMPS_H
#define LHPFCTL_SWITCH_STAMPS_H

#include "wiring/plan.h"

/* A stamp that no other device has, or 0 if @site cannot have one. */
uint16_t stamp_of(const struct survey *survey, const struct site *site);

/*
 * Plans @chain and the 16 after it, which tag a packet by the port whose entry
 * in @stamps it bears, if any, and go back to the first chain. Plans nothing,
 * and returns false, if all entries are 0.
 */
bool plan_stamp_lookup(struct plan *plan, int chain,
		       const uint16_t stamps[PORT_SLOTS]);

#endif /* LHPFCTL_SWITCH_STAMPS_H */
