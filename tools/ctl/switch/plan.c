// SPDX-License-Identifier: GPL-2.0
#include <net/ethernet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "switch/fabric.h"
#include "switch/plan.h"
#include "wiring/hooks.h"

/* The devices that are to be ports, in the order of numbering. */
struct candidates {
	const struct site **sites;
	int count;
};

struct label switch_label(const struct survey *survey,
			  const struct switch_wish *wish)
{
	for (int i = 0; i < wish->count; i++) {
		const struct site *site = site_named(survey, wish->devices[i]);

		if (site)
			return new_label(wish->count == 1 && link_is(site->link, "bridge") ?
					 BRIDGE_SWITCH : LISTED_SWITCH,
					 site->name, wish->from_file);
	}
	return (struct label){};
}

/* A typed list may lose its first device, and is still the same switch. */
static struct text choose_name(const struct survey *survey,
			       const struct switch_wish *wish,
			       const struct label *label)
{
	for (int i = 0; !wish->from_file && i < wish->count; i++) {
		const struct site *ifb = find_ifb(survey, wish->devices[i], false);
		struct label has = label_of(ifb ? ifb->link : NULL);

		if (ifb && same_subject(&has, label))
			return text_of("%s", ifb->name);
	}
	return ifb_name(wish->devices[0], false);
}

static int by_name(const void *a, const void *b)
{
	return strverscmp((*(const struct site *const *)a)->name,
			  (*(const struct site *const *)b)->name);
}

static void bridge_ports(struct plan *plan, const struct site *bridge,
			 struct candidates *ports)
{
	for_each_site(site, plan->survey)
		if (site->master == bridge->ifindex && hook_is_free(plan, site))
			ports->sites[ports->count++] = site;
	qsort(ports->sites, ports->count, sizeof(const struct site *), by_name);
}

static void listed_ports(struct plan *plan, const struct switch_wish *wish,
			 struct candidates *ports)
{
	for (int i = 0; i < wish->count; i++) {
		const struct site *site = site_named(plan->survey, wish->devices[i]);

		if (!site)
			plan_trouble(plan, BARRED,
				     text_of("there is no device named %s",
					     wish->devices[i]),
				     text_of("\"lhpfctl apply --watch\" can wait for it"));
		else if (link_is(site->link, "ifb"))
			plan_trouble(plan, BARRED,
				     text_of("%s is an ifb, which cannot be a port",
					     site->name),
				     text_of("name the bridge or its ports"));
		else if (hook_is_free(plan, site))
			ports->sites[ports->count++] = site;
	}
}

/* The number of a device among @members, or 0. */
static int number_of(const int members[PORT_SLOTS], int ifindex)
{
	for (int port = 1; port < PORT_SLOTS; port++)
		if (members[port] == ifindex)
			return port;
	return 0;
}

/* A port keeps its number, and a new one takes the lowest that is free. */
static void number_ports(struct plan *plan, const struct candidates *ports,
			 int room)
{
	int *members = plan->want.members;

	for (int i = 0; i < ports->count; i++) {
		int port = number_of(plan->now.members, ports->sites[i]->ifindex);

		if (port && port <= room)
			members[port] = ports->sites[i]->ifindex;
	}
	for (int i = 0; i < ports->count; i++) {
		int port = number_of(members, ports->sites[i]->ifindex) ?:
			   number_of(members, 0);

		if (port && port <= room)
			members[port] = ports->sites[i]->ifindex;
		else
			plan_trouble(plan, BARRED,
				     text_of("%s is one port too many",
					     ports->sites[i]->name),
				     text_of("this switch has at most %d ports", room));
	}
}

static void size_qdisc(struct layout *want, struct extra_ports *extra)
{
	int last = 1;

	for (int port = 1; port < PORT_SLOTS; port++)
		if (want->members[port])
			last = port;
	extra->host = MIN(last + 1, TC_LHPF_MAX_PORTS);
	if (extra->host_is_port)
		extra->multicast = MIN(last + 2, TC_LHPF_MAX_PORTS);
	set_option(&want->options, TCA_LHPF_INPUTS, extra->multicast ?: extra->host);
	set_option(&want->options, TCA_LHPF_OUTPUTS, extra->multicast ?: last);
}

