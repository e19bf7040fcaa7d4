// SPDX-License-Identifier: GPL-2.0
#include <fnmatch.h>
#include <net/ethernet.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "switch/fabric.h"
#include "switch/plan.h"
#include "switch/uplink.h"
#include "wiring/finish.h"

/* The devices that are to be ports, in the order of numbering. */
struct candidates {
	const struct site **sites;
	int count;
};

static bool means_pattern(const struct survey *survey, const char *word)
{
	return is_pattern(word) && !site_named(survey, word);
}

static bool has_pattern(const struct survey *survey, const struct switch_wish *wish)
{
	for (int i = 0; i < wish->count; i++)
		if (means_pattern(survey, wish->devices[i]))
			return true;
	return false;
}

struct label switch_label(const struct survey *survey,
			  const struct switch_wish *wish)
{
	if (has_pattern(survey, wish)) {
		struct label label = new_label(LISTED_SWITCH, "", wish->from_file);

		snprintf(label.patterns, sizeof(label.patterns), "%.*s", PATTERNS_SIZE - 1,
			 wish_patterns(wish).s);
		return label;
	}
	for (int i = 0; i < wish->count; i++) {
		const struct site *site = site_named(survey, wish->devices[i]);

		if (site)
			return new_label(wish->count == 1 && link_is(site->link, "bridge") ?
					 BRIDGE_SWITCH : LISTED_SWITCH,
					 site->name, wish->from_file);
	}
	return (struct label){};
}

struct site *switch_fabric(const struct survey *survey, const char *word)
{
	struct site *fabric = find_fabric(survey, word, false);

	for_each_site(site, survey)
		if (!fabric && means_pattern(survey, word) && !fnmatch(word, site->name, FNM_NOESCAPE))
			fabric = find_fabric(survey, site->name, false);
	return fabric;
}

/* A typed list may lose its first device, and is still the same switch. */
static struct text choose_name(const struct survey *survey,
			       const struct switch_wish *wish,
			       const struct label *label)
{
	bool fixed = wish->from_file && label->role == LISTED_SWITCH;

	for (int i = 0; !fixed && i < wish->count; i++) {
		const struct site *fabric = switch_fabric(survey, wish->devices[i]);

		if (fabric && same_subject(&fabric->label, label))
			return text_of("%s", fabric->name);
	}
	return name_for_fabric(survey, wish->devices[0], false);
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
		if (site->master == bridge->ifindex && may_hook(plan, site))
			ports->sites[ports->count++] = site;
	qsort(ports->sites, ports->count, sizeof(const struct site *), by_name);
}

/* A device that the list names has its own place, and a match takes its first. */
static void matching_ports(struct plan *plan, const struct switch_wish *wish, int word,
			   struct candidates *ports)
{
	int first = ports->count;

	for_each_site(site, plan->survey) {
		int match = 0;

		while (match <= word && fnmatch(wish->devices[match], site->name, FNM_NOESCAPE))
			match++;
		if (match == word && !wish_names(wish, site->name) && !site->hooks &&
		    !link_is(site->link, "ifb") &&
		    !(rtnl_link_get_flags(site->link) & IFF_LOOPBACK) && may_hook(plan, site))
			ports->sites[ports->count++] = site;
	}
	qsort(ports->sites + first, ports->count - first, sizeof(const struct site *), by_name);
}

static void listed_ports(struct plan *plan, const struct switch_wish *wish,
			 struct candidates *ports)
{
	for (int i = 0; i < wish->count; i++) {
		const struct site *site = site_named(plan->survey, wish->devices[i]);

		if (means_pattern(plan->survey, wish->devices[i]))
			matching_ports(plan, wish, i, ports);
		else if (!site)
			plan_trouble(plan, BARRED,
				     text_of("there is no device named %s",
					     wish->devices[i]),
				     text_of("\"lhpfctl apply --watch\" can wait for it"));
		else if (may_hook(plan, site))
			ports->sites[ports->count++] = site;
	}
}

/* A port keeps its number, and a new one takes the lowest that is free. */
static void number_ports(struct plan *plan, const struct candidates *ports, int room,
			 const struct site *numbered[PORT_SLOTS])
{
	int lowest = 1;

	for (int i = 0; i < ports->count; i++) {
		int port = port_of_member(&plan->now, ports->sites[i]->ifindex);

		if (port && port <= room) {
			numbered[port] = ports->sites[i];
			ports->sites[i] = NULL;
		}
	}
	for (int i = 0; i < ports->count; i++) {
		if (!ports->sites[i])
			continue;
		while (lowest <= room && numbered[lowest])
			lowest++;
		if (lowest <= room)
			numbered[lowest] = ports->sites[i];
		else
			plan_trouble(plan, BARRED,
				     text_of("%s is one port too many",
					     ports->sites[i]->name),
				     text_of("this switch has at most %d ports", room));
	}
}

static void size_qdisc(struct plan *plan, const struct site *const numbered[PORT_SLOTS],
		       struct extra_ports *extra)
{
	/* The host's number is in the old hooks. */
	int last = plan->frozen ? plan->now.hooks.host_input - 1 : 1;
	struct layout *want = &plan->want;

	for (int port = last; port < PORT_SLOTS; port++)
		if (numbered[port])
			last = port;
	extra->host = MIN(last + 1, TC_LHPF_MAX_PORTS);
	if (extra->host_is_port)
		extra->multicast = MIN(last + 2, TC_LHPF_MAX_PORTS);
	set_option(&want->options, TCA_LHPF_INPUTS, extra->multicast ?: extra->host);
	set_option(&want->options, TCA_LHPF_OUTPUTS, extra->multicast ?: last);
}

