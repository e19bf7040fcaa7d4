// SPDX-License-Identifier: GPL-2.0
#include <linux/if_ether.h>
#include <linux/tc_act/tc_gact.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_ematch/tc_em_meta.h>
#include <netinet/in.h>
#include <sys/param.h>

#include "netlink/attr.h"
#include "netlink/classifiers.h"
#include "netlink/filter_read.h"
#include "netlink/reply.h"

/* Returns whether the next action runs too. */
static bool get_action(struct nlattr *action, struct rule *rule)
{
	struct nlattr *options = child(action, TCA_ACT_OPTIONS);
	struct nlattr *cookie = child(action, TCA_ACT_COOKIE);
	struct tc_mirred mirred;
	struct tc_gact gact;
	char kind[KIND_SIZE];

	get_string(child(action, TCA_ACT_KIND), kind, sizeof(kind));
	if (cookie) {
		get_bytes(cookie, rule->cookie, sizeof(rule->cookie));
		rule->cookie_size = MIN(nla_len(cookie), COOKIE_SIZE);
	}
	get_bytes(child(options, TCA_MIRRED_PARMS), &mirred, sizeof(mirred));
	get_bytes(child(options, TCA_GACT_PARMS), &gact, sizeof(gact));

	if (!strcmp(kind, "mirred") &&
	    (mirred.eaction == TCA_EGRESS_REDIR || mirred.eaction == TCA_INGRESS_REDIR)) {
		rule->outcome = THEN_REDIRECT;
		rule->target = mirred.eaction == TCA_EGRESS_REDIR ? MAX((int)mirred.ifindex, 0) : 0;
		return false;
	}
	if (!strcmp(kind, "gact") && TC_ACT_EXT_CMP(gact.action, TC_ACT_GOTO_CHAIN)) {
		rule->outcome = THEN_GOTO;
		rule->target = gact.action & TC_ACT_EXT_VAL_MASK;
		return false;
	}
	if (!strcmp(kind, "bpf"))
		rule->outcome = THEN_RUN_BPF;
	return action;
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
		address->size = key->size;
		get_bytes(child(options, key->attr), address->bytes, key->size);
		for (int i = 0; i < key->size; i++)
			address->bits += __builtin_popcount(mask[i]);
		return key->match;
	}
	return MATCH_UNKNOWN;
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
	rule->value = get_number(nla_find(meta, size, TCA_EM_META_RVALUE));
	return TCF_META_ID(operands.left.kind) == TCF_META_ID_TCINDEX ? MATCH_TC_INDEX :
									MATCH_UNKNOWN;
}

bool parse_filter(struct nlmsghdr *msg, struct rule *rule, char indev[IFNAMSIZ])
{
	struct tcmsg *tc = tc_header(msg, RTM_NEWTFILTER);
	struct nlattr *options, *actions;
	char kind[KIND_SIZE];
	int classifier = 0;
	uint16_t protocol;

	if (!tc || !tc->tcm_handle)
		return false;

	*indev = '\0';
	*rule = (struct rule){
		.chain = get_number(tc_attr(msg, TCA_CHAIN)),
		.pref = tc->tcm_info >> 16,
		.handle = tc->tcm_handle,
	};
	protocol = ntohs(TC_H_MIN(tc->tcm_info));
	if (protocol == ETH_P_8021Q || protocol == ETH_P_8021AD)
		rule->vlan = protocol;
	get_string(tc_attr(msg, TCA_KIND), kind, sizeof(kind));
	while (strcmp(kind, classifiers[classifier].kind) != 0)
		if (++classifier == CLASSIFIERS)
			return true;
	/* u32 lists its hash tables among its filters. */
	if (classifier == U32 && !TC_U32_NODE(tc->tcm_handle))
		return false;

	options = tc_attr(msg, TCA_OPTIONS);
	if (classifier == BPF)
		rule->outcome = THEN_RUN_BPF;
	actions = child(options, classifiers[classifier].actions);
	for (int order = 1; get_action(child(actions, order), rule); order++)
		;
	rule->classid = get_number(child(options, classifiers[classifier].classid));
	if (classifier == FLOWER)
		rule->match = get_flower(options, rule, indev);
	if (classifier == BASIC)
		rule->match = get_basic(options, rule);
	return true;
}
