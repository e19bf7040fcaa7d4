/* SPDX-License-Identifier: GPL-2.0 */
/*
 * To a switch of listed devices, every other device is the host: one input, and
 * no output. So the device that leads outside must be listed too.
 */
#ifndef LHPFCTL_SWITCH_UPLINK_H
#define LHPFCTL_SWITCH_UPLINK_H

#include "switch/wish.h"
#include "wiring/plan.h"

/* Notes a trouble, with the commands that mend it, if that device is left out. */
void doubt_uplink(struct plan *plan, const struct switch_wish *wish);

#endif /* LHPFCTL_SWITCH_UPLINK_H */
