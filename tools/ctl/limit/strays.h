/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A host that is named by IPv4 alone, or by IPv6 alone, sends the rest as a
 * stranger. Where a limit goes by MAC address, that is the one to name.
 */
#ifndef LHPFCTL_LIMIT_STRAYS_H
#define LHPFCTL_LIMIT_STRAYS_H

#include "limit/hosts.h"
#include "netlink/neighbours.h"
#include "wiring/layout.h"

/* The MAC address under which the rest of @host's traffic counts, or none. */
struct address stray_mac(const struct survey *survey, const struct layout *layout,
			 const struct neighbours *table, const struct host *host);
/*
 * Warns if a whole family of @host's traffic is not under its rates. With
 * @ask, waits a moment for its MAC address if that is not known.
 */
void warn_of_strays(const struct survey *survey, const struct layout *layout,
		    const struct host *host, bool ask);

#endif /* LHPFCTL_LIMIT_STRAYS_H */
