// SPDX-License-Identifier: GPL-2.0
/* The steps on devices and qdiscs, each beside its ip or tc command. */
#include <errno.h>
#include <linux/if_link.h>
#include <linux/pkt_sched.h>
#include <netlink/attr.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "switch/steps.h"

#define CREATE	(NLM_F_CREATE | NLM_F_EXCL)

int step(struct actor *actor, struct nl_msg *request, const char *format, ...)
{
	char command[2 * LHPF_TEXT_SIZE];
	va_list args;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);

	if (actor->dry_run) {
		puts(command);
		nlmsg_free(request);
		return 0;
	}
	if (!kernel_talk(actor->kernel, request, NULL, NULL))
		return 0;
	fail("%s", kernel_error(actor->kernel).s);
	return fail("in the step: %s", command);
}

static struct nl_msg *link_request(int type, int flags, struct ifinfomsg link)
{
	return new_request(type, flags, &link, sizeof(link));
}

int delete_link(struct actor *actor, int ifindex, const char *name)
{
	struct ifinfomsg link = { .ifi_index = ifindex };

	return step(actor, link_request(RTM_DELLINK, 0, link),
		    "ip link del dev %s", for_shell(name).s);
}

/* An ifb's queue count is fixed, so it starts with room for every port. */
static int create_ifb(struct actor *actor, const struct layout *ifb)
{
	struct nl_msg *request = link_request(RTM_NEWLINK, CREATE,
					      (struct ifinfomsg){});
	struct nlattr *info;

	nla_put_string(request, IFLA_IFNAME, ifb->name);
	nla_put_u32(request, IFLA_NUM_TX_QUEUES, TC_LHPF_MAX_PORTS);
	info = nla_nest_start(request, IFLA_LINKINFO);
	nla_put_string(request, IFLA_INFO_KIND, "ifb");
	nla_nest_end(request, info);
	return step(actor, request, "ip link add name %s numtxqueues %d type ifb",
		    for_shell(ifb->name).s, TC_LHPF_MAX_PORTS);
}

static int label_ifb(struct actor *actor, const struct layout *ifb)
{
	struct ifinfomsg link = { .ifi_index = ifb->ifindex };
	struct nl_msg *request = link_request(RTM_SETLINK, 0, link);

	nla_put(request, IFLA_IFALIAS, (int)strlen(ifb->alias.s), ifb->alias.s);
	return step(actor, request, "ip link set dev %s alias %s",
		    for_shell(ifb->name).s, for_shell(ifb->alias.s).s);
}

/* With an IPv6 address, the ifb would send packets of its own. */
static int silence_ifb(struct actor *actor, const struct layout *ifb)
{
	struct ifinfomsg link = { .ifi_index = ifb->ifindex };
	struct nlattr *families, *inet6;
	struct nl_msg *request;

	if (access("/proc/sys/net/ipv6", F_OK))
		return 0;
	request = link_request(RTM_SETLINK, 0, link);
	families = nla_nest_start(request, IFLA_AF_SPEC);
	inet6 = nla_nest_start(request, AF_INET6);
	nla_put_u8(request, IFLA_INET6_ADDR_GEN_MODE, IN6_ADDR_GEN_MODE_NONE);
	nla_nest_end(request, inet6);
	nla_nest_end(request, families);
	return step(actor, request, "ip link set dev %s addrgenmode none",
		    for_shell(ifb->name).s);
}

int add_ifb(struct actor *actor, struct layout *ifb)
{
	/* Loading the driver makes these two, unless it is told not to. */
	static const char *const strays[] = { "ifb0", "ifb1" };
	bool loads_driver = access("/sys/module/ifb", F_OK);

	if (actor->dry_run && loads_driver)
		puts("modprobe ifb numifbs=0");
	if (create_ifb(actor, ifb))
		return -1;
	ifb->ifindex = (int)if_nametoindex(ifb->name);

	for (size_t i = 0; loads_driver && i < ARRAY_SIZE(strays); i++) {
		int ifindex = (int)if_nametoindex(strays[i]);

		if (ifindex && !link_at(actor->kernel, ifindex) &&
		    delete_link(actor, ifindex, strays[i]))
			return -1;
	}
	return label_ifb(actor, ifb) || silence_ifb(actor, ifb);
}

/* The qdisc sizes its quantum by the MTU, which an ifb does not enforce. */
int raise_ifb(struct actor *actor, const struct layout *ifb)
{
	struct ifinfomsg link = {
		.ifi_index = ifb->ifindex,
		.ifi_flags = ifb->up ? IFF_UP : 0,
		.ifi_change = IFF_UP,
	};
	struct nl_msg *request = link_request(RTM_SETLINK, 0, link);

	nla_put_u32(request, IFLA_MTU, ifb->mtu);
	return step(actor, request, "ip link set dev %s mtu %u %s",
		    for_shell(ifb->name).s, ifb->mtu, ifb->up ? "up" : "down");
}

