// SPDX-License-Identifier: GPL-2.0
/*
 * The steps on filters, each beside its tc command. libnl has no words for
 * flow, flower's indev or cookies, so these build their own attributes.
 */
#include <linux/if_ether.h>
#include <linux/pkt_cls.h>
#include <linux/tc_act/tc_gact.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_act/tc_skbedit.h>
#include <netinet/in.h>
#include <netlink/attr.h>
#include <string.h>

#include "switch/filters.h"

#define VOQ_MASK	0xffffU

/* A filter being built, and the nests that are still open. */
struct draft {
	struct nl_msg *request;
	struct nlattr *nests[4];
	int depth;
};

static struct tcmsg hook_filter(const struct site *site, int pref, int handle)
{
	return (struct tcmsg){
		.tcm_ifindex = site->ifindex,
		.tcm_parent = hook_parent(site->hook.place),
		.tcm_handle = handle,
		.tcm_info = (uint32_t)pref << 16 | htons(ETH_P_ALL),
	};
}

static struct text hook_words(const struct site *site, int pref)
{
	struct text parent = site->hook.place == HOOK_ROOT ?
		text_of("parent %x:", HOOK_HANDLE >> 16) : text_of("egress");

	return text_of("dev %s %s protocol all pref %d",
		       for_shell(site->name).s, parent.s, pref);
}

static void open_nest(struct draft *draft, int type)
{
	draft->nests[draft->depth++] = nla_nest_start(draft->request, type);
}

static void close_nest(struct draft *draft)
{
	nla_nest_end(draft->request, draft->nests[--draft->depth]);
}

static struct draft start_filter(struct tcmsg tc, const char *kind)
{
	struct draft draft = {
		.request = tc_request(RTM_NEWTFILTER, NLM_F_CREATE | NLM_F_EXCL,
				      tc, kind),
	};

	open_nest(&draft, TCA_OPTIONS);
	return draft;
}

/* The hook is for software alone: a NIC must not try to offload it. */
static struct draft start_matchall(const struct site *site, int pref)
{
	struct draft draft = start_filter(hook_filter(site, pref, 0), "matchall");

	nla_put_u32(draft.request, TCA_MATCHALL_FLAGS, TCA_CLS_FLAGS_SKIP_HW);
	open_nest(&draft, TCA_MATCHALL_ACT);
	return draft;
}

static struct draft start_flower(const struct site *site, int pref, int handle,
				 const char *indev)
{
	struct draft draft = start_filter(hook_filter(site, pref, handle),
					  "flower");

	nla_put_u32(draft.request, TCA_FLOWER_FLAGS, TCA_CLS_FLAGS_SKIP_HW);
	nla_put_string(draft.request, TCA_FLOWER_INDEV, indev);
	open_nest(&draft, TCA_FLOWER_ACT);
	return draft;
}

static void start_action(struct draft *draft, const char *kind)
{
	open_nest(draft, 1);
	nla_put_string(draft->request, TCA_ACT_KIND, kind);
	open_nest(draft, TCA_ACT_OPTIONS);
}

static struct nl_msg *finish(struct draft *draft)
{
	while (draft->depth)
		close_nest(draft);
	return draft->request;
}

static void put_priority(struct draft *draft, uint32_t priority, int verdict)
{
	struct tc_skbedit skbedit = { .action = verdict };

	start_action(draft, "skbedit");
	nla_put(draft->request, TCA_SKBEDIT_PARMS, sizeof(skbedit), &skbedit);
	nla_put_u32(draft->request, TCA_SKBEDIT_PRIORITY, priority);
}

/*
 * Turns the priority into a classid, and then clears it. flow counts from a
 * base class, whose minor number cannot be 0.
 */
