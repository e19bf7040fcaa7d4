// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "limit/fabric.h"
#include "limit/options.h"
#include "limit/plan.h"
#include "limit/uplink.h"
#include "wiring/finish.h"

/*
 * The hosts' uploads together are the outside's output, and so on. It always
 * has a rate and a burst of its own, or it would get a host's.
 */
static void plan_totals(struct plan *plan, const struct rates *totals)
{
	for (enum side side = INPUT; side < SIDES; side++) {
		struct own *own = &plan->want.own[other_side(side)][OUTSIDE];

		if (!plan->whole)
			*own = plan->now.own[other_side(side)][OUTSIDE];
		if (totals->given[side])
			own->rate = totals->value[side];
		if (own->rate == TC_LHPF_RATE_DEFAULT)
			own->rate = TC_LHPF_RATE_UNLIMITED;
		if (own->burst == TC_LHPF_BURST_DEFAULT && !plan->frozen)
			own->burst = 0;
	}
}

/* The host of @table that @wish means, or NULL. */
static struct host *find_host(struct host *table, const struct host *wish)
{
	for (struct host *host = table; host < table + PORT_SLOTS; host++)
		if (host->count && (wish->count ? same_addresses(host, wish) :
						  !strcmp(host->name, wish->name)))
			return host;
	return NULL;
}

/* Hosts that a file still names keep their ports, and nothing else. */
static void forget_unnamed(struct host *table, const struct limit_wish *wish)
{
	for (struct host *host = table; host < table + PORT_SLOTS; host++) {
		bool named = false;

		if (!host->count)
			continue;
		for (int i = 0; i < wish->count; i++)
			named |= same_addresses(host, &wish->hosts[i]);
		host->count = named ? host->count : 0;
		host->name[0] = '\0';
		host->own[INPUT] = NOTHING_OWN;
		host->own[OUTPUT] = NOTHING_OWN;
	}
}

/* Strangers take ports from the first up, so these go from the last down. */
static struct host *new_host(struct plan *plan, struct host *table, const struct host *host)
{
	int room = room_of(&plan->want);

	for (int port = OUTSIDE + room; port > OUTSIDE + 1; port--) {
		if (table[port].count)
			continue;
		table[port] = *host;
		plan->want.newcomer[port] = true;
		return &table[port];
	}
	if (room == MAX_HOSTS)
		fail("a limit names at most %d hosts", MAX_NAMED_HOSTS);
	else
		fail("\"hosts %d\" has room for %d named ones, and one more for the rest; raise it",
		     room, room - 1);
	return NULL;
}

/* Moves the hosts whose ports are to go. */
static int close_ranks(struct plan *plan, struct host *table)
{
	for (int port = TC_LHPF_MAX_PORTS; port > OUTSIDE + room_of(&plan->want); port--) {
		if (table[port].count && !new_host(plan, table, &table[port]))
			return -1;
		table[port].count = 0;
	}
	return 0;
}

static int check_host(const struct host *table, const struct host *old,
		      const struct host *wish, const struct site *site)
{
	for (int i = 0; i < wish->count; i++)
		if (wish->addresses[i].size == MAC_SIZE && !has_macs(site))
			return fail("%s has no MAC addresses; name the host by its IP address",
				    site->name);
	for (const struct host *host = table; host < table + PORT_SLOTS; host++)
		if (host->count && host != old && hosts_clash(host, wish))
			return -1;
	if (old && *old->name && *wish->name && strcmp(old->name, wish->name) != 0)
		return fail("%s is named twice: it is %s already; to rename it, first turn that host off",
			    address_text(&old->addresses[0]).s, old->name);
	return 0;
}