/* @bridge may be NULL. */
static void plan_hooks(struct plan *plan, const struct site *const numbered[PORT_SLOTS],
		       const struct site *bridge, struct extra_ports extra)
{
	struct layout *want = &plan->want;

	want->hooks.owner = bridge ? bridge->ifindex : 0;
	want->hooks.host_input = extra.host;
	want->hooks.multicast = extra.multicast;
	for (int port = 1; port < PORT_SLOTS; port++)
		if (numbered[port])
			plan_member(plan, numbered[port],
				    switch_member(want->label.role, extra, port));
	if (extra.host_is_port)
		plan_member(plan, bridge, switch_member(want->label.role, extra, 0));
	want->mtu = want->mtu ?: ETHERMTU;
}

/* A port's options belong to a device or to the host, not to a port number. */
static void keep_rates(struct plan *plan, struct extra_ports extra)
{
	struct extra_ports old = extra_ports_of(&plan->now);
	const struct layout *now = &plan->now;
	struct layout *want = &plan->want;
	bool host_stays = !member_of_port(now, old.host) && !member_of_port(want, extra.host) &&
			  old.host_is_port == extra.host_is_port;

	for (enum side side = INPUT; side < SIDES; side++) {
		for_each_member(member, &want->hooks)
			want->own[side][member->input] =
				now->own[side][port_of_member(now, member->ifindex)];
		if (host_stays && (side == INPUT || extra.host_is_port))
			want->own[side][extra.host] = now->own[side][old.host];
	}
}

static int set_port_rates(struct plan *plan, const struct port_wish *wish,
			  struct extra_ports extra)
{
	const struct site *site = site_named(plan->survey, wish->device);
	int port = site ? port_of_member(&plan->want, site->ifindex) : 0;

	if (!port && !strcasecmp(wish->device, HOST_WORD)) {
		if (member_of_port(&plan->want, extra.host))
			return fail("with %d ports, the host has no input of its own",
				    TC_LHPF_MAX_PORTS);
		if (wish->terms.rates.given[OUTPUT] && !extra.host_is_port)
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
		if (port <= port_count(&plan->want, side))
			apply_terms(&wish->terms, side, &plan->want.own[side][port]);
	return 0;
}

static int plan_rates(struct plan *plan, const struct switch_wish *wish,
		      struct extra_ports extra)
{
	if (!plan->whole)
		keep_rates(plan, extra);
	for (enum side side = INPUT; extra.host_is_port && side < SIDES; side++) {
		if (extra.multicast != extra.host)
			plan->want.own[side][extra.multicast].rate = TC_LHPF_RATE_UNLIMITED;
		if (wish->host == HOST_ON)
			plan->want.own[side][extra.host].rate = wish->host_rate;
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
	const struct site *numbered[PORT_SLOTS] = {};
	struct extra_ports extra = {};
	struct candidates ports = {};

	*plan = (struct plan){};
	if (!label.role)
		return fail("there is no device named %s", wish->devices[0]);
	if (*label.patterns && strlen(wish_patterns(wish).s) >= PATTERNS_SIZE)
		return fail("a list with a pattern has at most %d bytes; use fewer, wider patterns",
			    PATTERNS_SIZE - 1);
	if (!bridge && wish->host == HOST_ON)
		return fail("host is for a bridge, which %s is not", wish->devices[0]);
	if (plan_start(plan, survey, choose_name(survey, wish, &label).s, label))
		return -1;

	extra.host_is_port = bridge && host_is_port(plan, wish) &&
			     may_hook(plan, bridge);
	ports.sites = allocate(survey->count, sizeof(const struct site *));
	if (bridge)
		bridge_ports(plan, bridge, &ports);
	else
		listed_ports(plan, wish, &ports);
	number_ports(plan, &ports, TC_LHPF_MAX_PORTS - extra.host_is_port, numbered);
	free(ports.sites);

	plan_tuning(plan, &wish->tuning);
	size_qdisc(plan, numbered, &extra);
	plan_hooks(plan, numbered, bridge, extra);
	if (plan_rates(plan, wish, extra))
		return -1;
	if (!bridge)
		doubt_uplink(plan, wish);
	return plan_finish(plan);
}

static void keep_patterns(const struct survey *survey, const struct label *label,
			  struct switch_wish *wish)
{
	struct text words = text_of("%s", label->patterns);
	char *rest = words.s;

	for (const char *word; (word = strsep(&rest, " "));)
		if (is_pattern(word) || site_named(survey, word))
			snprintf(wish->devices[wish->count++], IFNAMSIZ, "%.*s", IFNAMSIZ - 1, word);
}

void wish_to_keep(const struct survey *survey, const struct layout *now,
		  struct switch_wish *wish)
{
	wish->count = 0;
	if (now->label.role == BRIDGE_SWITCH) {
		memcpy(wish->devices[wish->count++], now->label.device, IFNAMSIZ);
		return;
	}
	keep_patterns(survey, &now->label, wish);
	for (int port = 1; port < PORT_SLOTS && wish->count < TC_LHPF_MAX_PORTS; port++) {
		const struct site *site = site_at(survey, member_of_port(now, port));

		if (site && !(*now->label.patterns ? wish_matches : wish_names)(wish, site->name))
			memcpy(wish->devices[wish->count++], site->name, IFNAMSIZ);
	}
}
