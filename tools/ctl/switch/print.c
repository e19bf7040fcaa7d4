// SPDX-License-Identifier: GPL-2.0
#include <ifaddrs.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>

#include "common/sysctl.h"
#include "switch/fabric.h"
#include "switch/plan.h"
#include "switch/print.h"

void print_ports(const struct survey *survey, const struct layout *layout)
{
	struct extra_ports extra = extra_ports_of(layout);

	printf("%s: lhpf 1:\n", for_terminal(layout->name).s);
	puts("port  input   output  device");
	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(survey, member_of_port(layout, port));

		if (site)
			printf("%4d  1:%02x00  1:00%02x  %s\n", port, port, port,
			       for_terminal(site->name).s);
	}
	printf("%4d  1:%02x00  %-6s  (this host)\n", extra.host, extra.host,
	       extra.host_is_port ? text_of("1:00%02x", extra.host).s : "-");
	if (extra.multicast > extra.host)
		printf("%4d  1:%02x00  1:00%02x  (multicast)\n", extra.multicast,
		       extra.multicast, extra.multicast);
}

void print_ports_json(const struct survey *survey, const struct layout *layout)
{
	struct extra_ports extra = extra_ports_of(layout);
	const char *comma = "";

	printf("{\"device\":\"%s\",\"handle\":\"1:\",\"host_input\":%d,",
	       for_json(layout->name).s, extra.host);
	if (extra.host_is_port)
		printf("\"host_output\":%d,", extra.host);
	fputs("\"ports\":[", stdout);
	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(survey, member_of_port(layout, port));

		if (!site)
			continue;
		printf("%s{\"port\":%d,\"device\":\"%s\"}", comma, port,
		       for_json(site->name).s);
		comma = ",";
	}
	puts("]}");
}

/* Prints nothing unless the port has options of its own, or a rate other than @usual. */
static void print_rate_line(const struct layout *layout, const char *bridge,
			    const char *name, int port, uint64_t usual)
{
	struct text rates[SIDES] = {}, others = own_words(layout->own[INPUT][port]);

	for (enum side side = INPUT; side < SIDES; side++) {
		uint64_t rate = layout->own[side][port].rate;

		if (rate != usual)
			rates[side] = text_of(" %s %s", direction_words[side],
					      rate == TC_LHPF_RATE_DEFAULT ?
					      "default" : rate_text(rate).s);
	}
	if (rates[INPUT].s[0] || rates[OUTPUT].s[0] || others.s[0])
		printf("switch rate %s %s%s%s%s\n", for_shell(bridge).s,
		       for_shell(name).s, rates[INPUT].s, rates[OUTPUT].s, others.s);
}

void print_switch_lines(const struct survey *survey, const struct layout *layout)
{
	struct switch_wish *wish = allocate(1, sizeof(*wish));
	struct extra_ports extra = extra_ports_of(layout);
	uint64_t host = extra.host_is_port ? layout->own[OUTPUT][extra.host].rate :
					     TC_LHPF_RATE_DEFAULT;

	wish_to_keep(survey, layout, wish);
	fputs("switch up", stdout);
	for (int i = 0; i < wish->count; i++)
		printf(" %s%s", is_tuning_word(wish->devices[i]) ||
		       resembles_option(wish->devices[i]) ||
		       !strcasecmp(wish->devices[i], HOST_WORD) ? "dev " : "",
		       for_shell(wish->devices[i]).s);
	print_tuning(&layout->options, &(struct lhpf_options){}, &layout->stab);
	if (extra.host_is_port)
		printf(" host %s",
		       host == TC_LHPF_RATE_DEFAULT ? "default" : rate_text(host).s);
	putchar('\n');

	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(survey, member_of_port(layout, port));

		if (site)
			print_rate_line(layout, wish->devices[0], site->name, port,
					TC_LHPF_RATE_DEFAULT);
	}
	if (!member_of_port(layout, extra.host))
		print_rate_line(layout, wish->devices[0], HOST_WORD, extra.host, host);
	free(wish);
}

/* Whether this host forwards what comes to one of the bridge's addresses. */
static bool routes(const char *bridge)
{
	bool ipv4 = sysctl_is_on(text_of("ipv4/conf/%s/forwarding", bridge).s, false);
	bool ipv6 = sysctl_is_on("ipv6/conf/all/forwarding", false);
	struct ifaddrs *all;
	bool found = false;

	if (getifaddrs(&all))
		return false;
	for (const struct ifaddrs *a = all; a; a = a->ifa_next) {
		const struct sockaddr_in6 *address = (void *)a->ifa_addr;

		if (!address || strcmp(a->ifa_name, bridge) != 0)
			continue;
		found |= ipv4 && address->sin6_family == AF_INET;
		found |= ipv6 && address->sin6_family == AF_INET6 &&
			 !IN6_IS_ADDR_LINKLOCAL(&address->sin6_addr);
	}
	freeifaddrs(all);
	return found;
}

void warn_of_switch(const struct plan *plan)
{
	const char *bridge = plan->want.label.device;

	if (*bridge && !extra_ports_of(&plan->want).host_is_port &&
	    !find_fabric(plan->survey, bridge, true) && routes(bridge))
		warning("%s routes, and what its ports send to this host or out through it stays unlimited; to limit that too, add \"host RATE\"",
			bridge);
}
