// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "limit/uplink.h"
#include "wiring/topology.h"

/* A VLAN or the like may have an address of its own too, and is no host. */
bool is_of_this_machine(const struct survey *survey, const struct address *mac)
{
	for_each_site(site, survey) {
		const struct nl_addr *own = rtnl_link_get_addr(site->link);

		if (own && nl_addr_get_len(own) == MAC_SIZE &&
		    !memcmp(nl_addr_get_binary_addr(own), mac->bytes, MAC_SIZE))
			return !link_is(site->link, "macvlan") && !link_is(site->link, "macvtap");
	}
	return false;
}

/* A macvlan may be in any namespace, but its parent listens to its address. */
bool passes_macs(const struct survey *survey, const struct site *site)
{
	struct neighbours table;
	bool found = false;

	if (bridge_of(survey, site))
		return true;
	table = neighbours_read(survey->kernel, AF_BRIDGE);
	for_each_neighbour(each, &table)
		found |= each->ifindex == site->ifindex && !each->master && !each->ip.size &&
			 !is_of_this_machine(survey, &each->mac);
	free(table.at);
	return found;
}

static struct text remedy_for(const struct site *site, const struct site *port)
{
	struct text name = for_shell(site->name);

	if (port == site)
		return text_of("for hosts on this side, run: lhpfctl limit %s uplink", name.s);
	return text_of("for the bridge's guests, run: lhpfctl limit %s off; lhpfctl limit %s uplink, with the rates%s",
		       name.s, port ? for_shell(port->name).s : "PORT",
		       port ? "" : ", where PORT leads to the gateway");
}

void doubt_facing(struct plan *plan, const struct site *site)
{
	const struct survey *survey = plan->survey;

	for (int i = 0; i < WAYS_OUT; i++) {
		struct next_hop hop = way_out(survey, i);
		const struct site *port = site;

		if (hop.ifindex != site->ifindex && (!hop.ifindex || hop.ifindex != site->master))
			continue;
		if (link_is(site->link, "bridge"))
			port = gateway_port(survey, &hop) ?: likely_port(survey, site);
		else if (bridge_of(survey, site) && gateway_port(survey, &hop) != site)
			continue;
		plan_trouble(plan, DOUBTFUL,
			     text_of("%s has the default route, so this limit takes the outside for its hosts",
				     site->name),
			     remedy_for(site, port));
		return;
	}
}
