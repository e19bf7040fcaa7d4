// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/if_link.h>
#include <netlink/attr.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "netlink/nft.h"
#include "netlink/stab.h"
#include "wiring/steps.h"

static int step_failed(const struct actor *actor, const char *command)
{
	fail("%s", kernel_error(actor->kernel).s);
	return fail("in the step: %s", command);
}

/* @request is about @ifindex, unless that is 0. */
PRINTF_LIKE(4)
static int step(struct actor *actor, int ifindex, struct nl_msg *request,
		const char *format, ...)
{
	char command[COMMAND_SIZE], name[IFNAMSIZ];
	va_list args;

	va_start(args, format);
	vsnprintf(command, sizeof(command), format, args);
	va_end(args);

	actor->steps++;
	if (actor->dry_run) {
		puts(command);
		nlmsg_free(request);
		return 0;
	}
	if (!kernel_talk(actor->kernel, request, NULL, NULL) ||
	    (ifindex && !if_indextoname(ifindex, name)))
		return 0;
	return step_failed(actor, command);
}

static struct nl_msg *link_request(int type, int flags, struct ifinfomsg link)
{
	return new_request(type, flags, &link, sizeof(link));
}

int delete_link(struct actor *actor, int ifindex, const char *name)
{
	struct ifinfomsg link = { .ifi_index = ifindex };

	return step(actor, ifindex, link_request(RTM_DELLINK, 0, link),
		    "ip link del dev %s", for_shell(name).s);
}

/*
 * With one TX queue, the ifb leaves no queue's number in a packet, and the
 * device behind it picks a queue by the flow, as ever.
 */
static int create_ifb(struct actor *actor, const struct layout *ifb)
{
	struct nl_msg *request = link_request(RTM_NEWLINK, NLM_F_NEW,
					      (struct ifinfomsg){});
	struct nlattr *info;

	nla_put_string(request, IFLA_IFNAME, ifb->name);
	info = nla_nest_start(request, IFLA_LINKINFO);
	nla_put_string(request, IFLA_INFO_KIND, "ifb");
	nla_nest_end(request, info);
	return step(actor, 0, request, "ip link add name %s type ifb",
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
	return 0;
}

/* With an IPv6 address, the ifb would send packets of its own. */
int silence_ifb(struct actor *actor, const struct layout *ifb)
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
	return step(actor, 0, request, "ip link set dev %s addrgenmode none",
		    for_shell(ifb->name).s);
}

int label_ifb(struct actor *actor, const struct layout *ifb)
{
	struct ifinfomsg link = { .ifi_index = ifb->ifindex };
	struct nl_msg *request = link_request(RTM_SETLINK, 0, link);
	struct text alias = label_alias(&ifb->label);

	nla_put(request, IFLA_IFALIAS, (int)strlen(alias.s), alias.s);
	return step(actor, 0, request, "ip link set dev %s alias %s",
		    for_shell(ifb->name).s, for_shell(alias.s).s);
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
	return step(actor, 0, request, "ip link set dev %s mtu %u %s",
		    for_shell(ifb->name).s, ifb->mtu, ifb->up ? "up" : "down");
}

