// SPDX-License-Identifier: GPL-2.0
#include <net/if_arp.h>
#include <sys/param.h>

#include "limit/options.h"
#include "limit/uplink.h"

/* The qdisc's least automatic table would be a quarter of a small limit's memory. */
#define FEW_HOSTS	16
#define FEW_FLOWS	512

int room_of(const struct layout *layout)
{
	return MAX(MAX(port_count(layout, INPUT), port_count(layout, OUTPUT)) - OUTSIDE, 1);
}

uint64_t usual_flows(int room)
{
	return room <= FEW_HOSTS ? FEW_FLOWS : TC_LHPF_FLOWS_AUTO;
}

bool has_macs(const struct site *site)
{
	return rtnl_link_get_arptype(site->link) == ARPHRD_ETHER;
}

/* A limit that turns round finds its hosts in another way. */
static int choose_key(const struct plan *plan, const struct site *site,
		      struct lhpf_options *options)
{
	bool uplink = plan->want.label.uplink, was_uplink = plan->now.label.uplink;
	bool afresh = plan->whole || !plan->now.has_qdisc || uplink != was_uplink;
	const __u64 *now = plan->now.options.value;

	if (options->value[TCA_LHPF_INPUT_KEY] == TC_LHPF_INPUT_MAC && !has_macs(site))
		return fail("%s has no MAC addresses; use \"by address\"", site->name);
	if (afresh && !options->given[TCA_LHPF_INPUT_KEY]) {
		bool mac = has_macs(site) && (!uplink || passes_macs(plan->survey, site));

		set_option(options, TCA_LHPF_INPUT_KEY, mac ? TC_LHPF_INPUT_MAC : TC_LHPF_INPUT_HOST);
		set_option(options, TCA_LHPF_OUTPUT_KEY,
			   mac ? TC_LHPF_OUTPUT_MAC : TC_LHPF_OUTPUT_HOST);
	}
	if (options->given[TCA_LHPF_INPUT_KEY] && !options->given[TCA_LHPF_NAT] &&
	    (afresh || now[TCA_LHPF_NAT] == usual_nat(was_uplink, now[TCA_LHPF_INPUT_KEY])) &&
	    (uplink || was_uplink))
		set_option(options, TCA_LHPF_NAT,
			   usual_nat(uplink, options->value[TCA_LHPF_INPUT_KEY]));
	return 0;
}

int plan_options(struct plan *plan, const struct site *site, const struct limit_wish *wish)
{
	struct tuning tuning = wish->tuning;
	struct lhpf_options *options = &tuning.options;
	bool afresh = plan->whole || !plan->now.has_qdisc;
	int had = afresh ? MAX_HOSTS : room_of(&plan->now), room = wish->room ?: had;

	if (choose_key(plan, site, options))
		return -1;
	if (afresh && !options->given[TCA_LHPF_SHARE])
		set_option(options, TCA_LHPF_SHARE, LIMIT_SHARE);
	if (!options->given[TCA_LHPF_FLOWS] && usual_flows(room) != usual_flows(had) &&
	    (afresh || plan->now.options.value[TCA_LHPF_FLOWS] == usual_flows(had)))
		set_option(options, TCA_LHPF_FLOWS, usual_flows(room));
	set_option(options, TCA_LHPF_INPUTS, OUTSIDE + room);
	set_option(options, TCA_LHPF_OUTPUTS, OUTSIDE + room);
	plan_tuning(plan, &tuning);
	return 0;
}