/* A rate belongs to a device or to the host, not to a port number. */
static void keep_rates(struct plan *plan, struct extra_ports extra)
{
	struct extra_ports old = extra_ports_of(&plan->now);
	const struct layout *now = &plan->now;
	struct layout *want = &plan->want;
	bool host_stays = !now->members[old.host] && !want->members[extra.host] &&
			  old.host_is_port == extra.host_is_port;

	for (enum side side = INPUT; side < SIDES; side++) {
		for (int port = 1; port < PORT_SLOTS; port++)
			if (want->members[port])
				want->own_rates[side][port] = now->own_rates[side]
					[number_of(now->members, want->members[port])];
		if (host_stays && (side == INPUT || extra.host_is_port))
			want->own_rates[side][extra.host] = now->own_rates[side][old.host];
	}
}

static int set_port_rates(struct plan *plan, const struct port_wish *wish,
			  struct extra_ports extra)
{
	const struct site *site = site_named(plan->survey, wish->device);
	int port = site ? number_of(plan->want.members, site->ifindex) : 0;

	if (!port && !strcasecmp(wish->device, HOST_WORD)) {
		if (plan->want.members[extra.host])
			return fail("with %d ports, the host has no input of its own",
				    TC_LHPF_MAX_PORTS);
		if (wish->rates.given[OUTPUT] && !extra.host_is_port)
			return fail("the host receives without limit until \"switch up\" is given \"host RATE\"");
		port = extra.host;
	}
	/* A file may name a port that is yet to come. */
	if (!port && plan->whole)
		plan_trouble(plan, LEAKY,
			     text_of("%s is not a port of %s", wish->device, plan->want.name),
			     text_of("its rates wait until it is"));
	else if (!port)
		return fail("%s is not a port of %s", wish->device, plan->want.name);
	for (enum side side = INPUT; port && side < SIDES; side++)
		if (wish->rates.given[side])
			plan->want.own_rates[side][port] = wish->rates.value[side];
	return 0;
}

static int plan_rates(struct plan *plan, const struct switch_wish *wish,
		      struct extra_ports extra)
{
	if (!plan->whole)
		keep_rates(plan, extra);
	for (enum side side = INPUT; extra.host_is_port && side < SIDES; side++) {
		if (extra.multicast != extra.host)
			plan->want.own_rates[side][extra.multicast] = TC_LHPF_RATE_UNLIMITED;
		if (wish->host == HOST_ON)
			plan->want.own_rates[side][extra.host] = wish->host_rate;
	}
	for (int i = 0; i < wish->port_count; i++)
		if (set_port_rates(plan, &wish->ports[i], extra))
			return -1;
	return 0;
}

static bool host_is_port(const struct plan *plan, const struct switch_wish *wish)
{
	if (wish->host == HOST_AS_IT_IS && !plan->whole)
		return extra_ports_of(&plan->now).host_is_port;
	return wish->host == HOST_ON;
}

int plan_switch(struct plan *plan, const struct survey *survey,
		const struct switch_wish *wish)
{
	struct label label = switch_label(survey, wish);
	const struct site *bridge = site_named(survey, label.device);
	struct extra_ports extra = {};
	struct candidates ports = {};

	*plan = (struct plan){};
	if (!label.role)
		return fail("there is no device named %s", wish->devices[0]);
	if (!bridge && wish->host == HOST_ON)
		return fail("host is for a bridge, which %s is not", wish->devices[0]);
	if (plan_start(plan, survey, choose_name(survey, wish, &label).s, label))
		return -1;

	extra.host_is_port = bridge && host_is_port(plan, wish) &&
			     hook_is_free(plan, bridge);
	ports.sites = allocate(survey->count, sizeof(const struct site *));
	if (bridge)
		bridge_ports(plan, bridge, &ports);
	else
		listed_ports(plan, wish, &ports);
	number_ports(plan, &ports, TC_LHPF_MAX_PORTS - extra.host_is_port);
	free(ports.sites);

	plan_tuning(plan, &wish->tuning);
	size_qdisc(&plan->want, &extra);
	wire_switch(plan, bridge, extra);
	plan->want.mtu = plan->want.mtu ?: ETHERMTU;
	return plan_rates(plan, wish, extra);
}

void wish_to_keep(const struct survey *survey, const struct layout *now,
		  struct switch_wish *wish)
{
	wish->count = 0;
	if (now->label.role == BRIDGE_SWITCH) {
		memcpy(wish->devices[wish->count++], now->label.device, IFNAMSIZ);
		return;
	}
	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(survey, now->members[port]);

		if (site && !wish_names(wish, site->name))
			memcpy(wish->devices[wish->count++], site->name, IFNAMSIZ);
	}
}
