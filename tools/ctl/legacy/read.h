/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Limits and switches that lhpfctl 0.1 and 0.2 made.
 *
 * Their fabric is an ifb, to which tc filters and nftables tables on the devices
 * redirect packets. This folder reads such a thing as if it were a link of type
 * lhpf, so that the rest of lhpfctl can show it and change its rates. It also
 * removes one, and puts a real link in its place.
 */
#ifndef LHPFCTL_LEGACY_READ_H
#define LHPFCTL_LEGACY_READ_H

#include "wiring/survey.h"

/* Gives each such ifb a label, hooks and restated rules. If there is one, visits all. */
int legacy_survey(struct survey *survey);
/* Tells which filters and tables are hooks, and which sites orphans. All must be visited. */
void legacy_mark_hooks(struct survey *survey);

#endif /* LHPFCTL_LEGACY_READ_H */
