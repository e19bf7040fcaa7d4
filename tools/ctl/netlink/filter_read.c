// SPDX-License-Identifier: GPL-2.0
#include <linux/if_ether.h>
#include <linux/tc_act/tc_gact.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_act/tc_skbedit.h>
#include <linux/tc_ematch/tc_em_meta.h>
#include <netinet/in.h>
#include <sys/param.h>

#include "netlink/attr.h"
#include "netlink/classifiers.h"
#include "netlink/filter_read.h"
#include "netlink/reply.h"

static void get_verdict(int verdict, struct rule *rule)
{
	if (verdict == TC_ACT_UNSPEC) {
		rule->outcome = THEN_CONTINUE;
	} else if (verdict == TC_ACT_SHOT) {
		rule->outcome = THEN_DROP;
	} else if (TC_ACT_EXT_CMP(verdict, TC_ACT_GOTO_CHAIN)) {
		rule->outcome = THEN_GOTO;
		rule->target = verdict & TC_ACT_EXT_VAL_MASK;
	}
}

/* Returns whether the next action runs too. */
static bool get_action(struct nlattr *action, struct rule *rule)
{
	struct nlattr *options = child(action, TCA_ACT_OPTIONS);
	struct nlattr *cookie = child(action, TCA_ACT_COOKIE);
	struct tc_mirred parms;	/* whose start all three kinds share */
	char kind[KIND_SIZE];

	get_string(child(action, TCA_ACT_KIND), kind, sizeof(kind));
	if (cookie) {
		get_bytes(cookie, rule->cookie, sizeof(rule->cookie));
		rule->cookie_size = MIN(nla_len(cookie), COOKIE_SIZE);
	}
	if (!strcmp(kind, "skbedit")) {
		struct nlattr *priority = child(options, TCA_SKBEDIT_PRIORITY);

		get_bytes(child(options, TCA_SKBEDIT_PARMS), &parms, sizeof(parms));
		rule->sets_priority |= !!priority;
		rule->priority = get_number(priority);
	} else if (!strcmp(kind, "mirred")) {
		get_bytes(child(options, TCA_MIRRED_PARMS), &parms, sizeof(parms));
		if (parms.eaction == TCA_EGRESS_REDIR) {
			rule->outcome = THEN_REDIRECT;
			rule->target = MAX((int)parms.ifindex, 0);
			return false;
		}
	} else if (!strcmp(kind, "gact")) {
		get_bytes(child(options, TCA_GACT_PARMS), &parms, sizeof(parms));
	} else {
		return false;
	}
	get_verdict(parms.action, rule);
	return parms.action == TC_ACT_PIPE;
}

static enum match get_flower(struct nlattr *options, struct rule *rule,
			     char indev[IFNAMSIZ])
{
	struct address *address = &rule->address;
	uint8_t mask[IPV6_SIZE];

	get_string(child(options, TCA_FLOWER_INDEV), indev, IFNAMSIZ);
	for (const struct address_key *key = address_keys; key->word; key++) {
		if (!child(options, key->attr))
			continue;
		get_bytes(child(options, key->attr + 1), mask, key->size);
		if (key->size == MAC_SIZE && mask[0] == 1)
			return MATCH_MULTICAST;
		address->size = key->size;
		get_bytes(child(options, key->attr), address->bytes, key->size);
		for (int i = 0; i < key->size; i++)
			address->bits += __builtin_popcount(mask[i]);
		return key->match;
	}
	/*
	 * The kernel dumps neither a device that is gone nor a ct_state of 0.
	 * Only a redirect asks for the latter.
	 */
	return !*indev && rule->outcome == THEN_REDIRECT ? MATCH_UNTRACKED :
							   MATCH_INDEV;
}

static enum match get_basic(struct nlattr *options, struct rule *rule)
{
	struct nlattr *tree = child(options, TCA_BASIC_EMATCHES);
	struct nlattr *match = child(child(tree, TCA_EMATCH_TREE_LIST), 1);
	struct tcf_ematch_hdr header;
	struct tcf_meta_hdr operands;
	struct nlattr *meta;
	int size;

	if (!match)
		return MATCH_NOTE;
	get_bytes(match, &header, sizeof(header));
	size = nla_len(match) - (int)sizeof(header);
	if (header.kind != TCF_EM_META || size < 0)
		return MATCH_UNKNOWN;

	meta = (struct nlattr *)((char *)nla_data(match) + sizeof(header));
	get_bytes(nla_find(meta, size, TCA_EM_META_HDR), &operands, sizeof(operands));
	if (TCF_META_ID(operands.left.kind) == TCF_META_ID_PKTTYPE)
		return MATCH_OVERHEARD;
	rule->mask = get_number(nla_find(meta, size, TCA_EM_META_LVALUE));
	rule->value = get_number(nla_find(meta, size, TCA_EM_META_RVALUE));
	if (TCF_META_ID(operands.left.kind) == TCF_META_ID_TCINDEX)
		return MATCH_TC_INDEX;
	return header.flags & TCF_EM_INVERT ? MATCH_OTHER_PRIORITY :
					      MATCH_PRIORITY;
}

static enum match get_match(int classifier, struct nlattr *options,
			    struct rule *rule, char indev[IFNAMSIZ])
{
	switch (classifier) {
	case MATCHALL:
		return MATCH_ALL;
	case FLOWER:
		return get_flower(options, rule, indev);
	case BASIC:
		return get_basic(options, rule);
	case FLOW:
		rule->mask = get_number(child(options, TCA_FLOW_MASK));
		rule->value = get_number(child(options, TCA_FLOW_ADDEND));
		return MAP_PRIORITY;
	default:
		return MATCH_UNKNOWN;
	}
}

bool parse_filter(struct nlmsghdr *msg, struct rule *rule, char indev[IFNAMSIZ])
{
	struct tcmsg *tc = tc_header(msg, RTM_NEWTFILTER);
	struct nlattr *options, *actions;
	char kind[KIND_SIZE];
	int classifier = 0;

	if (!tc || !tc->tcm_handle)
		return false;

	*indev = '\0';
	*rule = (struct rule){
		.ifindex = tc->tcm_ifindex,
		.chain = get_number(tc_attr(msg, TCA_CHAIN)),
		.pref = tc->tcm_info >> 16,
		.handle = tc->tcm_handle,
		.in_vlan = TC_H_MIN(tc->tcm_info) == htons(ETH_P_8021Q),
	};
	get_string(tc_attr(msg, TCA_KIND), kind, sizeof(kind));
	while (strcmp(kind, classifiers[classifier].kind) != 0)
		if (++classifier == CLASSIFIERS)
			return true;
	/* u32 lists its hash tables among its filters. */
	if (classifier == U32 && !TC_U32_NODE(tc->tcm_handle))
		return false;

	options = tc_attr(msg, TCA_OPTIONS);
	actions = child(options, classifiers[classifier].actions);
	for (int order = 1; get_action(child(actions, order), rule); order++)
		;
	rule->classid = get_number(child(options, classifiers[classifier].classid));
	rule->match = get_match(classifier, options, rule, indev);
	return true;
}
