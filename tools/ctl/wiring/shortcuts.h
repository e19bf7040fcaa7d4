/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What can still take packets past a member's hooks: whatever acts at a device's
 * ingress before netfilter's last hook there, and tc's redirects, which skip
 * netfilter's egress.
 */
#ifndef LHPFCTL_WIRING_SHORTCUTS_H
#define LHPFCTL_WIRING_SHORTCUTS_H

#include "wiring/plan.h"

/* Notes a trouble for each that concerns a member of @plan->want. */
void plan_shortcuts(struct plan *plan);

#endif /* LHPFCTL_WIRING_SHORTCUTS_H */
