// SPDX-License-Identifier: GPL-2.0
#include "common/sysctl.h"
#include "switch/fabric.h"
#include "wiring/hooks.h"
#include "wiring/wiring.h"

/* A device's chain is FIRST_CHAIN and its number. These two never move. */
#define HOST_CHAIN	(FIRST_CHAIN + PORT_SLOTS)
#define MULTICAST_CHAIN	(HOST_CHAIN + 1)

struct extra_ports extra_ports_of(const struct layout *layout)
{
	struct extra_ports extra = { .host = port_count(layout, INPUT) };
	struct cookie cookie;

	for_each_rule(rule, &layout->rules) {
		if (rule->match == MATCH_OTHER_PRIORITY)
			extra.host = TC_LHPF_INPUT(rule->priority);
		if (rule->chain == MULTICAST_CHAIN)
			extra.multicast = TC_LHPF_OUTPUT(rule->classid);
		extra.host_is_port |= cookie_of(rule, &cookie) && !cookie.port;
	}
	return extra;
}

static void plan_chain(struct plan *plan, int chain, int output, uint32_t tag)
{
	plan_rule(plan, (struct rule){
		.chain = chain,
		.pref = 1,
		.match = MAP_PRIORITY,
		.mask = TAG_INPUT,
		.classid = class_of(0, output),
		.sets_priority = true,
		.priority = tag,
	});
}

/* Routing an IPv4 packet overwrites its priority, unless it is told not to. */
static bool can_be_tagged(const struct plan *plan, const struct site *site,
			  bool routing_spoils)
{
	const struct site *master = site_at(plan->survey, site->master);

	return !routing_spoils || (master && link_is(master->link, "bridge"));
}

/* Fills @untagged, by port, and returns the count. */
static int find_untagged(const struct plan *plan, bool untagged[PORT_SLOTS])
{
	bool routing_spoils = sysctl_is_on("ipv4/ip_forward_update_priority", true);
	int count = 0;

	for (int port = 0; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(plan->survey, plan->want.members[port]);

		untagged[port] = site && !can_be_tagged(plan, site, routing_spoils);
		count += untagged[port];
	}
	return count;
}

int untagged_ports(const struct plan *plan)
{
	bool untagged[PORT_SLOTS];

	return find_untagged(plan, untagged);
}

static void wire_exit(struct plan *plan, const struct site *site,
		      const bool untagged[PORT_SLOTS])
{
	struct rule rule = hook_exit(plan, site);
	bool spoilt = exit_spoils_tags(site);

	for (int port = 1; rule.ifindex && port < PORT_SLOTS; port++) {
		if (!plan->want.members[port] || !(untagged[port] || spoilt))
			continue;
		rule.handle = port;
		rule.match = MATCH_INDEV;
		rule.indev = plan->want.members[port];
		rule.sets_priority = true;
		rule.priority = tag_of(plan->want.owner, port);
		rules_add(&plan->want.rules, rule);
	}
}

static void wire_host(struct plan *plan, const struct site *bridge,
		      struct extra_ports extra)
{
	uint32_t owner = plan->want.owner;

	hook_entry(plan, bridge, 0);
	enrol(plan, bridge, 0, HOST_CHAIN);
	plan_chain(plan, HOST_CHAIN, extra.host, 0);

	plan_rule(plan, (struct rule){
		.pref = PREF_ON_ENTRY,
		.match = MATCH_PRIORITY,
		.mask = TAG_MAJOR | TAG_ON_ENTRY,
		.value = tag_of(owner, 0) | TAG_ON_ENTRY,
		.outcome = THEN_GOTO,
		.target = MULTICAST_CHAIN,
	});
	plan_chain(plan, MULTICAST_CHAIN, extra.multicast,
		   tag_of(owner, extra.multicast));
}

void wire_switch(struct plan *plan, const struct site *bridge,
		 struct extra_ports extra)
{
	uint32_t owner = plan->want.owner;
	bool untagged[PORT_SLOTS];

	find_untagged(plan, untagged);
	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(plan->survey, plan->want.members[port]);

		if (!site)
			continue;
		wire_exit(plan, site, untagged);
		if (!untagged[port])
			tag_entry(plan, site, tag_of(owner, port));
		if (extra.host_is_port)
			hook_multicast(plan, site, tag_of(owner, port) | TAG_ON_ENTRY);
		enrol(plan, site, port, FIRST_CHAIN + port);
		plan_chain(plan, FIRST_CHAIN + port, port, 0);
	}
	plan_rule(plan, (struct rule){
		.pref = PREF_UNTAGGED,
		.match = MATCH_OTHER_PRIORITY,
		.mask = TAG_MAJOR,
		.value = tag_of(owner, 0),
		.sets_priority = true,
		.priority = tag_of(owner, extra.host),
		.outcome = THEN_CONTINUE,
	});
	if (extra.host_is_port)
		wire_host(plan, bridge, extra);
}
