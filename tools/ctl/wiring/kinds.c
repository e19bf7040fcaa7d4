// SPDX-License-Identifier: GPL-2.0
#include <linux/if_link.h>
#include <netlink/route/link/ipvlan.h>

#include "wiring/kinds.h"
#include "wiring/topology.h"

#define MOST_NAMED	8

/* " (A, B)" for the devices that have @vrf for a master, or with NULL an Open vSwitch. */
static struct text ports_text(const struct survey *survey, const struct site *vrf)
{
	struct text list = {};
	int count = 0;

	for_each_site(site, survey) {
		const struct site *master = site_at(survey, site->master);

		if (!master || (vrf ? master != vrf : !link_is(master->link, "openvswitch")))
			continue;
		if (count <= MOST_NAMED)
			list = text_of("%s%s%s", list.s, count ? ", " : "",
				       count < MOST_NAMED ? site->name : "...");
		count++;
	}
	return count ? text_of(" (%s)", list.s) : list;
}

/* IP gives it a packet that the parent has received. */
static bool is_l3s_ipvlan(const struct site *site)
{
	uint16_t mode;

	return rtnl_link_is_ipvlan(site->link) && !rtnl_link_ipvlan_get_mode(site->link, &mode) &&
	       mode == IPVLAN_MODE_L3S;
}

bool misses_hooks(const struct survey *survey, const struct site *site, struct trouble *trouble)
{
	const struct site *parent = parent_of(survey, site);
	const char *kind;

	if (site->hooks || link_is(site->link, "ifb")) {
		kind = link_is(site->link, "ifb") ? "an ifb, which cannot be hooked" :
						    "a link of type lhpf, which cannot be hooked";
		trouble->remedy = text_of("name the device that the hosts are behind");
	} else if (link_is(site->link, "vrf")) {
		kind = "a VRF, whose traffic passes only its members";
		trouble->remedy = text_of("name the member that the hosts are behind%s",
					  ports_text(survey, site).s);
	} else if (link_is(site->link, "openvswitch") && !bridge_of(survey, site)) {
		/* As a port of a Linux bridge, it carries all that the two exchange. */
		kind = "an Open vSwitch bridge, whose guests' traffic passes only its ports";
		trouble->remedy = text_of("of those%s, name the uplink in \"limit PORT uplink\", or list them for \"switch up\"",
					  ports_text(survey, NULL).s);
	} else if (is_l3s_ipvlan(site)) {
		kind = "an ipvlan in mode l3s, whose incoming traffic passes only its parent";
		trouble->remedy = text_of("name that%s: lhpfctl limit %s uplink by address",
					  parent ? "" : ", in its own namespace",
					  parent ? for_shell(parent->name).s : "PARENT");
	} else {
		return false;
	}
	trouble->severity = BARRED;
	trouble->fault = text_of("%s is %s", site->name, kind);
	return true;
}

bool member_misses_hooks(const struct survey *survey, const struct site *fabric,
			 struct trouble *trouble)
{
	for_each_member(member, fabric->hooks) {
		const struct site *site = site_at(survey, member->ifindex);

		if (site && misses_hooks(survey, site, trouble))
			return true;
	}
	return false;
}