int add_voq_filter(struct actor *actor, const struct layout *ifb)
{
	struct draft draft = start_filter((struct tcmsg){
		.tcm_ifindex = ifb->ifindex,
		.tcm_parent = SWITCH_HANDLE,
		.tcm_handle = 1,
		.tcm_info = (uint32_t)PREF_REDIRECT << 16 | htons(ETH_P_ALL),
	}, "flow");

	nla_put_u32(draft.request, TCA_FLOW_MODE, FLOW_MODE_MAP);
	nla_put_u32(draft.request, TCA_FLOW_KEYS, 1 << FLOW_KEY_PRIORITY);
	nla_put_u32(draft.request, TCA_FLOW_MASK, VOQ_MASK);
	nla_put_u32(draft.request, TCA_FLOW_ADDEND, -1);
	nla_put_u32(draft.request, TCA_FLOW_BASECLASS, SWITCH_HANDLE | 1);
	open_nest(&draft, TCA_FLOW_ACT);
	put_priority(&draft, 0, TC_ACT_OK);
	return step(actor, finish(&draft),
		    "tc filter add dev %s parent 1: protocol all pref %d handle 1 flow map key priority and %#x addend -1 baseclass 1:1 action skbedit priority none pass",
		    for_shell(ifb->name).s, PREF_REDIRECT, VOQ_MASK);
}

/*
 * A foreign clsact filter may use up the ifb's flag before a HOOK_ROOT sees
 * it, and the packet would go round for ever.
 */
int add_return_filter(struct actor *actor, const struct site *site,
		      const struct layout *ifb)
{
	struct draft draft = start_flower(site, PREF_RETURN, 1, ifb->name);
	struct tc_gact pass = { .action = TC_ACT_OK };

	start_action(&draft, "gact");
	nla_put(draft.request, TCA_GACT_PARMS, sizeof(pass), &pass);
	return step(actor, finish(&draft),
		    "tc filter add %s handle 1 flower skip_hw indev %s action pass",
		    hook_words(site, PREF_RETURN).s, for_shell(ifb->name).s);
}

int add_redirect_filter(struct actor *actor, const struct site *site,
			const struct layout *ifb)
{
	struct cookie cookie = { COOKIE_MAGIC, site->hook.port, site->hook.undo };
	struct draft draft = start_matchall(site, PREF_REDIRECT);
	struct tc_mirred mirred = {
		.action = TC_ACT_STOLEN,
		.eaction = TCA_EGRESS_REDIR,
		.ifindex = ifb->ifindex,
	};
	uint32_t magic;

	start_action(&draft, "mirred");
	nla_put(draft.request, TCA_MIRRED_PARMS, sizeof(mirred), &mirred);
	close_nest(&draft);
	nla_put(draft.request, TCA_ACT_COOKIE, sizeof(cookie), &cookie);
	memcpy(&magic, cookie.magic, sizeof(magic));
	return step(actor, finish(&draft),
		    "tc filter add %s matchall skip_hw action mirred egress redirect dev %s cookie %08x%02x%02x",
		    hook_words(site, PREF_REDIRECT).s, for_shell(ifb->name).s,
		    ntohl(magic), cookie.port, cookie.undo);
}

int add_host_filter(struct actor *actor, const struct site *site, int input)
{
	struct draft draft = start_matchall(site, PREF_HOST);

	put_priority(&draft, voq_priority(input, site->hook.port), TC_ACT_UNSPEC);
	return step(actor, finish(&draft),
		    "tc filter add %s matchall skip_hw action skbedit priority 1:%02x%02x continue",
		    hook_words(site, PREF_HOST).s, input, site->hook.port);
}

int add_input_filter(struct actor *actor, const struct site *site, int input,
		     const struct site *from)
{
	struct draft draft = start_flower(site, PREF_INPUTS, input, from->name);

	put_priority(&draft, voq_priority(input, site->hook.port), TC_ACT_UNSPEC);
	return step(actor, finish(&draft),
		    "tc filter add %s handle %d flower skip_hw indev %s action skbedit priority 1:%02x%02x continue",
		    hook_words(site, PREF_INPUTS).s, input,
		    for_shell(from->name).s, input, site->hook.port);
}

int delete_input_filter(struct actor *actor, const struct site *site, int input)
{
	struct tcmsg tc = hook_filter(site, PREF_INPUTS, input);

	return step(actor, tc_request(RTM_DELTFILTER, 0, tc, "flower"),
		    "tc filter del %s handle %d flower",
		    hook_words(site, PREF_INPUTS).s, input);
}

int delete_filters(struct actor *actor, const struct site *site, int pref)
{
	struct tcmsg tc = hook_filter(site, pref, 0);

	return step(actor, tc_request(RTM_DELTFILTER, 0, tc, NULL),
		    "tc filter del %s", hook_words(site, pref).s);
}
