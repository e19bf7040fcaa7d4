// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "limit/hosts.h"
#include "limit/routers.h"
#include "limit/uplink.h"
#include "wiring/topology.h"

/* Switches and standby routers on the way send a little of their own. */
#define NEARLY_ALL	0.99

static bool is_sender(const struct snapshot *snapshot, const struct address *mac)
{
	for (int port = OUTSIDE + 1; mac->size && port <= snapshot->ports[INPUT]; port++)
		if (!address_order(&port_at(snapshot, INPUT, port)->address, mac))
			return true;
	return false;
}

/* The MAC address of a host that is the gateway of a route, or none. */
static struct address known_router(const struct survey *survey, const struct snapshot *snapshot)
{
	struct neighbours table = neighbours_read(survey->kernel, AF_UNSPEC);
	struct next_hops hops = gateways_read(survey->kernel);
	struct address found = {};

	for (size_t i = 0; i < hops.count && !found.size; i++) {
		struct address mac = neighbour_mac(&table, hops.at[i].ifindex, &hops.at[i].gateway);

		if (is_sender(snapshot, &mac))
			found = mac;
	}
	free(hops.at);
	free(table.at);
	return found;
}

static bool is_one_of_two_ports(const struct survey *survey, const struct site *site)
{
	int ports = 0;

	for_each_site(other, survey)
		ports += other->master == site->master;
	return bridge_of(survey, site) && ports == 2;
}

/* The unnamed host that has sent nearly all of the unnamed hosts' bytes, or none. */
static struct address sole_sender(const struct survey *survey, const struct snapshot *snapshot)
{
	struct address found = {};
	uint64_t all = 0, most = 0;

	for (int number = OUTSIDE + 1; number <= snapshot->ports[INPUT]; number++) {
		const struct class_reply *port = port_at(snapshot, INPUT, number);

		if (!port->address.size || is_of_this_machine(survey, &port->address))
			continue;
		all += port->counters.bytes;
		if (port->counters.bytes > most) {
			most = port->counters.bytes;
			found = port->address;
		}
	}
	return (double)most >= NEARLY_ALL * (double)all ? found : (struct address){};
}

bool takes_router_for_host(const struct survey *survey, const struct site *fabric,
			   const struct snapshot *snapshot, struct trouble *trouble)
{
	const struct site *site = site_at(survey, fabric->hooks->owner);
	const char *evidence = "is a router, and";
	struct address mac;

	if (fabric->label.role != HOST_LIMIT || !site ||
	    snapshot->qdisc.options[TCA_LHPF_INPUT_KEY] != TC_LHPF_INPUT_MAC)
		return false;
	mac = known_router(survey, snapshot);
	if (!mac.size && is_one_of_two_ports(survey, site)) {
		mac = sole_sender(survey, snapshot);
		evidence = "sends nearly all the traffic, and if it is a router,";
	}
	*trouble = (struct trouble){
		DOUBTFUL,
		text_of("%s goes by MAC address: %s %s the hosts behind it share one allowance",
			site->name, address_text(&mac).s, evidence),
		text_of("to give each its own, run: lhpfctl limit %s by address",
			for_shell(site->name).s),
	};
	return mac.size;
}
