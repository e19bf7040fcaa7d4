/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a limit finds a packet's VOQ, and where it keeps its named hosts.
 *
 * The device is the one member, and names the outside: the output of what it
 * receives, and the input of what it sends; on an uplink, the other way round.
 * The qdisc's key finds the host. For named hosts, the fabric has a chain of
 * filters for each direction.
 */
#ifndef LHPFCTL_LIMIT_FABRIC_H
#define LHPFCTL_LIMIT_FABRIC_H

#include "limit/hosts.h"
#include "wiring/layout.h"

/* The settings of the limit's device. */
struct member limit_member(bool uplink);

/* Takes a table of PORT_SLOTS hosts, by port; a free one has no address. */
void add_host_rules(struct rules *rules, const struct host *hosts);
/* Returns such a table, for the caller to free. */
struct host *hosts_of(const struct layout *layout);

#endif /* LHPFCTL_LIMIT_FABRIC_H */
