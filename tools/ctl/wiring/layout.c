// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "wiring/layout.h"

void layout_init(struct layout *layout, const char *name)
{
	*layout = (struct layout){};
	snprintf(layout->name, sizeof(layout->name), "%s", name);
	for (enum side side = INPUT; side < SIDES; side++)
		for (int port = 0; port < PORT_SLOTS; port++)
			layout->own[side][port] = NOTHING_OWN;
}

void layout_free(struct layout *layout)
{
	rules_free(&layout->rules);
}

bool is_fabric_rule(const struct rule *rule)
{
	return rule->parent == FABRIC_HANDLE &&
	       (rule->chain ? rule->chain - FIRST_CHAIN < CHAINS : rule->pref >= FIRST_PREF);
}

void layout_gather(const struct site *fabric, struct layout *layout)
{
	layout->exists = true;
	layout->label = fabric->label;
	layout->alias = text_of("%s", rtnl_link_get_ifalias(fabric->link) ?: "");
	layout->legacy = fabric->legacy;
	layout->up = rtnl_link_get_flags(fabric->link) & IFF_UP;
	layout->ifindex = fabric->ifindex;
	layout->mtu = fabric->mtu;
	if (fabric->hooks)
		layout->hooks = *fabric->hooks;
	for_each_rule(rule, fabric->legacy ? &fabric->restated : &fabric->rules)
		if (is_fabric_rule(rule))
			rules_add(&layout->rules, *rule);
	rules_sort(&layout->rules);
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
			layout->own[side][port] = own_of(port_at(&snapshot, side, port));
	snapshot_free(&snapshot);
	return 0;
}

int layout_read(const struct survey *survey, const char *name,
		struct layout *layout)
{
	const struct site *fabric = site_named(survey, name);

	layout_init(layout, name);
	if (!fabric)
		return 0;
	layout_gather(fabric, layout);
	return fabric->root_lhpf ? read_qdisc(survey->kernel, layout) : 0;
}

int member_of_port(const struct layout *layout, int port)
{
	for_each_member(member, &layout->hooks)
		if (port && member->input == port)
			return member->ifindex;
	return 0;
}

int port_of_member(const struct layout *layout, int ifindex)
{
	const struct member *member = member_at(&layout->hooks, ifindex);

	return member ? member->input : 0;
}

uint64_t rate_in_force(const struct layout *layout, enum side side, int port)
{
	uint64_t own = layout->own[side][port].rate;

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
