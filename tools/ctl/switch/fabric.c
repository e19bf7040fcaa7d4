// SPDX-License-Identifier: GPL-2.0
#include "switch/fabric.h"
#include "switch/stamps.h"
#include "wiring/hooks.h"
#include "wiring/wiring.h"

/* A device's chain is FIRST_CHAIN and its number. These never move. */
#define HOST_CHAIN	(FIRST_CHAIN + PORT_SLOTS)
#define MULTICAST_CHAIN	(HOST_CHAIN + 1)
#define STAMP_CHAIN	(MULTICAST_CHAIN + 1)

/* How each port's packets are known. One with neither is left to the exits. */
struct inputs {
	bool tagged[PORT_SLOTS];
	uint16_t stamps[PORT_SLOTS];
};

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

static void wire_entry(struct plan *plan, const struct site *site, int port,
		       struct inputs *inputs)
{
	const struct site *master = site_at(plan->survey, site->master);
	uint16_t stamp;

	if (master && link_is(master->link, "bridge")) {
		tag_entry(plan, site, tag_of(plan->want.owner, port));
		inputs->tagged[port] = true;
		return;
	}
	stamp = stamp_of(plan->survey, site);
	if (stamp && stamp_entry(plan, site, stamp))
		inputs->stamps[port] = stamp;
}

int exit_lookups(const struct layout *layout)
{
	int count = 0;

	for_each_rule(rule, &layout->rules)
		count += rule->match == MATCH_INDEV && rule->sets_priority;
	return count;
}

static void wire_exit(struct plan *plan, const struct site *site,
		      const struct inputs *inputs)
{
	struct rule rule = hook_exit(plan, site);
	bool keeps_tags = !exit_spoils_tags(site);
	bool keeps_stamps = !exit_spoils_stamps(site, rule.place);

	for (int port = 1; rule.ifindex && port < PORT_SLOTS; port++) {
		if (!plan->want.members[port] || (inputs->tagged[port] && keeps_tags) ||
		    (inputs->stamps[port] && keeps_stamps))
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

/* A packet with no tag is the host's, unless it has a port's stamp. */
static void wire_untagged(struct plan *plan, const struct inputs *inputs, int host)
{
	bool stamps = plan_stamp_lookup(plan, STAMP_CHAIN, inputs->stamps);

	plan_rule(plan, (struct rule){
		.pref = PREF_UNTAGGED,
		.match = MATCH_OTHER_PRIORITY,
		.mask = TAG_MAJOR,
		.value = tag_of(plan->want.owner, 0),
		.sets_priority = true,
		.priority = tag_of(plan->want.owner, host),
		.outcome = stamps ? THEN_GOTO : THEN_CONTINUE,
		.target = stamps ? STAMP_CHAIN : 0,
	});
}

void wire_switch(struct plan *plan, const struct site *bridge,
		 struct extra_ports extra)
{
	uint32_t owner = plan->want.owner;
	struct inputs inputs = {};

	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(plan->survey, plan->want.members[port]);

		if (site)
			wire_entry(plan, site, port, &inputs);
	}
	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(plan->survey, plan->want.members[port]);

		if (!site)
			continue;
		wire_exit(plan, site, &inputs);
		if (extra.host_is_port)
			hook_multicast(plan, site, tag_of(owner, port) | TAG_ON_ENTRY);
		enrol(plan, site, port, FIRST_CHAIN + port);
		plan_chain(plan, FIRST_CHAIN + port, port, 0);
	}
	wire_untagged(plan, &inputs, extra.host);
	if (extra.host_is_port)
		wire_host(plan, bridge, extra);
}
