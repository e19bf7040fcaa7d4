// SPDX-License-Identifier: GPL-2.0
/* libnl has no words for flow, flower's indev or cookies, hence the detail. */
#include <linux/if_ether.h>
#include <linux/if_packet.h>
#include <linux/tc_act/tc_gact.h>
#include <linux/tc_act/tc_mirred.h>
#include <linux/tc_act/tc_skbedit.h>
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
	const struct rule_names *names;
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

static int classifier_of(const struct rule *rule)
{
	switch (rule->match) {
	case MATCH_ALL:
		return MATCHALL;
	case MATCH_PRIORITY:
	case MATCH_OTHER_PRIORITY:
	case MATCH_TC_INDEX:
	case MATCH_OVERHEARD:
	case MATCH_NOTE:
		return BASIC;
	case MAP_PRIORITY:
		return FLOW;
	default:
		return FLOWER;
	}
}

bool can_replace(const struct rule *old, const struct rule *new)
{
	return same_match(old, new) && classifier_of(new) != MATCHALL;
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
	return rule->in_vlan ? (struct protocol){ ETH_P_8021Q, "802.1Q" } :
			       address_protocol(rule);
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
	if (rule->in_vlan) {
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

/* A @mask of 0 leaves the field whole. */
static void put_meta(struct nl_msg *request, int field, uint32_t mask,
		     uint32_t value, bool inverted)
{
	struct tcf_ematch_tree_hdr one = { 1, TCF_EM_PROG_TC };
	struct tcf_ematch_hdr header = {
		.kind = TCF_EM_META,
		.flags = inverted ? TCF_EM_INVERT : 0,
	};
	struct tcf_meta_hdr meta = {
		.left = { .kind = field, .op = TCF_EM_OPND_EQ },
		.right = { .kind = META_INT(VALUE) },
	};
	struct nlattr *tree, *list, *match;

	tree = nla_nest_start(request, TCA_BASIC_EMATCHES);
	nla_put(request, TCA_EMATCH_TREE_HDR, sizeof(one), &one);
	list = nla_nest_start(request, TCA_EMATCH_TREE_LIST);
	match = nla_nest_start(request, 1);
	match->nla_type = 1;	/* the kernel takes no NLA_F_NESTED here */
	nlmsg_append(request, &header, sizeof(header), NLA_ALIGNTO);
	nla_put(request, TCA_EM_META_HDR, sizeof(meta), &meta);
	if (mask)
		nla_put_u32(request, TCA_EM_META_LVALUE, mask);
	nla_put_u32(request, TCA_EM_META_RVALUE, value);
	nla_nest_end(request, match);
	nla_nest_end(request, list);
	nla_nest_end(request, tree);
}

static void put_match(struct draft *draft)
{
	static const uint8_t group[MAC_SIZE] = { 1 };
	const struct rule *rule = draft->rule;
	struct nl_msg *request = draft->request;

	switch (rule->match) {
	case MATCH_INDEV:
		nla_put_string(request, TCA_FLOWER_INDEV, draft->names->indev);
		say(draft, " indev %s", for_shell(draft->names->indev).s);
		break;
	case MATCH_MULTICAST:
		nla_put(request, TCA_FLOWER_KEY_ETH_DST, MAC_SIZE, group);
		nla_put(request, TCA_FLOWER_KEY_ETH_DST_MASK, MAC_SIZE, group);
		say(draft, " dst_mac 01:00:00:00:00:00/01:00:00:00:00:00");
		break;
	case MATCH_UNTRACKED:
		nla_put_u16(request, TCA_FLOWER_KEY_CT_STATE, 0);
		nla_put_u16(request, TCA_FLOWER_KEY_CT_STATE_MASK,
			    TCA_FLOWER_KEY_CT_FLAGS_TRACKED);
		say(draft, " ct_state -trk");
		break;
	case MATCH_SOURCE:
	case MATCH_DESTINATION:
		put_address(draft);
		break;
	case MATCH_PRIORITY:
	case MATCH_OTHER_PRIORITY:
		put_meta(request, META_INT(PRIORITY), rule->mask, rule->value,
			 rule->match == MATCH_OTHER_PRIORITY);
		say(draft, " match %s'meta(priority mask %#x eq %#x)'",
		    rule->match == MATCH_OTHER_PRIORITY ? "not " : "", rule->mask,
		    rule->value);
		break;
	case MATCH_TC_INDEX:
		put_meta(request, META_INT(TCINDEX), rule->mask, rule->value, false);
		say(draft, " match 'meta(tc_index mask %#x eq %#x)'", rule->mask,
		    rule->value);
		break;
	case MATCH_OVERHEARD:
		put_meta(request, META_INT(PKTTYPE), 0, PACKET_OTHERHOST, false);
		say(draft, " match 'meta(pkt_type eq %d)'", PACKET_OTHERHOST);
		break;
	case MAP_PRIORITY:
		nla_put_u32(request, TCA_FLOW_MODE, FLOW_MODE_MAP);
		nla_put_u32(request, TCA_FLOW_KEYS, 1 << FLOW_KEY_PRIORITY);
		nla_put_u32(request, TCA_FLOW_MASK, rule->mask);
		nla_put_u32(request, TCA_FLOW_ADDEND, rule->value);
		say(draft, " map key priority and %#x addend %d", rule->mask,
		    (int)rule->value);
		break;
	default:
		break;
	}
}

static int say_verdict(struct draft *draft)
{
	const struct rule *rule = draft->rule;

	switch (rule->outcome) {
	case THEN_CONTINUE:
		say(draft, " continue");
		return TC_ACT_UNSPEC;
	case THEN_DROP:
		say(draft, " drop");
		return TC_ACT_SHOT;
	case THEN_GOTO:
		say(draft, " goto chain %d", rule->target);
		return TC_ACT_GOTO_CHAIN | rule->target;
	case THEN_REDIRECT:
		say(draft, " pipe");
		return TC_ACT_PIPE;
	default:
		say(draft, " pass");
		return TC_ACT_OK;
	}
}

static void put_skbedit(struct draft *draft)
{
	uint32_t priority = draft->rule->priority;
	struct tc_skbedit skbedit = {};

	if (priority)
		say(draft, " priority %x:%04x", priority >> 16, TC_H_MIN(priority));
	else
		say(draft, " priority none");
	skbedit.action = say_verdict(draft);
	nla_put(draft->request, TCA_SKBEDIT_PARMS, sizeof(skbedit), &skbedit);
	nla_put_u32(draft->request, TCA_SKBEDIT_PRIORITY, priority);
}

static void put_mirred(struct draft *draft)
{
	struct tc_mirred mirred = {
		.action = TC_ACT_STOLEN,
		.eaction = TCA_EGRESS_REDIR,
		.ifindex = draft->rule->target,
	};

	nla_put(draft->request, TCA_MIRRED_PARMS, sizeof(mirred), &mirred);
	say(draft, " egress redirect dev %s", for_shell(draft->names->target).s);
}

static void put_gact(struct draft *draft)
{
	struct tc_gact gact = { .action = say_verdict(draft) };

	nla_put(draft->request, TCA_GACT_PARMS, sizeof(gact), &gact);
}

/* The last action carries the cookie. */
static void put_action(struct draft *draft, int order, bool last,
		       const char *kind, void (*put_options)(struct draft *))
{
	struct nlattr *action = nla_nest_start(draft->request, order), *options;
	const struct rule *rule = draft->rule;

	nla_put_string(draft->request, TCA_ACT_KIND, kind);
	say(draft, " action %s", kind);
	options = nla_nest_start(draft->request, TCA_ACT_OPTIONS);
	put_options(draft);
	nla_nest_end(draft->request, options);
	if (last && rule->cookie_size) {
		nla_put(draft->request, TCA_ACT_COOKIE, rule->cookie_size,
			rule->cookie);
		say(draft, " cookie ");
		for (int i = 0; i < rule->cookie_size; i++)
			say(draft, "%02x", rule->cookie[i]);
	}
	nla_nest_end(draft->request, action);
}

static void put_options(struct draft *draft, const struct classifier *classifier)
{
	struct nlattr *options = nla_nest_start(draft->request, TCA_OPTIONS);
	const struct rule *rule = draft->rule;
	bool redirects = rule->outcome == THEN_REDIRECT;
	struct nlattr *actions;

	/* The wiring is for software alone: a NIC must not try to offload it. */
	if (classifier->flags) {
		nla_put_u32(draft->request, classifier->flags, TCA_CLS_FLAGS_SKIP_HW);
		say(draft, " skip_hw");
	}
	put_match(draft);
	if (rule->classid) {
		nla_put_u32(draft->request, classifier->classid, rule->classid);
		say(draft, " %s %x:%04x",
		    rule->match == MAP_PRIORITY ? "baseclass" : "classid",
		    rule->classid >> 16, TC_H_MIN(rule->classid));
	}

	actions = nla_nest_start(draft->request, classifier->actions);
	if (rule->sets_priority)
		put_action(draft, 1, !redirects, "skbedit", put_skbedit);
	if (redirects)
		put_action(draft, 1 + rule->sets_priority, true, "mirred", put_mirred);
	else if (!rule->sets_priority)
		put_action(draft, 1, true, "gact", put_gact);
	nla_nest_end(draft->request, actions);
	nla_nest_end(draft->request, options);
}

static void say_position(struct draft *draft)
{
	const struct rule *rule = draft->rule;

	say(draft, " dev %s", for_shell(draft->names->device).s);
	if (rule->place == AT_EGRESS || rule->place == AT_INGRESS)
		say(draft, rule->place == AT_EGRESS ? " egress" : " ingress");
	else
		say(draft, " parent %x:", place_parent(rule->place) >> 16);
	if (rule->chain)
		say(draft, " chain %u", rule->chain);
	say(draft, " pref %d", rule->pref);
}

struct nl_msg *filter_request(enum edit edit, const struct rule *rule,
			      const struct rule_names *names,
			      char command[COMMAND_SIZE])
{
	static const struct {
		const char *verb;
		int type, flags;
	} edits[] = {
		[ADD_RULE]	= { "add", RTM_NEWTFILTER, NLM_F_NEW },
		[REPLACE_RULE]	= { "replace", RTM_NEWTFILTER, NLM_F_CREATE },
		[DELETE_RULE]	= { "del", RTM_DELTFILTER, 0 },
		[DELETE_PREF]	= { "del", RTM_DELTFILTER, 0 },
	};
	const struct classifier *classifier = &classifiers[classifier_of(rule)];
	struct protocol protocol = outer_protocol(rule);
	struct draft draft = { rule, names, NULL, command };
	struct tcmsg tc = {
		.tcm_ifindex = rule->ifindex,
		.tcm_parent = place_parent(rule->place),
		.tcm_info = (uint32_t)rule->pref << 16,
	};

	snprintf(command, COMMAND_SIZE, "tc filter %s", edits[edit].verb);
	say_position(&draft);
	if (edit != DELETE_PREF) {
		tc.tcm_handle = rule->handle;
		tc.tcm_info |= htons(protocol.number);
		/* Some classifiers read a bare handle as hex, and some do not. */
		say(&draft, " protocol %s handle %#x %s", protocol.word,
		    rule->handle, classifier->kind);
	}
	draft.request = tc_request(edits[edit].type, edits[edit].flags, tc,
				   edit == DELETE_PREF ? NULL : classifier->kind);
	nla_put_u32(draft.request, TCA_CHAIN, rule->chain);
	if (edits[edit].type == RTM_NEWTFILTER)
		put_options(&draft, classifier);
	return draft.request;
}
