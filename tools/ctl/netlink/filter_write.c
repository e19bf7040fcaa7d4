// SPDX-License-Identifier: GPL-2.0
/* libnl has no words for flower's addresses or for cookies, hence the detail. */
#include <linux/if_ether.h>
#include <linux/tc_act/tc_gact.h>
#include <linux/tc_ematch/tc_em_meta.h>
#include <netinet/in.h>
#include <netlink/attr.h>
#include <stdarg.h>
#include <string.h>

#include "netlink/classifiers.h"
#include "netlink/filter_write.h"

#define META_INT(id)	(TCF_META_TYPE_INT << 12 | TCF_META_ID_##id)

/* The request and the command, which grow side by side. */
struct draft {
	const struct rule *rule;
	struct nl_msg *request;
	char *command;
};

PRINTF_LIKE(2)
static void say(struct draft *draft, const char *format, ...)
{
	size_t used = strlen(draft->command);
	va_list args;

	va_start(args, format);
	vsnprintf(draft->command + used, COMMAND_SIZE - used, format, args);
	va_end(args);
}

struct protocol {
	uint16_t number;
	const char *word;
};

static struct protocol address_protocol(const struct rule *rule)
{
	if (rule->address.size == IPV4_SIZE)
		return (struct protocol){ ETH_P_IP, "ip" };
	if (rule->address.size == IPV6_SIZE)
		return (struct protocol){ ETH_P_IPV6, "ipv6" };
	return (struct protocol){ ETH_P_ALL, "all" };
}

static struct protocol outer_protocol(const struct rule *rule)
{
	if (!rule->vlan)
		return address_protocol(rule);
	return (struct protocol){ rule->vlan, rule->vlan == ETH_P_8021Q ? "802.1Q" : "802.1ad" };
}

static void put_address(struct draft *draft)
{
	const struct rule *rule = draft->rule;
	struct protocol inner = address_protocol(rule);
	struct address mask = address_mask(&rule->address);
	const struct address_key *key = address_keys;

	if (inner.number != ETH_P_ALL)
		nla_put_u16(draft->request, TCA_FLOWER_KEY_ETH_TYPE,
			    htons(outer_protocol(rule).number));
	if (rule->vlan) {
		nla_put_u16(draft->request, TCA_FLOWER_KEY_VLAN_ETH_TYPE,
			    htons(inner.number));
		say(draft, " vlan_ethtype %s", inner.word);
	}
	while (key->match != rule->match || key->size != mask.size)
		key++;
	nla_put(draft->request, key->attr, mask.size, rule->address.bytes);
	nla_put(draft->request, key->attr + 1, mask.size, mask.bytes);
	say(draft, " %s %s", key->word, address_text(&rule->address).s);
}

static void put_tc_index(struct draft *draft)
{
	struct tcf_ematch_tree_hdr one = { 1, TCF_EM_PROG_TC };
	struct tcf_ematch_hdr header = { .kind = TCF_EM_META };
	struct tcf_meta_hdr meta = {
		.left = { .kind = META_INT(TCINDEX), .op = TCF_EM_OPND_EQ },
		.right = { .kind = META_INT(VALUE) },
	};
	struct nl_msg *request = draft->request;
	struct nlattr *tree, *list, *match;

	tree = nla_nest_start(request, TCA_BASIC_EMATCHES);
	nla_put(request, TCA_EMATCH_TREE_HDR, sizeof(one), &one);
	list = nla_nest_start(request, TCA_EMATCH_TREE_LIST);
	match = nla_nest_start(request, 1);
	match->nla_type = 1;	/* the kernel takes no NLA_F_NESTED here */
	nlmsg_append(request, &header, sizeof(header), NLA_ALIGNTO);
	nla_put(request, TCA_EM_META_HDR, sizeof(meta), &meta);
	nla_put_u32(request, TCA_EM_META_RVALUE, draft->rule->value);
	nla_nest_end(request, match);
	nla_nest_end(request, list);
	nla_nest_end(request, tree);
	say(draft, " match 'meta(tc_index eq %#x)'", draft->rule->value);
}

static void put_gact(struct draft *draft, int attr)
{
	const struct rule *rule = draft->rule;
	struct nl_msg *request = draft->request;
	struct nlattr *actions, *action, *options;
	struct tc_gact gact = { .action = TC_ACT_OK };

	if (rule->outcome == THEN_GOTO) {
		gact.action = TC_ACT_GOTO_CHAIN | rule->target;
		say(draft, " action gact goto chain %d", rule->target);
	} else {
		say(draft, " action gact pass");
	}
	actions = nla_nest_start(request, attr);
	action = nla_nest_start(request, 1);
	nla_put_string(request, TCA_ACT_KIND, "gact");
	options = nla_nest_start(request, TCA_ACT_OPTIONS);
	nla_put(request, TCA_GACT_PARMS, sizeof(gact), &gact);
	nla_nest_end(request, options);
	if (rule->cookie_size) {
		nla_put(request, TCA_ACT_COOKIE, rule->cookie_size, rule->cookie);
		say(draft, " cookie ");
		for (int i = 0; i < rule->cookie_size; i++)
			say(draft, "%02x", rule->cookie[i]);
	}
	nla_nest_end(request, action);
	nla_nest_end(request, actions);
}

static void put_options(struct draft *draft, const struct classifier *classifier)
{
	struct nlattr *options = nla_nest_start(draft->request, TCA_OPTIONS);
	const struct rule *rule = draft->rule;

	if (classifier->flags) {
		nla_put_u32(draft->request, classifier->flags, TCA_CLS_FLAGS_SKIP_HW);
		say(draft, " skip_hw");
	}
	if (rule->address.size)
		put_address(draft);
	if (rule->match == MATCH_TC_INDEX)
		put_tc_index(draft);
	if (rule->classid) {
		nla_put_u32(draft->request, classifier->classid, rule->classid);
		say(draft, " classid %x:%04x", rule->classid >> 16, TC_H_MIN(rule->classid));
	} else {
		put_gact(draft, classifier->actions);
	}
	nla_nest_end(draft->request, options);
}

struct nl_msg *filter_request(int type, int ifindex, const char *device,
			      const struct rule *rule, char command[COMMAND_SIZE])
{
	const struct classifier *classifier = &classifiers[rule->address.size ? FLOWER : BASIC];
	struct protocol protocol = outer_protocol(rule);
	struct draft draft = { rule, NULL, command };
	bool adding = type == RTM_NEWTFILTER;
	struct tcmsg tc = {
		.tcm_ifindex = ifindex,
		.tcm_parent = rule->parent,
		.tcm_handle = rule->handle,
		.tcm_info = (uint32_t)rule->pref << 16 | htons(protocol.number),
	};

	/* Some classifiers read a bare handle as hex, and some do not. */
	snprintf(command, COMMAND_SIZE,
		 "tc filter %s dev %s parent %x: chain %u pref %d protocol %s handle %#x %s",
		 adding ? "add" : "del", for_shell(device).s, rule->parent >> 16, rule->chain,
		 rule->pref, protocol.word, rule->handle, classifier->kind);
	draft.request = tc_request(type, adding ? NLM_F_NEW : 0, tc, classifier->kind);
	nla_put_u32(draft.request, TCA_CHAIN, rule->chain);
	if (adding)
		put_options(&draft, classifier);
	return draft.request;
}
