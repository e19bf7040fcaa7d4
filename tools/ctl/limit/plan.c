// SPDX-License-Identifier: GPL-2.0
#include <net/if_arp.h>
#include <stdlib.h>
#include <string.h>

#include "limit/fabric.h"
#include "limit/plan.h"

static bool has_macs(const struct site *site)
{
	return rtnl_link_get_arptype(site->link) == ARPHRD_ETHER;
}

static int plan_options(struct plan *plan, const struct site *site,
			const struct limit_wish *wish)
{
	struct tuning tuning = wish->tuning;
	struct lhpf_options *options = &tuning.options;
	bool afresh = plan->whole || !plan->now.has_qdisc;

	if (options->value[TCA_LHPF_INPUT_KEY] == TC_LHPF_INPUT_MAC && !has_macs(site))
		return fail("%s has no MAC addresses; use \"by address\"", site->name);
	if (afresh && !options->given[TCA_LHPF_INPUT_KEY]) {
		set_option(options, TCA_LHPF_INPUT_KEY,
			   has_macs(site) ? TC_LHPF_INPUT_MAC : TC_LHPF_INPUT_HOST);
		set_option(options, TCA_LHPF_OUTPUT_KEY,
			   has_macs(site) ? TC_LHPF_OUTPUT_MAC : TC_LHPF_OUTPUT_HOST);
	}
	if (afresh && !options->given[TCA_LHPF_SHARE])
		set_option(options, TCA_LHPF_SHARE, LIMIT_SHARE);
	set_option(options, TCA_LHPF_INPUTS, TC_LHPF_MAX_PORTS);
	set_option(options, TCA_LHPF_OUTPUTS, TC_LHPF_MAX_PORTS);
	plan_tuning(plan, &tuning);
	return 0;
}

/*
 * The hosts' uploads together are the outside's output, and so on. It always
 * has a rate of its own, or it would get a host's.
 */
static void plan_totals(struct plan *plan, const struct rates *totals)
{
	for (enum side side = INPUT; side < SIDES; side++) {
		uint64_t rate = plan->now.own_rates[other_side(side)][OUTSIDE];

		if (totals->given[side] || plan->whole)
			rate = totals->value[side];
		plan->want.own_rates[other_side(side)][OUTSIDE] =
			rate == TC_LHPF_RATE_DEFAULT ? TC_LHPF_RATE_UNLIMITED : rate;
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
		host->rates = (struct rates){};
	}
}

/* Strangers take ports from the first up, so these go from the last down. */
static struct host *new_host(struct host *table, const struct host *wish)
{
	for (int port = TC_LHPF_MAX_PORTS; port > OUTSIDE + 1; port--) {
		if (table[port].count)
			continue;
		table[port] = *wish;
		return &table[port];
	}
	fail("a limit names at most %d hosts", MAX_NAMED_HOSTS);
	return NULL;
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

static int edit_host(struct host *table, const struct host *wish, bool off,
		     const struct site *site)
{
	struct host *host = find_host(table, wish);

	if (!host && !wish->count)
		return fail("\"%s\" is not a MAC address, an IP address or a prefix, nor the name of a host on %s",
			    wish->name, site->name);
	if (!host && off)
		return fail("the limit on %s has no host of just those addresses",
			    site->name);
	if (check_host(table, host, wish, site))
		return -1;
	host = host ?: new_host(table, wish);
	if (!host)
		return -1;

	if (*wish->name)
		memcpy(host->name, wish->name, sizeof(host->name));
	for (enum side side = INPUT; side < SIDES; side++) {
		if (!wish->rates.given[side])
			continue;
		host->rates.given[side] = true;
		host->rates.value[side] = wish->rates.value[side];
	}
	if (off)
		host->count = 0;
	return 0;
}

static int plan_hosts(struct plan *plan, const struct site *site,
		      const struct limit_wish *wish)
{
	struct host *table = hosts_of(&plan->now);
	int err = 0;

	if (plan->whole)
		forget_unnamed(table, wish);
	for (int i = 0; !err && i < wish->count; i++)
		err = edit_host(table, &wish->hosts[i], wish->off, site);

	for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++)
		for (enum side side = INPUT; side < SIDES; side++)
			if (table[port].count && table[port].rates.given[side])
				plan->want.own_rates[side][port] =
					table[port].rates.value[side];
	if (!err)
		add_host_rules(&plan->want.rules, table);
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
		return fail("%s is the fabric of a limit; name the device that the hosts are behind",
			    site->name);
	if (plan_start(plan, survey,
		       fabric ? fabric->name : name_for_fabric(survey, site->name, true).s,
		       new_label(HOST_LIMIT, site->name, wish->from_file)) ||
	    plan_options(plan, site, wish))
		return -1;
	/* With its one device taken, there is no rest of it to carry out. */
	if (!may_hook(plan, site))
		return report_troubles(plan);
	plan->want.hooks.owner = site->ifindex;
	plan_member(plan, site, limit_member());
	plan_totals(plan, &wish->totals);
	return plan_hosts(plan, site, wish) ?: plan_finish(plan);
}