int set_txqlen(struct actor *actor, const struct site *site)
{
	struct ifinfomsg link = { .ifi_index = site->ifindex };
	struct nl_msg *request = link_request(RTM_SETLINK, 0, link);

	nla_put_u32(request, IFLA_TXQLEN, site->txqlen);
	return step(actor, request, "ip link set dev %s txqueuelen %u",
		    for_shell(site->name).s, site->txqlen);
}

static void put_options(struct nl_msg *request,
			const struct lhpf_options *options)
{
	struct nlattr *nest = nla_nest_start(request, TCA_OPTIONS);

	for (int attr = 0; attr <= TCA_LHPF_MAX; attr++) {
		if (!options->given[attr])
			continue;
		if (lhpf_option_size(attr) == sizeof(uint64_t))
			nla_put_u64(request, attr, options->value[attr]);
		else
			nla_put_u32(request, attr, options->value[attr]);
	}
	nla_nest_end(request, nest);
}

int set_lhpf(struct actor *actor, const struct layout *ifb, bool exists)
{
	struct tcmsg tc = {
		.tcm_ifindex = ifb->ifindex,
		.tcm_handle = SWITCH_HANDLE,
		.tcm_parent = TC_H_ROOT,
	};
	struct nl_msg *request = tc_request(RTM_NEWQDISC, exists ? 0 : CREATE,
					    tc, "lhpf");
	char words[LHPF_TEXT_SIZE];

	put_options(request, &ifb->options);
	lhpf_format_options(&ifb->options, words);
	if (!step(actor, request, "tc qdisc %s dev %s root handle 1: lhpf %s",
		  exists ? "change" : "add", for_shell(ifb->name).s, words))
		return 0;
	if (actor->kernel->ack.error == -ENOENT)
		fail("the module did not load; \"lhpfctl doctor\" says why");
	return -1;
}

int set_own_rate(struct actor *actor, const struct layout *ifb, enum side side,
		 int port)
{
	uint64_t rate = ifb->own_rates[side][port];
	struct tcmsg tc = {
		.tcm_ifindex = ifb->ifindex,
		.tcm_handle = side == INPUT ? voq_priority(port, 0) :
					      voq_priority(0, port),
	};
	struct nl_msg *request = tc_request(RTM_NEWTCLASS, 0, tc, "lhpf");
	struct lhpf_options options = {
		.given[TCA_LHPF_RATE64] = true,
		.value[TCA_LHPF_RATE64] = rate ? rate : TC_LHPF_RATE_DEFAULT,
	};

	put_options(request, &options);
	return step(actor, request,
		    "tc class change dev %s classid 1:%04x lhpf rate %s",
		    for_shell(ifb->name).s, TC_H_MIN(tc.tcm_handle),
		    rate ? lhpf_format_number(rate, LHPF_UNIT_RATE).text :
			   "default");
}

static struct nl_msg *hook_qdisc_request(int type, const struct site *site,
					 enum hook_place place)
{
	bool root = place == HOOK_ROOT;
	struct tcmsg tc = {
		.tcm_ifindex = site->ifindex,
		.tcm_handle = root ? HOOK_HANDLE : TC_H_MAJ(TC_H_CLSACT),
		.tcm_parent = root ? TC_H_ROOT : TC_H_CLSACT,
	};

	return tc_request(type, type == RTM_NEWQDISC ? CREATE : 0, tc,
			  root ? "prio" : "clsact");
}

int add_hook_qdisc(struct actor *actor, const struct site *site,
		   enum hook_place place)
{
	/* The least that prio allows, with every packet in the first band. */
	const struct tc_prio_qopt bands = { .bands = 2 };
	struct nl_msg *request = hook_qdisc_request(RTM_NEWQDISC, site, place);

	if (place == HOOK_CLSACT)
		return step(actor, request, "tc qdisc add dev %s clsact",
			    for_shell(site->name).s);
	nla_put(request, TCA_OPTIONS, sizeof(bands), &bands);
	return step(actor, request,
		    "tc qdisc add dev %s root handle %x: prio bands 2 priomap%s",
		    for_shell(site->name).s, HOOK_HANDLE >> 16,
		    " 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0");
}

int delete_hook_qdisc(struct actor *actor, const struct site *site,
		      enum hook_place place)
{
	return step(actor, hook_qdisc_request(RTM_DELQDISC, site, place),
		    "tc qdisc del dev %s %s", for_shell(site->name).s,
		    place == HOOK_ROOT ? "root" : "clsact");
}
