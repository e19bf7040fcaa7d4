/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A limit that goes by MAC address takes all hosts behind a router for one. The
 * kernel keeps no list of them, so a router is known by a route through it, or
 * guessed where this machine is a transparent bridge and has no routes.
 */
#ifndef LHPFCTL_LIMIT_ROUTERS_H
#define LHPFCTL_LIMIT_ROUTERS_H

#include "netlink/snapshot.h"
#include "wiring/survey.h"
#include "wiring/trouble.h"

/* If an unnamed host of @fabric's limit looks like a router, fills in @trouble. */
bool takes_router_for_host(const struct survey *survey, const struct site *fabric,
			   const struct snapshot *snapshot, struct trouble *trouble);

#endif /* LHPFCTL_LIMIT_ROUTERS_H */
