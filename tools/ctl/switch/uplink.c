// SPDX-License-Identifier: GPL-2.0
#include "common/sysctl.h"
#include "switch/uplink.h"
#include "wiring/topology.h"

#define MOST_LISTED	16

/* Whether a port takes what goes through @site, there or above or below it. */
static bool is_covered(const struct plan *plan, const struct site *site)
{
	for_each_member(member, &plan->want.hooks) {
		const struct site *port = site_at(plan->survey, member->ifindex);

		if (feeds(plan->survey, port, site) || feeds(plan->survey, site, port))
			return true;
	}
	return false;
}

/* With nothing to tell them apart, any port that is left out may be the one. */
static const struct site *bridged_uplink(const struct plan *plan, const struct site *bridge)
{
	const struct survey *survey = plan->survey;
	const struct site *port = NULL;

	for (int i = 0; i < WAYS_OUT && !port; i++) {
		struct next_hop hop = way_out(survey, i);

		if (hop.ifindex == bridge->ifindex)
			port = gateway_port(survey, &hop);
	}
	port = port ?: likely_port(survey, bridge);
	for_each_site(site, survey)
		if (!port && site->master == bridge->ifindex && !is_covered(plan, site))
			port = site;
	return port;
}

/* The device by which this machine forwards to the outside what @site receives, or NULL. */
static const struct site *routed_uplink(const struct survey *survey, const struct site *site)
{
	const struct text forwarding[WAYS_OUT] = {
		text_of("ipv4/conf/%s/forwarding", site->name),
		text_of("ipv6/conf/all/forwarding"),
	};
	const struct site *uplink = NULL;

	for (int i = 0; i < WAYS_OUT && !uplink; i++)
		if (sysctl_is_on(forwarding[i].s, false))
			uplink = site_at(survey, way_out(survey, i).ifindex);
	return uplink;
}

static const struct site *missing_uplink(const struct plan *plan)
{
	const struct survey *survey = plan->survey;
	const struct site *asked = NULL;

	for_each_member(member, &plan->want.hooks) {
		const struct site *port = site_at(survey, member->ifindex);
		const struct site *bridge = bridge_of(survey, port), *uplink;

		/* Neighbours in the list are mostly on one bridge. */
		if (bridge && bridge == asked)
			continue;
		asked = bridge;
		uplink = bridge ? bridged_uplink(plan, bridge) : NULL;
		uplink = uplink ?: routed_uplink(survey, bridge ?: port);
		if (uplink && !is_covered(plan, uplink))
			return uplink;
	}
	return NULL;
}

/* The plan's options are only those that are to change. */
static bool has_rates(const struct plan *plan)
{
	static const int rates[] = { TCA_LHPF_RATE64, TCA_LHPF_INPUT_RATE64, TCA_LHPF_OUTPUT_RATE64 };
	struct layout planned = plan->want;

	for (size_t i = 0; i < ARRAY_SIZE(rates); i++)
		set_option(&planned.options, rates[i], planned_option(plan, rates[i]));
	return limits_anything(&planned);
}

void doubt_uplink(struct plan *plan, const struct switch_wish *wish)
{
	const struct site *uplink = has_rates(plan) ? missing_uplink(plan) : NULL;
	struct text list = {}, name;

	if (!uplink)
		return;
	name = for_shell(uplink->name);
	for (int i = 0; i < wish->count && i <= MOST_LISTED; i++)
		list = text_of("%s %s", list.s,
			       i < MOST_LISTED ? for_shell(wish->devices[i]).s : "...");
	plan_trouble(plan, DOUBTFUL,
		     text_of("%s is no port of %s, so all that comes from there shares one allowance, and what the ports send there is not limited",
			     uplink->name, plan->want.name),
		     text_of("if it is the uplink, run: lhpfctl switch up%s %s; lhpfctl switch rate %s %s up unlimited down unlimited",
			     list.s, name.s, name.s, name.s));
}