static int edit_host(struct plan *plan, struct host *table, const struct host *wish,
		     bool off, const struct site *site)
{
	struct host *host = find_host(table, wish);
	bool is_new = !host;

	if (!host && !wish->count)
		return fail("\"%s\" is not a MAC address, an IP address or a prefix, nor the name of a host on %s",
			    wish->name, site->name);
	if (!host && off)
		return fail("the limit on %s has no host of just those addresses",
			    site->name);
	if (check_host(table, host, wish, site))
		return -1;
	host = host ?: new_host(plan, table, wish);
	if (!host)
		return -1;

	if (*wish->name)
		memcpy(host->name, wish->name, sizeof(host->name));
	for (enum side side = INPUT; side < SIDES; side++) {
		if (is_new)
			host->own[side] = NOTHING_OWN;
		apply_terms(&wish->terms, side, &host->own[side]);
	}
	if (off)
		host->count = 0;
	return 0;
}

/* Notes what the user may expect of the named hosts, and will not get. */
static void doubt_hosts(struct plan *plan, const struct host *table, const struct site *site)
{
	bool by_mac = planned_option(plan, TCA_LHPF_INPUT_KEY) == TC_LHPF_INPUT_MAC;
	const struct layout *want = &plan->want;
	bool parts = false, counted = false;

	for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++) {
		for (int i = 0; i < table[port].count; i++)
			by_mac |= table[port].addresses[i].size == MAC_SIZE;
		parts |= want->own[INPUT][port].parts != 1;
		counted |= table[port].count && plan->now.rules.count;
	}
	if (by_mac && want->label.uplink && !passes_macs(plan->survey, site))
		plan_trouble(plan, DOUBTFUL,
			     text_of("%s is no bridge's port, and has no macvlan that is up, so no host has a MAC address there",
				     site->name),
			     text_of("for routed hosts and ipvlans, go \"by address\" and name IP addresses"));
	if (parts && !want->own[INPUT][OUTSIDE].rate && !want->own[OUTPUT][OUTSIDE].rate)
		plan_trouble(plan, DOUBTFUL,
			     text_of("%s has no total for parts to divide", site->name),
			     text_of("give total-up or total-down"));
	if (counted && room_of(want) != room_of(&plan->now))
		plan_trouble(plan, DOUBTFUL,
			     text_of("%s gets room for %d hosts, which restarts every host's counters",
				     site->name, room_of(want)),
			     text_of("a script that bills by them must carry its sums over"));
}

static int plan_hosts(struct plan *plan, const struct site *site,
		      const struct limit_wish *wish)
{
	struct host *table = hosts_of(&plan->now);
	int err;

	if (plan->whole)
		forget_unnamed(table, wish);
	err = close_ranks(plan, table);
	for (int i = 0; !err && i < wish->count; i++)
		err = edit_host(plan, table, &wish->hosts[i], wish->off, site);

	for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++)
		for (enum side side = INPUT; side < SIDES; side++)
			if (table[port].count)
				plan->want.own[side][port] = table[port].own[side];
	if (!err) {
		add_host_rules(&plan->want.rules, table);
		doubt_hosts(plan, table, site);
	}
	free(table);
	return err;
}

int plan_limit(struct plan *plan, const struct survey *survey,
	       const struct limit_wish *wish)
{
	const struct site *site = site_named(survey, wish->device);
	const struct site *fabric = find_fabric(survey, wish->device, true);

	*plan = (struct plan){};
	if (!site)
		return fail("there is no device named %s", wish->device);
	if (site == fabric)
		return fail("%s is the link of a limit; name the device that the hosts are behind",
			    site->name);
	if (plan_start(plan, survey,
		       fabric ? fabric->name : name_for_fabric(survey, site->name, true).s,
		       new_label(HOST_LIMIT, site->name, wish->from_file)))
		return -1;
	plan->want.label.uplink = wish->facing || plan->whole ? wish->facing == FACING_OUTSIDE :
								plan->now.label.uplink;
	if (plan_options(plan, site, wish))
		return -1;
	/* With its one device taken, there is no rest of it to carry out. */
	if (!may_hook(plan, site))
		return report_troubles(plan);
	plan->want.hooks.owner = site->ifindex;
	plan_member(plan, site, limit_member(plan->want.label.uplink));
	if (!plan->want.label.uplink && !wish->facing)
		doubt_facing(plan, site);
	plan_totals(plan, &wish->totals);
	return plan_hosts(plan, site, wish) ?: plan_finish(plan);
}
