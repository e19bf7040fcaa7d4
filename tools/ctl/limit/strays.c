// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <unistd.h>

#include "common/sysctl.h"
#include "limit/strays.h"

#define ANSWER_TRIES	10
#define ANSWER_PAUSE_US	20000

static bool has_size(const struct host *host, int size)
{
	for (int i = 0; i < host->count; i++)
		if (host->addresses[i].size == size)
			return true;
	return false;
}

/* The device that has the hosts for neighbours: the limit's, or its bridge. */
static const struct site *lan_of(const struct survey *survey, const struct layout *layout)
{
	const struct site *site = site_at(survey, layout->hooks.owner);

	return site ? site_at(survey, site->master) ?: site : NULL;
}

struct address stray_mac(const struct survey *survey, const struct layout *layout,
			 const struct neighbours *table, const struct host *host)
{
	const struct site *lan = lan_of(survey, layout);
	struct address mac = {};

	for (int i = 0; lan && i < host->count && !mac.size; i++)
		mac = neighbour_mac(table, lan->ifindex, &host->addresses[i]);
	return mac;
}

/* A host that has been silent is asked, if it is on the link. */
static struct address find_mac(const struct survey *survey, const struct layout *layout,
			       const struct host *host, bool ask)
{
	struct next_hop hop = next_hop_to(survey->kernel, host->addresses);

	for (int tries = 0;; tries++) {
		struct neighbours table = neighbours_read(survey->kernel, AF_UNSPEC);
		struct address mac = stray_mac(survey, layout, &table, host);

		free(table.at);
		if (mac.size || !ask || tries == ANSWER_TRIES || hop.gateway.size ||
		    hop.ifindex != lan_of(survey, layout)->ifindex)
			return mac;
		if (!tries)
			neighbour_solicit(survey->kernel, hop.ifindex, host->addresses);
		usleep(ANSWER_PAUSE_US);
	}
}

void warn_of_strays(const struct survey *survey, const struct layout *layout,
		    const struct host *host, bool ask)
{
	const struct site *lan = lan_of(survey, layout);
	const struct address *first = host->addresses;
	bool ipv4 = has_size(host, IPV4_SIZE);
	struct address mac;

	/* A prefix or a group has no one MAC address. */
	if (!lan || layout->options.value[TCA_LHPF_INPUT_KEY] != TC_LHPF_INPUT_MAC ||
	    has_size(host, MAC_SIZE) || ipv4 == has_size(host, IPV6_SIZE) ||
	    first->bits != 8 * first->size || is_group(first))
		return;
	/* This machine takes no IPv6 there, and only an uplink passes it on unseen. */
	if (ipv4 && !layout->label.uplink &&
	    sysctl_is_on(text_of("ipv6/conf/%s/disable_ipv6", lan->name).s, true))
		return;

	mac = find_mac(survey, layout, host, ask);
	warning("the %s traffic of %s is not under its rates; to hold all of it, name the host by its MAC address%s%s instead",
		ipv4 ? "IPv6" : "IPv4", address_text(first).s, mac.size ? " " : "",
		address_text(&mac).s);
}
