// SPDX-License-Identifier: GPL-2.0
/* Decides the layout that "switch up" aims for. Nothing is changed here. */
#include <net/ethernet.h>
#include <stdlib.h>
#include <string.h>

#include "switch/plan.h"

#define NAME_PREFIX	"lhpf-"

/* The devices that are to be ports, in the order of numbering. */
struct candidates {
	const struct site *sites[TC_LHPF_MAX_PORTS];
	int count;
};

/* A name that is too long keeps its start and gains a hash of the whole. */
struct text switch_name(const char *device)
{
	uint32_t hash = 2166136261U;	/* FNV-1a */

	if (strlen(NAME_PREFIX) + strlen(device) < IFNAMSIZ)
		return text_of(NAME_PREFIX "%s", device);
	for (const char *c = device; *c; c++)
		hash = (hash ^ (unsigned char)*c) * 16777619U;
	return text_of(NAME_PREFIX "%.3s%07x", device, hash >> 4);
}

bool is_switch(struct rtnl_link *link)
{
	const char *alias = link ? rtnl_link_get_ifalias(link) : NULL;

	return alias && link_is(link, "ifb") &&
	       !strncmp(alias, ALIAS_PREFIX, strlen(ALIAS_PREFIX));
}

struct rtnl_link *switch_of(const struct kernel *kernel,
			    const struct survey *survey, const char *device)
{
	struct rtnl_link *named = link_named(kernel, switch_name(device).s);
	struct rtnl_link *link = link_named(kernel, device);
	const struct site *site;

	if (is_switch(link))
		return link;
	if (is_switch(named))
		return named;
	site = link ? site_at(survey, rtnl_link_get_ifindex(link)) : NULL;
	link = site ? link_at(kernel, site->ifb_ifindex) : NULL;
	return is_switch(link) ? link : NULL;
}

static int add_candidate(struct candidates *ports, const struct site *site)
{
	for (int i = 0; i < ports->count; i++)
		if (ports->sites[i] == site)
			return fail("%s is named twice", site->name);
	if (ports->count == TC_LHPF_MAX_PORTS)
		return fail("a switch has at most %d ports", TC_LHPF_MAX_PORTS);
	ports->sites[ports->count++] = site;
	return 0;
}

static int by_name(const void *a, const void *b)
{
	return strverscmp((*(const struct site *const *)a)->name,
			  (*(const struct site *const *)b)->name);
}

static int bridge_ports(const struct survey *survey, struct rtnl_link *bridge,
			struct candidates *ports)
{
	for_each_site(site, survey)
		if (site->master == rtnl_link_get_ifindex(bridge) &&
		    add_candidate(ports, site))
			return -1;
	qsort(ports->sites, ports->count, sizeof(const struct site *), by_name);
	if (!ports->count)
		warning("%s has no ports yet; run this again when it has",
			rtnl_link_get_name(bridge));
	return 0;
}

static int listed_ports(const struct kernel *kernel,
			const struct survey *survey, const struct wish *wish,
			struct candidates *ports)
{
	for (int i = 0; i < wish->count; i++) {
		struct rtnl_link *link = link_named(kernel, wish->devices[i]);

		if (!link)
			return fail("there is no device named %s",
				    wish->devices[i]);
		if (link_is(link, "ifb"))
			return fail("%s is an ifb, which cannot be a port; name the bridge or its ports",
				    wish->devices[i]);
		if (add_candidate(ports,
				  site_at(survey, rtnl_link_get_ifindex(link))))
			return -1;
	}
	return 0;
}

/* A list may lose its first device, and is still the same switch. */
static struct text choose_name(const struct kernel *kernel,
			       const struct survey *survey,
			       const struct wish *wish, const char *alias)
{
	for (int i = 0; i < wish->count; i++) {
		struct rtnl_link *ifb = switch_of(kernel, survey,
						  wish->devices[i]);

		if (ifb && !strcmp(rtnl_link_get_ifalias(ifb), alias))
			return text_of("%s", rtnl_link_get_name(ifb));
	}
	return switch_name(wish->devices[0]);
}

static int check_ifb(const struct survey *survey, const struct layout *now,
		     const char *alias)
{
	if (!now->exists)
		return 0;
	if (strcmp(now->alias.s, alias) != 0)
		return fail("the name %s is taken by another device or switch",
			    now->name);
	if (!now->has_qdisc && site_at(survey, now->ifindex)->foreign_root)
		return fail("%s has a root qdisc that lhpfctl did not add; remove it with: tc qdisc del dev %s root",
			    now->name, for_shell(now->name).s);
	return 0;
}

