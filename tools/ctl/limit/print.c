// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "limit/fabric.h"
#include "limit/options.h"
#include "limit/print.h"

static const char *key_word(const struct layout *layout)
{
	return layout->options.value[TCA_LHPF_INPUT_KEY] == TC_LHPF_INPUT_MAC ?
	       "mac" : "address";
}

static void print_rates(uint64_t up, uint64_t down)
{
	printf("%10s %10s  ", rate_text(up).s, rate_text(down).s);
}

void print_limit(const struct layout *layout)
{
	struct host *hosts = hosts_of(layout);
	struct own each = NOTHING_OWN;

	each.burst = layout->options.value[TCA_LHPF_BURST] ?: each.burst;
	printf("%s: %shosts by %s, through %s\n", for_terminal(layout->label.device).s,
	       layout->label.uplink ? "an uplink, " : "", key_word(layout),
	       for_terminal(layout->name).s);
	printf("%10s %10s  host\n", "up", "down");
	print_rates(rate_in_force(layout, INPUT, 0), rate_in_force(layout, OUTPUT, 0));
	printf("(each)%s\n", own_words(each).s);
	print_rates(rate_in_force(layout, other_side(INPUT), OUTSIDE),
		    rate_in_force(layout, other_side(OUTPUT), OUTSIDE));
	puts("(all together)");
	for (int port = TC_LHPF_MAX_PORTS; port > OUTSIDE; port--) {
		char *addresses = host_addresses(&hosts[port]);

		if (*addresses) {
			print_rates(rate_in_force(layout, INPUT, port),
				    rate_in_force(layout, OUTPUT, port));
			printf("%s%s%s%s\n", for_terminal(hosts[port].name).s,
			       *hosts[port].name ? " " : "", addresses,
			       own_words(hosts[port].own[INPUT]).s);
		}
		free(addresses);
	}
	free(hosts);
}

static void print_rate(const char *prefix, enum side side, uint64_t rate,
		       uint64_t usual)
{
	if (rate != usual)
		printf(" %s%s %s", prefix, direction_words[side], rate_text(rate).s);
}

static void print_host_line(const struct layout *layout, const struct host *host)
{
	char *addresses = host_addresses(host);

	printf("limit %s host %s", for_shell(layout->label.device).s, addresses);
	if (*host->name)
		printf(" name %s", for_shell(host->name).s);
	for (enum side side = INPUT; side < SIDES; side++)
		print_rate("", side, host->own[side].rate, TC_LHPF_RATE_DEFAULT);
	puts(own_words(host->own[INPUT]).s);
	free(addresses);
}

void print_limit_lines(const struct layout *layout)
{
	static const int each[SIDES] = { TCA_LHPF_INPUT_RATE64, TCA_LHPF_OUTPUT_RATE64 };
	struct host *hosts = hosts_of(layout);
	struct lhpf_options usual = {};

	printf("limit %s%s by %s", for_shell(layout->label.device).s,
	       layout->label.uplink ? " uplink" : "", key_word(layout));
	if (room_of(layout) != MAX_HOSTS)
		printf(" hosts %d", room_of(layout));
	for (enum side side = INPUT; side < SIDES; side++) {
		uint64_t rate = layout->options.value[each[side]];

		print_rate("", side, rate, TC_LHPF_RATE_DEFAULT);
		set_option(&usual, each[side], rate);
	}
	for (enum side side = INPUT; side < SIDES; side++)
		print_rate("total-", side, rate_in_force(layout, other_side(side), OUTSIDE),
			   TC_LHPF_RATE_UNLIMITED);
	set_option(&usual, TCA_LHPF_SHARE, LIMIT_SHARE);
	set_option(&usual, TCA_LHPF_FLOWS, usual_flows(room_of(layout)));
	set_option(&usual, TCA_LHPF_NAT,
		   usual_nat(layout->label.uplink, layout->options.value[TCA_LHPF_INPUT_KEY]));
	print_tuning(&layout->options, &usual, &layout->stab);
	putchar('\n');

	for (int port = TC_LHPF_MAX_PORTS; port > OUTSIDE; port--)
		if (hosts[port].count)
			print_host_line(layout, &hosts[port]);
	free(hosts);
}
