/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a limit finds a packet's VOQ, and where it keeps its named hosts.
 *
 * The device is hooked in both directions, and what it receives is tagged. So
 * the fabric has a chain for uploads and one for downloads. Each gives a named
 * host's packets their whole class. For the others it names only the outside,
 * and the qdisc's key finds the host.
 */
#ifndef LHPFCTL_LIMIT_FABRIC_H
#define LHPFCTL_LIMIT_FABRIC_H

#include "limit/hosts.h"
#include "wiring/plan.h"

/* Both take a table of PORT_SLOTS hosts, by port; a free one has no address. */
void wire_limit(struct plan *plan, const struct site *site,
		const struct host *hosts);
/* Returns such a table, with every rate given, for the caller to free. */
struct host *hosts_of(const struct layout *layout);

#endif /* LHPFCTL_LIMIT_FABRIC_H */
