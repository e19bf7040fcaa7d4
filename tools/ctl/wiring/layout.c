// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "wiring/layout.h"
#include "wiring/wiring.h"

void layout_init(struct layout *layout, const char *name)
{
	*layout = (struct layout){ .owner = owner_of(name) };
	snprintf(layout->name, sizeof(layout->name), "%s", name);
	for (enum side side = INPUT; side < SIDES; side++)
		for (int port = 0; port < PORT_SLOTS; port++)
			layout->own_rates[side][port] = TC_LHPF_RATE_DEFAULT;
}

void layout_free(struct layout *layout)
{
	rules_free(&layout->rules);
}

int rule_subject(const struct rule *rule)
{
	return rule->place == AT_FABRIC ? rule->indev : rule->ifindex;
}

static void gather(const struct rules *from, struct layout *layout)
{
	for_each_rule(found, from) {
		struct rule rule = *found;

		if (rule.owner != layout->owner)
			continue;
		if (rule.place == AT_FABRIC)
			rule.ifindex = THE_IFB;
		if (layout->exists && rule.indev == layout->ifindex)
			rule.indev = THE_IFB;
		if (layout->exists && rule.outcome == THEN_REDIRECT &&
		    rule.target == layout->ifindex)
			rule.target = THE_IFB;
		rules_add(&layout->rules, rule);
	}
}

void layout_gather(const struct survey *survey, struct layout *layout)
{
	struct cookie cookie;

	for_each_site(site, survey)
		gather(&site->rules, layout);
	gather(&survey->strays, layout);
	rules_sort(&layout->rules);

	/* The fabric's records come first. Hooks serve where those are lost. */
	for_each_rule(rule, &layout->rules)
		if (cookie_of(rule, &cookie) && cookie.port &&
		    !layout->members[cookie.port])
			layout->members[cookie.port] = rule_subject(rule);
}

static int read_qdisc(struct kernel *kernel, struct layout *layout)
{
	struct snapshot snapshot;

	if (snapshot_read(kernel, layout->ifindex, layout->name, &snapshot))
		return -1;
	layout->has_qdisc = true;
	layout->stab = snapshot.qdisc.stab;
	qdisc_options(&snapshot.qdisc, &layout->options);
	for (enum side side = INPUT; side < SIDES; side++)
		for (int port = 1; port <= snapshot.ports[side]; port++)
			if (port_at(&snapshot, side, port)->has_own_rate)
				layout->own_rates[side][port] =
					port_at(&snapshot, side, port)->own_rate;
	snapshot_free(&snapshot);
	return 0;
}

int layout_read(const struct survey *survey, const char *name,
		struct layout *layout)
{
	const struct site *ifb = site_named(survey, name);

	layout_init(layout, name);
	if (ifb) {
		layout->exists = true;
		layout->label = label_of(ifb->link);
		layout->up = rtnl_link_get_flags(ifb->link) & IFF_UP;
		layout->ifindex = ifb->ifindex;
		layout->mtu = ifb->mtu;
	}
	layout_gather(survey, layout);
	return ifb && ifb->root_lhpf ? read_qdisc(survey->kernel, layout) : 0;
}

uint8_t layout_undo(const struct layout *layout, int ifindex)
{
	struct cookie cookie;
	uint8_t undo = 0;

	for_each_rule(rule, &layout->rules)
		if (rule_subject(rule) == ifindex && cookie_of(rule, &cookie))
			undo |= cookie.undo;
	return undo;
}

bool has_rule_at(const struct rules *rules, enum place place)
{
	for_each_rule(rule, rules)
		if (rule->place == place)
			return true;
	return false;
}

bool is_version_1(const struct layout *layout)
{
	struct rule map = { THE_IFB, AT_FABRIC, .pref = PREF_REDIRECT, .handle = 1 };

	return rules_find(&layout->rules, &map);
}

uint64_t rate_in_force(const struct layout *layout, enum side side, int port)
{
	uint64_t own = layout->own_rates[side][port];

	return own == TC_LHPF_RATE_DEFAULT ? side_rate(&layout->options, side) : own;
}

bool limits_anything(const struct layout *layout)
{
	for (enum side side = INPUT; side < SIDES; side++)
		for (int port = 1; port <= port_count(layout, side); port++)
			if (rate_in_force(layout, side, port))
				return true;
	return false;
}
