// SPDX-License-Identifier: GPL-2.0
#include <string.h>
#include <sys/param.h>

#include "netlink/stab.h"
#include "wiring/converge.h"

struct route {
	struct actor *actor;
	const struct layout *now;
	struct layout *want;
};

/* A member gives up its input before another can take it. */
static int release_members(const struct route *route)
{
	for_each_member(old, &route->now->hooks) {
		const struct member *new = member_at(&route->want->hooks, old->ifindex);

		if ((!new || new->input != old->input) &&
		    remove_member(route->actor, route->want, old->ifindex))
			return -1;
	}
	return 0;
}

static int hook_members(const struct route *route)
{
	const struct layout *now = route->now, *want = route->want;

	if (now->exists && !same_settings(&now->hooks, &want->hooks) &&
	    set_hook_settings(route->actor, want))
		return -1;
	for_each_member(member, &want->hooks)
		if (!has_member(&now->hooks, member) && set_member(route->actor, want, member))
			return -1;
	return 0;
}

/* Adds backwards, so that a chain is filled before a rule leads to it. */
static int update_rules(const struct route *route)
{
	const struct rules *old = &route->now->rules, *new = &route->want->rules;

	for_each_rule(rule, old)
		if (!rules_have(new, rule) &&
		    edit_rule(route->actor, route->want, RTM_DELTFILTER, rule))
			return -1;
	for (size_t i = new->count; i--;)
		if (!rules_have(old, &new->at[i]) &&
		    edit_rule(route->actor, route->want, RTM_NEWTFILTER, &new->at[i]))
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
 * A port gets its options before any rule leads to it, and loses them after the
 * last one has gone. That also frees a named host's port for strangers.
 */
static int update_ports(const struct route *route, bool to_default)
{
	const struct layout *now = route->now, *want = route->want;

	for (enum side side = INPUT; side < SIDES; side++) {
		int ports = MAX(port_count(now, side), port_count(want, side));

		for (int port = 1; port <= ports; port++) {
			struct own old = now->own[side][port], own = want->own[side][port];

			if (same_own(own, NOTHING_OWN) != to_default)
				continue;
			if ((!same_own(own, old) ||
			     (to_default && names_port(now, side, port) &&
			      !names_port(want, side, port))) &&
			    set_own(route->actor, want, side, port, old))
				return -1;
		}
	}
	return 0;
}

/* Only once the rules are in place is nobody else counted there. */
static int restart_counters(const struct route *route)
{
	for (int port = 1; route->now->has_qdisc && port < PORT_SLOTS; port++)
		for (enum side side = INPUT; route->want->newcomer[port] && side < SIDES; side++)
			if (zero_port(route->actor, route->want, side, port))
				return -1;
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

static int update_link(const struct route *route)
{
	const struct layout *now = route->now;
	struct layout *want = route->want;

	want->ifindex = now->ifindex;
	want->legacy = now->legacy;
	if (!now->exists && add_fabric(route->actor, want))
		return -1;
	if (!now->alias.s[0] && silence_fabric(route->actor, want))
		return -1;
	if (strcmp(now->alias.s, label_alias(&want->label).s) != 0 &&
	    label_fabric(route->actor, want))
		return -1;
	if (now->up != want->up || now->mtu != want->mtu)
		return raise_fabric(route->actor, want);
	return 0;
}

/* The qdisc comes first: options that it refuses must not disturb a port. */
int converge(struct actor *actor, const struct layout *now, struct layout *want, bool restate)
{
	const struct route route = { actor, now, want };

	if (!want->exists)
		return now->exists ? delete_link(actor, now->ifindex, now->name) : 0;
	if (update_link(&route) || (want->has_qdisc && grow_qdisc(&route, restate)) ||
	    release_members(&route))
		return -1;
	if (want->has_qdisc &&
	    (update_ports(&route, false) || update_rules(&route) || update_ports(&route, true) ||
	     restart_counters(&route)))
		return -1;
	return hook_members(&route) || (want->has_qdisc && shrink_qdisc(&route)) ? -1 : 0;
}