int set_txqlen(struct actor *actor, struct site *site, unsigned int txqlen)
{
	struct ifinfomsg link = { .ifi_index = site->ifindex };
	struct nl_msg *request = link_request(RTM_SETLINK, 0, link);

	site->txqlen = txqlen;
	nla_put_u32(request, IFLA_TXQLEN, txqlen);
	return step(actor, site->ifindex, request,
		    "ip link set dev %s txqueuelen %u", for_shell(site->name).s,
		    txqlen);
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

/* A change that does not name the size table removes it. */
int set_lhpf(struct actor *actor, const struct layout *ifb,
	     const struct lhpf_options *options, bool exists)
{
	struct tcmsg tc = {
		.tcm_ifindex = ifb->ifindex,
		.tcm_handle = FABRIC_HANDLE,
		.tcm_parent = TC_H_ROOT,
	};
	struct nl_msg *request = tc_request(RTM_NEWQDISC, exists ? 0 : NLM_F_NEW,
					    tc, "lhpf");
	char words[LHPF_TEXT_SIZE];

	put_options(request, options);
	stab_put(request, &ifb->stab);
	lhpf_format_options(options, words);
	if (!step(actor, 0, request, "tc qdisc %s dev %s root handle 1:%s lhpf %s",
		  exists ? "change" : "add", for_shell(ifb->name).s,
		  stab_words(&ifb->stab).s, words))
		return 0;
	if (actor->kernel->ack.error == -ENOENT)
		fail("the module did not load; \"lhpfctl doctor\" says why");
	else if (actor->kernel->ack.error == -EINVAL)
		fail("if the module is older than lhpfctl, \"lhpfctl doctor\" says so");
	return -1;
}

int set_own_rate(struct actor *actor, const struct layout *ifb, enum side side,
		 int port)
{
	uint64_t rate = ifb->own_rates[side][port];
	struct tcmsg tc = {
		.tcm_ifindex = ifb->ifindex,
		.tcm_handle = side == INPUT ? class_of(port, 0) : class_of(0, port),
	};
	struct nl_msg *request = tc_request(RTM_NEWTCLASS, 0, tc, "lhpf");
	struct lhpf_options options = {
		.given[TCA_LHPF_RATE64] = true,
		.value[TCA_LHPF_RATE64] = rate,
	};

	put_options(request, &options);
	return step(actor, 0, request,
		    "tc class change dev %s classid 1:%04x lhpf rate %s",
		    for_shell(ifb->name).s, TC_H_MIN(tc.tcm_handle),
		    rate == TC_LHPF_RATE_DEFAULT ? "default" : rate_text(rate).s);
}

static struct nl_msg *hook_qdisc_request(int type, struct site *site,
					 enum place place)
{
	bool root = place == AT_ROOT, adding = type == RTM_NEWQDISC;
	struct tcmsg tc = {
		.tcm_ifindex = site->ifindex,
		.tcm_handle = root ? ROOT_HANDLE : TC_H_MAJ(TC_H_CLSACT),
		.tcm_parent = root ? TC_H_ROOT : TC_H_CLSACT,
	};

	*(root ? &site->root_hook : &site->clsact) = adding;
	return tc_request(type, adding ? NLM_F_NEW : 0, tc,
			  root ? "prio" : "clsact");
}

int add_hook_qdisc(struct actor *actor, struct site *site, enum place place)
{
	/* The least that prio allows, with every packet in the first band. */
	const struct tc_prio_qopt bands = { .bands = 2 };
	struct nl_msg *request = hook_qdisc_request(RTM_NEWQDISC, site, place);

	site->txqlen = site->txqlen ?: DEFAULT_TXQLEN;
	if (place != AT_ROOT)
		return step(actor, site->ifindex, request,
			    "tc qdisc add dev %s clsact", for_shell(site->name).s);
	nla_put(request, TCA_OPTIONS, sizeof(bands), &bands);
	return step(actor, site->ifindex, request,
		    "tc qdisc add dev %s root handle %x: prio bands 2 priomap%s",
		    for_shell(site->name).s, ROOT_HANDLE >> 16,
		    " 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0");
}

int delete_hook_qdisc(struct actor *actor, struct site *site, enum place place)
{
	return step(actor, site->ifindex,
		    hook_qdisc_request(RTM_DELQDISC, site, place),
		    "tc qdisc del dev %s %s", for_shell(site->name).s,
		    place == AT_ROOT ? "root" : "clsact");
}

/* Returns false if the device is gone. */
static bool resolve(const struct layout *ifb, int *ifindex, char name[IFNAMSIZ])
{
	if (*ifindex != THE_IFB)
		return if_indextoname(*ifindex, name);
	*ifindex = ifb->ifindex;
	memcpy(name, ifb->name, IFNAMSIZ);
	return true;
}

/* Returns false if a device that the edit needs is gone. */
static bool resolve_rule(const struct layout *ifb, enum edit edit,
			 struct rule *rule, struct rule_names *names)
{
	bool here;

	*names = (struct rule_names){};
	here = resolve(ifb, &rule->ifindex, names->device);
	if (edit == DELETE_RULE || edit == DELETE_PREF)
		return here || rule->place == AT_NETFILTER;
	return here && rule->match != MATCH_UNKNOWN &&
	       (rule->match != MATCH_INDEV ||
		resolve(ifb, &rule->indev, names->indev)) &&
	       (rule->outcome != THEN_REDIRECT ||
		resolve(ifb, &rule->target, names->target));
}

static int send_rule(struct actor *actor, enum edit edit, const struct rule *rule,
		     const struct rule_names *names, char command[COMMAND_SIZE])
{
	struct nl_msg *request;

	actor->steps++;
	if (rule->place == AT_NETFILTER) {
		nft_command(edit, rule, names, command);
		if (!actor->dry_run)
			return nft_edit(actor->kernel, edit, rule, names);
	} else {
		request = filter_request(edit, rule, names, command);
		if (!actor->dry_run)
			return kernel_talk(actor->kernel, request, NULL, NULL);
		nlmsg_free(request);
	}
	puts(command);
	return 0;
}

/* Some requests name a device, and are tried again if it was just renamed. */
int edit_rule(struct actor *actor, const struct layout *ifb, enum edit edit,
	      const struct rule *rule)
{
	struct rule_names names, tried;
	char command[COMMAND_SIZE];

	for (bool first = true;; first = false, tried = names) {
		struct rule real = *rule;

		if (!resolve_rule(ifb, edit, &real, &names))
			return 0;
		if (!first && !memcmp(&names, &tried, sizeof(names)))
			return step_failed(actor, command);
		if (!send_rule(actor, edit, &real, &names, command))
			return 0;
	}
}
