/* SPDX-License-Identifier: GPL-2.0 */
/* Which side of a device the hosts are on, and how they can be told apart there. */
#ifndef LHPFCTL_LIMIT_UPLINK_H
#define LHPFCTL_LIMIT_UPLINK_H

#include "wiring/plan.h"

bool is_of_this_machine(const struct survey *survey, const struct address *mac);
/* Whether hosts on this side send through @site with MAC addresses of their own. */
bool passes_macs(const struct survey *survey, const struct site *site);
/* Notes a trouble, with the command that was meant, if @site faces the outside. */
void doubt_facing(struct plan *plan, const struct site *site);

#endif /* LHPFCTL_LIMIT_UPLINK_H */
