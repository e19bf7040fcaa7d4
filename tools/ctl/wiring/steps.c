// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/if_link.h>
#include <netlink/attr.h>
#include <stdarg.h>
#include <string.h>
#include <unistd.h>

#include "netlink/stab.h"
#include "wiring/steps.h"

int step_failed(const struct actor *actor, const char *command)
{
	fail("%s", kernel_error(actor->kernel).s);
	return fail("in the step: %s", command);
}

int step(struct actor *actor, int ifindex, struct nl_msg *request, const char *format, ...)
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

struct nl_msg *link_request(int type, int flags, struct ifinfomsg link)
{
	return new_request(type, flags, &link, sizeof(link));
}

int delete_link(struct actor *actor, int ifindex, const char *name)
{
	struct ifinfomsg link = { .ifi_index = ifindex };

	return step(actor, ifindex, link_request(RTM_DELLINK, 0, link),
		    "ip link del dev %s", for_shell(name).s);
}

/* A request to a link of type lhpf, open for its attributes. */
struct hook_request {
	struct nl_msg *msg;
	struct nlattr *info, *data;
};

static struct hook_request start_hook_request(const struct layout *fabric, int flags)
{
	struct ifinfomsg link = { .ifi_index = fabric->ifindex };
	struct hook_request request = { .msg = link_request(RTM_NEWLINK, flags, link) };

	if (flags & NLM_F_CREATE)
		nla_put_string(request.msg, IFLA_IFNAME, fabric->name);
	request.info = nla_nest_start(request.msg, IFLA_LINKINFO);
	nla_put_string(request.msg, IFLA_INFO_KIND, LHPF_LINK_KIND);
	request.data = nla_nest_start(request.msg, IFLA_INFO_DATA);
	return request;
}

static struct nl_msg *end_hook_request(struct hook_request request)
{
	nla_nest_end(request.msg, request.data);
	nla_nest_end(request.msg, request.info);
	return request.msg;
}

static struct text device_word(int ifindex)
{
	char name[IFNAMSIZ] = "";

	if_indextoname(ifindex, name);
	return for_shell(name);
}

static int send_settings(struct actor *actor, const struct layout *fabric, int flags)
{
	struct hook_request request = start_hook_request(fabric, flags);
	const struct hooks *hooks = &fabric->hooks;

	put_settings(request.msg, hooks);
	return step(actor, 0, end_hook_request(request),
		    "ip link %s %s type lhpf %s%s host_input %d multicast %d",
		    flags ? "add name" : "set dev", for_shell(fabric->name).s,
		    hooks->owner ? "owner " : "noowner",
		    hooks->owner ? device_word(hooks->owner).s : "", hooks->host_input,
		    hooks->multicast);
}

int add_fabric(struct actor *actor, struct layout *fabric)
{
	if (!send_settings(actor, fabric, NLM_F_NEW)) {
		fabric->ifindex = (int)if_nametoindex(fabric->name);
		return 0;
	}
	if (actor->kernel->ack.error == -EOPNOTSUPP)
		fail("the module did not load, or is older than lhpfctl; \"lhpfctl doctor\" says which");
	return -1;
}

int set_hook_settings(struct actor *actor, const struct layout *fabric)
{
	return send_settings(actor, fabric, 0);
}

int set_member(struct actor *actor, const struct layout *fabric, const struct member *member)
{
	struct hook_request request = start_hook_request(fabric, 0);

	put_member(request.msg, member);
	return step(actor, member->ifindex, end_hook_request(request),
		    "ip link set dev %s type lhpf member %s%s%s%s%s",
		    for_shell(fabric->name).s, device_word(member->ifindex).s,
		    member->input ? text_of(" input %d", member->input).s : "",
		    member->entry ? text_of(" entry %04x", member->entry).s : "",
		    member->exit ? text_of(" exit %04x", member->exit).s : "",
		    member->stamp ? " stamp" : "");
}

int remove_member(struct actor *actor, const struct layout *fabric, int ifindex)
{
	struct hook_request request = start_hook_request(fabric, 0);

	nla_put_u32(request.msg, IFLA_LHPF_NO_MEMBER, ifindex);
	return step(actor, ifindex, end_hook_request(request),
		    "ip link set dev %s type lhpf nomember %s", for_shell(fabric->name).s,
		    device_word(ifindex).s);
}

