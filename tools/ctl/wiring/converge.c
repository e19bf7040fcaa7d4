// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/param.h>

#include "netlink/stab.h"
#include "wiring/converge.h"

struct route {
	struct actor *actor;
	struct survey *survey;
	const struct layout *now;
	struct layout *want;
};

static bool stays(const struct route *route, const struct rule *old)
{
	const struct rule *new = rules_find(&route->want->rules, old);

	if (!new || !same_match(old, new))
		return false;
	return (same_effect(old, new) && same_cookie(old, new)) ||
	       (old->place != AT_NETFILTER && can_replace(old, new));
}

/* The run of @old that starts with @first and shares its pref. */
static struct rules pref_of(const struct rules *old, struct rule *first)
{
	struct rules run = { first, 1 };

	while (first + run.count < old->at + old->count &&
	       same_pref(first, first + run.count))
		run.count++;
	return run;
}

static int delete_from_pref(const struct route *route, const struct rules *pref)
{
	size_t staying = 0;

	for_each_rule(rule, pref)
		staying += stays(route, rule);
	if (!staying && pref->at->place != AT_NETFILTER)
		return edit_rule(route->actor, route->now, DELETE_PREF, pref->at);
	for_each_rule(rule, pref)
		if (!stays(route, rule) &&
		    edit_rule(route->actor, route->now, DELETE_RULE, rule))
			return -1;
	return 0;
}

/* @gone has a bit for each place whose qdisc has been deleted, rules and all. */
static int delete_rules(const struct route *route, int ifindex, unsigned int gone)
{
	struct rules old = rules_on(&route->now->rules, ifindex), pref;

	for (size_t i = 0; i < old.count; i += pref.count) {
		pref = pref_of(&old, &old.at[i]);
		if (!(gone & 1U << pref.at->place) && delete_from_pref(route, &pref))
			return -1;
	}
	return 0;
}

static int add_rule(const struct route *route, const struct rule *new)
{
	const struct rule *old = rules_find(&route->now->rules, new);

	if (old && same_effect(old, new) && same_cookie(old, new))
		return 0;
	return edit_rule(route->actor, route->want,
			 old && stays(route, old) ? REPLACE_RULE : ADD_RULE, new);
}

static bool others_use_clsact(const struct site *site, uint32_t owner)
{
	for_each_rule(rule, &site->rules)
		if (rule->owner != owner &&
		    (rule->place == AT_EGRESS || rule->place == AT_INGRESS))
			return true;
	return false;
}

static int update_site(const struct route *route, struct site *site)
{
	struct rules new = rules_on(&route->want->rules, site->ifindex);
	uint8_t undo = layout_undo(route->now, site->ifindex);
	uint8_t new_undo = layout_undo(route->want, site->ifindex);
	bool root = has_rule_at(&new, AT_ROOT);
	bool clsact = has_rule_at(&new, AT_EGRESS) ||
		      (has_rule_at(&new, AT_INGRESS) && !site->ingress_qdisc);
	struct actor *actor = route->actor;
	unsigned int gone = 0;

	if (site->root_hook && !root)
		gone |= 1U << AT_ROOT;
	/* Others may have put filters on the clsact that lhpfctl added. */
	if (site->clsact && !clsact && undo & UNDO_CLSACT &&
	    !others_use_clsact(site, route->now->owner))
		gone |= 1U << AT_EGRESS | 1U << AT_INGRESS;

	if ((gone & 1U << AT_ROOT && delete_hook_qdisc(actor, site, AT_ROOT)) ||
	    (gone & 1U << AT_EGRESS && delete_hook_qdisc(actor, site, AT_EGRESS)) ||
	    delete_rules(route, site->ifindex, gone) ||
	    (clsact && !site->clsact && add_hook_qdisc(actor, site, AT_EGRESS)) ||
	    (root && !site->root_hook && add_hook_qdisc(actor, site, AT_ROOT)))
		return -1;
	for_each_rule(rule, &new)
		if (add_rule(route, rule))
			return -1;

	if (undo & ~new_undo & UNDO_TXQLEN && site->txqlen == DEFAULT_TXQLEN)
		return set_txqlen(actor, site, 0);
	/* A rollback onto a clsact that stayed gets no help from the kernel. */
	if (new_undo & ~undo & UNDO_TXQLEN && !site->txqlen)
		return set_txqlen(actor, site, DEFAULT_TXQLEN);
	return 0;
}

static bool concerns(const struct layout *layout, int ifindex)
{
	for_each_rule(rule, &layout->rules)
		if (rule_subject(rule) == ifindex)
			return true;
	return false;
}

static int release_sites(const struct route *route)
{
	for_each_site(site, route->survey)
		if (concerns(route->now, site->ifindex) &&
		    !concerns(route->want, site->ifindex) &&
		    update_site(route, site))
			return -1;
	for_each_rule(rule, &route->survey->strays)
		if (rule->owner == route->now->owner &&
		    edit_rule(route->actor, route->now, DELETE_RULE, rule))
			return -1;
	return 0;
}