static enum hook_place choose_place(const struct site *site)
{
	bool clsact_is_clear = !site->clsact_barred && !site->foreign_egress;

	if (site->hook.place == HOOK_ROOT)
		return HOOK_ROOT;
	if (clsact_is_clear)
		return HOOK_CLSACT;
	if (!site->foreign_root)
		return HOOK_ROOT;
	if (site->clsact_barred || site->prefs_taken) {
		fail("%s has a root qdisc of its own, and %s; remove one of the two",
		     site->name, site->prefs_taken ?
		     "egress filters at pref 65533 or above" :
		     "an ingress qdisc or a shared block where a plain clsact is needed");
		return HOOK_NONE;
	}
	warning("%s has egress filters and a root qdisc of its own: packets that those filters accept skip the crossbar unless the action ends in \"continue\"",
		site->name);
	return HOOK_CLSACT;
}

static int place_port(const struct site *site, int port, struct layout *want)
{
	struct hook hook = { choose_place(site), port, site->hook.undo };

	if (hook.place == HOOK_CLSACT && !site->clsact)
		hook.undo |= UNDO_CLSACT;
	if (!site->txqlen && (hook.place == HOOK_ROOT || !site->clsact))
		hook.undo |= UNDO_TXQLEN;
	want->members[port] = site->ifindex;
	want->hooks[port] = hook;
	if (site->mtu > want->mtu)
		want->mtu = site->mtu;
	return hook.place == HOOK_NONE ? -1 : 0;
}

/* A port keeps its number, and a new one takes the lowest that is free. */
static int number_ports(const struct survey *survey,
			const struct candidates *ports,
			const struct layout *now, struct layout *want)
{
	int next = 1;

	for (int i = 0; i < ports->count; i++) {
		const struct site *site = ports->sites[i];
		const struct site *ifb = site_at(survey, site->ifb_ifindex);

		if (ifb && ifb->ifindex != now->ifindex)
			return fail("%s is still a port of %s; run \"switch up\" or \"switch down\" for that one first",
				    site->name, ifb->name);
		if (ifb && place_port(site, site->hook.port, want))
			return -1;
	}
	for (int i = 0; i < ports->count; i++) {
		if (site_at(survey, ports->sites[i]->ifb_ifindex))
			continue;
		while (want->members[next])
			next++;
		if (place_port(ports->sites[i], next, want))
			return -1;
	}
	return 0;
}

static void set_option(struct layout *layout, int attr, int value)
{
	layout->options.given[attr] = true;
	layout->options.value[attr] = value;
}

/* A rate belongs to a device or to the host, not to a port number. */
static void size_qdisc(const struct layout *now, struct layout *want)
{
	int outputs = 1;

	for (int port = 1; port < PORT_SLOTS; port++) {
		if (!want->members[port])
			continue;
		outputs = port;
		if (want->members[port] != now->members[port])
			continue;
		for (enum side side = INPUT; side < SIDES; side++)
			want->own_rates[side][port] = now->own_rates[side][port];
	}
	set_option(want, TCA_LHPF_OUTPUTS, outputs);
	set_option(want, TCA_LHPF_INPUTS, outputs + (outputs < TC_LHPF_MAX_PORTS));
	if (!want->members[host_input(want)] && !now->members[host_input(now)])
		want->own_rates[INPUT][host_input(want)] =
			now->own_rates[INPUT][host_input(now)];
}

int plan(struct kernel *kernel, const struct survey *survey,
	 const struct wish *wish, struct layout *now, struct layout *want)
{
	struct rtnl_link *first = link_named(kernel, wish->devices[0]);
	bool bridge = first && wish->count == 1 && link_is(first, "bridge");
	struct text alias = bridge ?
		text_of(ALIAS_PREFIX "bridge %s", wish->devices[0]) :
		text_of(ALIAS_PREFIX "listed devices");
	struct candidates ports = {};

	if (bridge ? bridge_ports(survey, first, &ports) :
		     listed_ports(kernel, survey, wish, &ports))
		return -1;
	if (layout_read(kernel, survey,
			choose_name(kernel, survey, wish, alias.s).s, now) ||
	    check_ifb(survey, now, alias.s))
		return -1;

	*want = (struct layout){
		.alias = alias,
		.exists = true,
		.up = true,
		.ifindex = now->ifindex,
		.mtu = ports.count ? 0 : ETHERMTU,
		.has_qdisc = true,
		.options = wish->options,
	};
	memcpy(want->name, now->name, sizeof(want->name));
	if (number_ports(survey, &ports, now, want))
		return -1;
	size_qdisc(now, want);
	return 0;
}