/* With an IPv6 address, the fabric would send packets of its own. */
int silence_fabric(struct actor *actor, const struct layout *fabric)
{
	struct ifinfomsg link = { .ifi_index = fabric->ifindex };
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
		    for_shell(fabric->name).s);
}

int label_fabric(struct actor *actor, const struct layout *fabric)
{
	struct ifinfomsg link = { .ifi_index = fabric->ifindex };
	struct nl_msg *request = link_request(RTM_SETLINK, 0, link);
	struct text alias = label_alias(&fabric->label);

	nla_put(request, IFLA_IFALIAS, (int)strlen(alias.s), alias.s);
	return step(actor, 0, request, "ip link set dev %s alias %s",
		    for_shell(fabric->name).s, for_shell(alias.s).s);
}

/* The qdisc sizes its quantum by the MTU, which the link does not enforce. */
int raise_fabric(struct actor *actor, const struct layout *fabric)
{
	struct ifinfomsg link = {
		.ifi_index = fabric->ifindex,
		.ifi_flags = fabric->up ? IFF_UP : 0,
		.ifi_change = IFF_UP,
	};
	struct nl_msg *request = link_request(RTM_SETLINK, 0, link);

	nla_put_u32(request, IFLA_MTU, fabric->mtu);
	return step(actor, 0, request, "ip link set dev %s mtu %u %s",
		    for_shell(fabric->name).s, fabric->mtu, fabric->up ? "up" : "down");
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
int set_lhpf(struct actor *actor, const struct layout *fabric,
	     const struct lhpf_options *options, bool exists)
{
	struct tcmsg tc = {
		.tcm_ifindex = fabric->ifindex,
		.tcm_handle = FABRIC_HANDLE,
		.tcm_parent = TC_H_ROOT,
	};
	struct nl_msg *request = tc_request(RTM_NEWQDISC, exists ? 0 : NLM_F_NEW,
					    tc, "lhpf");
	char words[LHPF_TEXT_SIZE];

	put_options(request, options);
	stab_put(request, &fabric->stab);
	lhpf_format_options(options, words);
	if (!step(actor, 0, request, "tc qdisc %s dev %s root handle 1:%s lhpf %s",
		  exists ? "change" : "add", for_shell(fabric->name).s,
		  stab_words(&fabric->stab).s, words))
		return 0;
	if (fabric->legacy && actor->kernel->ack.error == -EINVAL)
		fail("the loaded module is older than lhpfctl, and may lack an option; " RELOAD_MODULE);
	return -1;
}

static int change_port(struct actor *actor, const struct layout *fabric, enum side side,
		       int port, const struct lhpf_options *options)
{
	struct tcmsg tc = {
		.tcm_ifindex = fabric->ifindex,
		.tcm_handle = side == INPUT ? class_of(port, 0) : class_of(0, port),
	};
	struct nl_msg *request = tc_request(RTM_NEWTCLASS, 0, tc, "lhpf");
	char words[LHPF_TEXT_SIZE];

	put_options(request, options);
	lhpf_format_words(lhpf_class_table, options, words);
	return step(actor, 0, request, "tc class change dev %s classid 1:%04x lhpf %s",
		    for_shell(fabric->name).s, TC_H_MIN(tc.tcm_handle), words);
}

/* An older module knows only the rate, and a change must name something. */
int set_own(struct actor *actor, const struct layout *fabric, enum side side, int port,
	    struct own old)
{
	struct own own = fabric->own[side][port];
	struct lhpf_options options = {
		.given[TCA_LHPF_RATE64] = own.rate != old.rate || same_own(own, old),
		.value[TCA_LHPF_RATE64] = own.rate,
		.given[TCA_LHPF_BURST] = own.burst != old.burst,
		.value[TCA_LHPF_BURST] = own.burst,
		.given[TCA_LHPF_PARTS] = own.parts != old.parts,
		.value[TCA_LHPF_PARTS] = own.parts,
	};

	return change_port(actor, fabric, side, port, &options);
}

int zero_port(struct actor *actor, const struct layout *fabric, enum side side, int port)
{
	const struct lhpf_options zero = { .given[TCA_LHPF_ZERO] = true, .value[TCA_LHPF_ZERO] = 1 };

	return change_port(actor, fabric, side, port, &zero);
}

int edit_rule(struct actor *actor, const struct layout *fabric, int type,
	      const struct rule *rule)
{
	char command[COMMAND_SIZE];
	struct nl_msg *request = filter_request(type, fabric->ifindex, fabric->name, rule, command);

	return step(actor, 0, request, "%s", command);
}
