// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "limit/fabric.h"
#include "wiring/hooks.h"
#include "wiring/wiring.h"

/* Uploads are the hosts' INPUT. The names are in cookies, in a chain never run. */
#define CHAIN_OF(side)	(FIRST_CHAIN + (side))
#define NAME_CHAIN	(FIRST_CHAIN + SIDES)

/* tc wants a pref for each protocol. */
enum { PREF_MAC = 1, PREF_IPV4, PREF_IPV6, PREF_VLAN, PREF_STRANGERS };

/* A host's rules have its port and a count for their handle. */
#define HANDLE(port, count)	((port) << 8 | (count))

static struct rule class_rule(enum side side, int port)
{
	return (struct rule){
		.chain = CHAIN_OF(side),
		.pref = PREF_STRANGERS,
		.match = MATCH_ALL,
		.classid = side == INPUT ? class_of(port, OUTSIDE) :
					   class_of(OUTSIDE, port),
		.sets_priority = true,
	};
}

static void wire_addresses(struct plan *plan, enum side side, int port,
			   const struct host *host)
{
	for (int i = 0; i < host->count; i++) {
		struct rule rule = class_rule(side, port);
		int size = host->addresses[i].size;

		rule.pref = size == MAC_SIZE ? PREF_MAC :
			    size == IPV4_SIZE ? PREF_IPV4 : PREF_IPV6;
		rule.handle = HANDLE(port, i);
		rule.match = side == INPUT ? MATCH_SOURCE : MATCH_DESTINATION;
		rule.address = host->addresses[i];
		plan_rule(plan, rule);
		if (size == MAC_SIZE)
			continue;
		rule.pref = PREF_VLAN;
		rule.in_vlan = true;
		plan_rule(plan, rule);
	}
}

static void wire_name(struct plan *plan, int port, const char *name)
{
	for (size_t at = 0; at < strlen(name); at += COOKIE_SIZE) {
		struct rule note = {
			.chain = NAME_CHAIN,
			.pref = 1,
			.handle = HANDLE(port, at),
			.match = MATCH_NOTE,
			.cookie_size = strnlen(name + at, COOKIE_SIZE),
		};

		memcpy(note.cookie, name + at, note.cookie_size);
		plan_rule(plan, note);
	}
}

void wire_limit(struct plan *plan, const struct site *site,
		const struct host *hosts)
{
	uint32_t tag = tag_of(plan->want.owner, 0) | TAG_ON_ENTRY;

	hook_exit(plan, site);
	hook_entry(plan, site, tag);
	enrol(plan, site, OUTSIDE, CHAIN_OF(OUTPUT));
	plan->want.members[OUTSIDE] = site->ifindex;
	plan_rule(plan, (struct rule){
		.pref = PREF_ON_ENTRY,
		.match = MATCH_PRIORITY,
		.mask = UINT32_MAX,
		.value = tag,
		.outcome = THEN_GOTO,
		.target = CHAIN_OF(INPUT),
	});

	for (enum side side = INPUT; side < SIDES; side++) {
		plan_rule(plan, class_rule(side, 0));
		for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++)
			wire_addresses(plan, side, port, &hosts[port]);
	}
	for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++)
		if (hosts[port].count)
			wire_name(plan, port, hosts[port].name);
}

/* Either direction's rules would do, so one that is lost can be put back. */
static void read_address(const struct rule *rule, struct host *host)
{
	int at = 0;

	while (at < host->count && address_order(&host->addresses[at], &rule->address) < 0)
		at++;
	if (host->count == MAX_ADDRESSES ||
	    (at < host->count && !address_order(&host->addresses[at], &rule->address)))
		return;
	memmove(&host->addresses[at + 1], &host->addresses[at],
		(host->count++ - at) * sizeof(struct address));
	host->addresses[at] = rule->address;
}

struct host *hosts_of(const struct layout *layout)
{
	struct host *hosts = allocate(PORT_SLOTS, sizeof(*hosts));

	for_each_rule(rule, &layout->rules) {
		uint32_t port = rule->handle >> 8, at = rule->handle & 0xff;

		if (port <= OUTSIDE || port >= PORT_SLOTS)
			continue;
		if (rule->address.size)
			read_address(rule, &hosts[port]);
		if (rule->match == MATCH_NOTE && at + rule->cookie_size < HOST_NAME_SIZE)
			memcpy(hosts[port].name + at, rule->cookie, rule->cookie_size);
	}
	for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++) {
		for (enum side side = INPUT; hosts[port].count && side < SIDES; side++) {
			hosts[port].rates.given[side] = true;
			hosts[port].rates.value[side] = layout->own_rates[side][port];
		}
	}
	return hosts;
}
