/* SPDX-License-Identifier: GPL-2.0 */
/* The hosts that a limit names: their addresses, names and own options. */
#ifndef LHPFCTL_LIMIT_HOSTS_H
#define LHPFCTL_LIMIT_HOSTS_H

#include "wiring/terms.h"

#define HOST_NAME_SIZE	64
#define MAX_ADDRESSES	64

/* The rest of the world, in both directions. Hosts have the ports after it. */
#define OUTSIDE		1
#define MAX_HOSTS	(TC_LHPF_MAX_PORTS - OUTSIDE)
/* One port must stay for the hosts that are not named. */
#define MAX_NAMED_HOSTS	(MAX_HOSTS - 1)

struct host {
	char name[HOST_NAME_SIZE];	/* may be empty */
	struct address addresses[MAX_ADDRESSES];	/* in order */
	int count;
	struct terms terms;	/* of a wish */
	struct own own[SIDES];	/* of a host that has a port */
};

/* Reads "ADDRESS[,ADDRESS...]", and reports a mistake. */
int host_parse(const char *list, struct host *host);
/* The same list, for the caller to free. */
char *host_addresses(const struct host *host);

bool same_addresses(const struct host *a, const struct host *b);
/* Reports it, and returns -1, if the two share a name or an address. */
int hosts_clash(const struct host *old, const struct host *new);

#endif /* LHPFCTL_LIMIT_HOSTS_H */
