// SPDX-License-Identifier: GPL-2.0
#include <linux/if_ether.h>
#include <string.h>

#include "limit/fabric.h"

/* Uploads are the hosts' INPUT. The names are in cookies, in a chain never run. */
#define CHAIN_OF(side)	(FIRST_CHAIN + (side))
#define NAME_CHAIN	(FIRST_CHAIN + SIDES)

/* tc wants a pref for each protocol. */
enum { PREF_MAC = 1, PREF_IPV4, PREF_IPV6, PREF_8021Q, PREF_8021AD };

/* A host's rules have its port and a count for their handle. */
#define HANDLE(port, count)	((port) << 8 | (count))

/* The class of a host's uploads or downloads. Port 0 leaves the host unnamed. */
static uint32_t host_class(enum side side, int port)
{
	return side == INPUT ? class_of(port, OUTSIDE) : class_of(OUTSIDE, port);
}

struct member limit_member(bool uplink)
{
	return (struct member){
		.entry = TC_H_MIN(host_class(uplink ? OUTPUT : INPUT, 0)),
		.exit = TC_H_MIN(host_class(uplink ? INPUT : OUTPUT, 0)),
	};
}

static void add_addresses(struct rules *rules, enum side side, int port, const struct host *host)
{
	for (int i = 0; i < host->count; i++) {
		int size = host->addresses[i].size;
		struct rule rule = {
			.parent = FABRIC_HANDLE,
			.chain = CHAIN_OF(side),
			.pref = size == MAC_SIZE ? PREF_MAC :
				size == IPV4_SIZE ? PREF_IPV4 : PREF_IPV6,
			.handle = HANDLE(port, i),
			.match = side == INPUT ? MATCH_SOURCE : MATCH_DESTINATION,
			.address = host->addresses[i],
			.classid = host_class(side, port),
		};

		rules_add(rules, rule);
		/* However many tags a packet has, the link shows one. */
		for (rule.pref = PREF_8021Q; size != MAC_SIZE && rule.pref <= PREF_8021AD; rule.pref++) {
			rule.vlan = rule.pref == PREF_8021Q ? ETH_P_8021Q : ETH_P_8021AD;
			rules_add(rules, rule);
		}
	}
}

static void add_name(struct rules *rules, int port, const char *name)
{
	for (size_t at = 0; at < strlen(name); at += COOKIE_SIZE) {
		struct rule note = {
			.parent = FABRIC_HANDLE,
			.chain = NAME_CHAIN,
			.pref = 1,
			.handle = HANDLE(port, at),
			.match = MATCH_NOTE,
			.cookie_size = strnlen(name + at, COOKIE_SIZE),
		};

		memcpy(note.cookie, name + at, note.cookie_size);
		rules_add(rules, note);
	}
}

void add_host_rules(struct rules *rules, const struct host *hosts)
{
	bool any = false;

	for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++) {
		if (!hosts[port].count)
			continue;
		for (enum side side = INPUT; side < SIDES; side++)
			add_addresses(rules, side, port, &hosts[port]);
		add_name(rules, port, hosts[port].name);
		any = true;
	}
	/* The class that the link gave a packet is in its tc_index. */
	for (enum side side = INPUT; any && side < SIDES; side++)
		rules_add(rules, (struct rule){
			.parent = FABRIC_HANDLE,
			.pref = FIRST_PREF,
			.handle = 1 + side,
			.match = MATCH_TC_INDEX,
			.value = TC_H_MIN(host_class(side, 0)),
			.outcome = THEN_GOTO,
			.target = CHAIN_OF(side),
		});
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
	for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++)
		for (enum side side = INPUT; hosts[port].count && side < SIDES; side++)
			hosts[port].own[side] = layout->own[side][port];
	return hosts;
}
