/* SPDX-License-Identifier: GPL-2.0 */
/* Where an address is to be found: by routes, neighbours and bridges' tables. */
#ifndef LHPFCTL_NETLINK_NEIGHBOURS_H
#define LHPFCTL_NETLINK_NEIGHBOURS_H

#include "netlink/kernel.h"

struct neighbour {
	int ifindex;
	int master;		/* the bridge that has learnt @mac at @ifindex, or 0 */
	struct address ip;	/* none in the tables of AF_BRIDGE */
	struct address mac;
};

struct neighbours {
	struct neighbour *at;
	size_t count;
};

#define for_each_neighbour(each, table)				\
	for (struct neighbour *(each) = (table)->at;		\
	     (each) && (each) < (table)->at + (table)->count; (each)++)

/*
 * Those of IPv4 and IPv6 with AF_UNSPEC. With AF_BRIDGE, what bridges have learnt
 * and the further addresses that devices listen to. All are unicast. They serve
 * for advice, so a failure just leaves some out. The caller frees @at.
 */
struct neighbours neighbours_read(struct kernel *kernel, int family);
/* The MAC address of @ip on @ifindex, or none. */
struct address neighbour_mac(const struct neighbours *table, int ifindex, const struct address *ip);
/* Has the kernel ask for @ip, as a packet to it would. */
void neighbour_solicit(struct kernel *kernel, int ifindex, const struct address *ip);

struct next_hop {
	int ifindex;		/* 0 if there is no route */
	struct address gateway;	/* or none */
};

/* Only looks the route up. */
struct next_hop next_hop_to(struct kernel *kernel, const struct address *ip);

struct next_hops {
	struct next_hop *at;
	size_t count;
};

/* The gateways of all routes but the default ones, each once. The caller frees @at. */
struct next_hops gateways_read(struct kernel *kernel);

#endif /* LHPFCTL_NETLINK_NEIGHBOURS_H */
