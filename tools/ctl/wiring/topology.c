// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "wiring/topology.h"

/* The kernel's MAX_NEST_DEV. */
#define MAX_STACKED	8

/* Reserved addresses, to which only a default route leads. */
static const struct address far_away[WAYS_OUT] = {
	{ IPV4_SIZE, 8 * IPV4_SIZE, { 240, 0, 0, 1 } },
	{ IPV6_SIZE, 8 * IPV6_SIZE, { 0x20, 0, [15] = 1 } },
};

const struct site *parent_of(const struct survey *survey, const struct site *site)
{
	int32_t elsewhere;

	if (link_is(site->link, "veth") || !rtnl_link_get_link_netnsid(site->link, &elsewhere))
		return NULL;
	return site_at(survey, rtnl_link_get_link(site->link));
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static bool feeds_within(const struct survey *survey, const struct site *lower,
			 const struct site *upper, int depth)
{
	const struct site *parent = parent_of(survey, upper);

	if (lower == upper || !depth)
		return lower == upper;
	if (parent && feeds_within(survey, lower, parent, depth - 1))
		return true;
	for_each_site(port, survey)
		if (port->master == upper->ifindex && feeds_within(survey, lower, port, depth - 1))
			return true;
	return false;
}

bool feeds(const struct survey *survey, const struct site *lower, const struct site *upper)
{
	return feeds_within(survey, lower, upper, MAX_STACKED);
}

const struct site *bridge_of(const struct survey *survey, const struct site *site)
{
	const struct site *master = site_at(survey, site->master);

	return master && (link_is(master->link, "bridge") || link_is(master->link, "openvswitch")) ?
	       master : NULL;
}

struct next_hop way_out(const struct survey *survey, int which)
{
	return next_hop_to(survey->kernel, &far_away[which]);
}

const struct site *gateway_port(const struct survey *survey, const struct next_hop *hop)
{
	struct neighbours table = neighbours_read(survey->kernel, AF_UNSPEC);
	struct address mac = neighbour_mac(&table, hop->ifindex, &hop->gateway);
	const struct site *port = NULL;

	free(table.at);
	table = neighbours_read(survey->kernel, AF_BRIDGE);
	for_each_neighbour(each, &table)
		if (each->master == hop->ifindex && !address_order(&each->mac, &mac))
			port = site_at(survey, each->ifindex);
	free(table.at);
	return port;
}

const struct site *likely_port(const struct survey *survey, const struct site *bridge)
{
	const struct site *port = NULL;
	int count = 0;

	for_each_site(site, survey) {
		if (site->master != bridge->ifindex || link_is(site->link, "veth") ||
		    link_is(site->link, "tun"))
			continue;
		port = site;
		count++;
	}
	return count == 1 ? port : NULL;
}