static int hook_sites(const struct route *route)
{
	for_each_site(site, route->survey)
		if (concerns(route->want, site->ifindex) && update_site(route, site))
			return -1;
	return 0;
}

/* Backwards, so that a chain is filled before a rule leads to it. */
static int update_fabric(const struct route *route)
{
	struct rules new = rules_on(&route->want->rules, THE_IFB);

	if (delete_rules(route, THE_IFB, 0))
		return -1;
	while (new.count)
		if (add_rule(route, &new.at[--new.count]))
			return -1;
	return 0;
}

static bool names_port(const struct layout *layout, enum side side, int port)
{
	for_each_rule(rule, &layout->rules)
		if (rule->address.size && port == (int)(side == INPUT ?
		    TC_LHPF_INPUT(rule->classid) : TC_LHPF_OUTPUT(rule->classid)))
			return true;
	return false;
}

/*
 * A rate is set before any rule leads to its port, and taken away after the
 * last one has gone. That also frees a named host's port for strangers.
 */
static int update_rates(const struct route *route, bool to_default)
{
	const struct layout *now = route->now, *want = route->want;

	for (enum side side = INPUT; side < SIDES; side++) {
		int ports = MAX(port_count(now, side), port_count(want, side));

		for (int port = 1; port <= ports; port++) {
			uint64_t rate = want->own_rates[side][port];

			if ((rate == TC_LHPF_RATE_DEFAULT) != to_default)
				continue;
			if ((rate != now->own_rates[side][port] ||
			     (to_default && names_port(now, side, port) &&
			      !names_port(want, side, port))) &&
			    set_own_rate(route->actor, want, side, port))
				return -1;
		}
	}
	return 0;
}

static bool options_differ(const struct lhpf_options *now,
			   const struct lhpf_options *want)
{
	for (int attr = 0; attr <= TCA_LHPF_MAX; attr++)
		if (want->given[attr] &&
		    (!now->given[attr] || want->value[attr] != now->value[attr]))
			return true;
	return false;
}

/* Ports that are to go stay until nothing leads to them. */
static int grow_qdisc(const struct route *route, bool restate)
{
	const struct layout *now = route->now, *want = route->want;
	struct lhpf_options options = want->options;

	options.value[TCA_LHPF_INPUTS] = MAX(port_count(now, INPUT),
					     port_count(want, INPUT));
	options.value[TCA_LHPF_OUTPUTS] = MAX(port_count(now, OUTPUT),
					      port_count(want, OUTPUT));
	if (!restate && !options_differ(&now->options, &options) &&
	    same_stab(&now->stab, &want->stab))
		return 0;
	return set_lhpf(route->actor, want, &options, now->has_qdisc);
}

static int shrink_qdisc(const struct route *route)
{
	const struct layout *now = route->now, *want = route->want;
	struct lhpf_options counts = {
		.given = { [TCA_LHPF_INPUTS] = true, [TCA_LHPF_OUTPUTS] = true },
		.value[TCA_LHPF_INPUTS] = port_count(want, INPUT),
		.value[TCA_LHPF_OUTPUTS] = port_count(want, OUTPUT),
	};

	if (port_count(now, INPUT) <= port_count(want, INPUT) &&
	    port_count(now, OUTPUT) <= port_count(want, OUTPUT))
		return 0;
	return set_lhpf(route->actor, want, &counts, true);
}

static int update_ifb(const struct route *route)
{
	const struct layout *now = route->now;
	struct layout *want = route->want;

	want->ifindex = now->ifindex;
	if (!now->exists && add_ifb(route->actor, want))
		return -1;
	if (!now->label.role && silence_ifb(route->actor, want))
		return -1;
	if (strcmp(label_alias(&now->label).s, label_alias(&want->label).s) != 0 &&
	    label_ifb(route->actor, want))
		return -1;
	if (now->up != want->up || now->mtu != want->mtu)
		return raise_ifb(route->actor, want);
	return 0;
}

/*
 * The qdisc comes first: options that it refuses must not disturb a port. A
 * device's record, which says what to undo, is there before its hooks and
 * goes after them, so that even a run that is killed leaves nothing unknown.
 */
int converge(struct actor *actor, struct survey *survey,
	     const struct layout *now, struct layout *want, bool restate)
{
	const struct route route = { actor, survey, now, want };

	if ((want->exists && update_ifb(&route)) ||
	    (want->has_qdisc && grow_qdisc(&route, restate)) ||
	    release_sites(&route))
		return -1;
	if (want->has_qdisc &&
	    (update_rates(&route, false) || update_fabric(&route) ||
	     update_rates(&route, true)))
		return -1;
	if (hook_sites(&route) || (want->has_qdisc && shrink_qdisc(&route)))
		return -1;
	if (now->exists && !want->exists)
		return delete_link(actor, now->ifindex, now->name);
	return 0;
}
