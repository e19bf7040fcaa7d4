// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <sys/param.h>

/* After the C library's, whose definitions they would repeat. */
#include <linux/if_packet.h>
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>

#include "netlink/attr.h"
#include "netlink/nft.h"

#define TABLE_PREFIX	"lhpf_"
#define CHAIN		"entry"
#define LAST_PRIORITY	INT32_MAX	/* others' chains run first */
#define NAME_SIZE	32
#define BATCH_BYTES	2048

static struct text table_name(const struct rule *rule)
{
	return text_of(TABLE_PREFIX "%08x_%d", rule->owner, rule->ifindex);
}

static struct nl_msg *nft_request(int type, int flags, int family)
{
	struct nfgenmsg header = { .nfgen_family = family };

	return new_request(NFNL_SUBSYS_NFTABLES << 8 | type, flags, &header,
			   sizeof(header));
}

static struct nlattr *nft_attr(struct nlmsghdr *reply, int type)
{
	return nlmsg_find_attr(reply, sizeof(struct nfgenmsg), type);
}

struct reading {
	const struct kernel *kernel;
	struct nft_state *state;
	int family;
};

static struct rule *our_table(const struct reading *reading, struct nlattr *name)
{
	char text[NAME_SIZE];

	get_string(name, text, sizeof(text));
	for_each_rule(rule, &reading->state->ours)
		if (reading->family == NFPROTO_NETDEV &&
		    !strcmp(text, table_name(rule).s))
			return rule;
	return NULL;
}

/* Until the dumps are done, @mask gathers the parts that a table has. */
enum { AWAKE = 1, HOOKED = 2, FILLED = 4, OVERFILLED = 8 };

static void note_table(struct nlmsghdr *reply, void *context)
{
	const struct reading *reading = context;
	struct rule rule = { .place = AT_NETFILTER, .match = MATCH_ALL,
			     .outcome = THEN_CONTINUE };
	char name[NAME_SIZE] = "", *rest;

	get_string(nft_attr(reply, NFTA_TABLE_NAME), name, sizeof(name) - 1);
	rule.owner = strtoul(name + strlen(TABLE_PREFIX), &rest, 16);
	rule.ifindex = (int)strtol(rest + 1, NULL, 10);
	if (!get_number(nft_attr(reply, NFTA_TABLE_FLAGS)))
		rule.mask = AWAKE;
	if (rule.ifindex > 0 && !strcmp(name, table_name(&rule).s))
		rules_add(&reading->state->ours, rule);
}

static void note_hook(const struct reading *reading, struct rule *ours,
		      struct nlattr *device)
{
	struct rtnl_link *link;
	char name[IFNAMSIZ];
	int ifindex;

	get_string(device, name, sizeof(name));
	link = link_named(reading->kernel, name);
	ifindex = link ? rtnl_link_get_ifindex(link) : 0;
	if (!ours)
		rules_add(&reading->state->others,
			  (struct rule){ .ifindex = ifindex });
	else if (ours->ifindex == ifindex)
		ours->mask |= HOOKED;
}

static void note_chain(struct nlmsghdr *reply, void *context)
{
	const struct reading *reading = context;
	struct rule *ours = our_table(reading, nft_attr(reply, NFTA_CHAIN_TABLE));
	struct nlattr *hook = nft_attr(reply, NFTA_CHAIN_HOOK), *device;
	struct nlattr *devices = child(hook, NFTA_HOOK_DEVS);
	uint32_t ingress = reading->family == NFPROTO_NETDEV ?
			   NF_NETDEV_INGRESS : NF_INET_INGRESS;
	int left;

	if (!hook || ntohl(get_number(child(hook, NFTA_HOOK_HOOKNUM))) != ingress)
		return;
	note_hook(reading, ours, child(hook, NFTA_HOOK_DEV));
	if (devices)
		nla_for_each_nested(device, devices, left)
			note_hook(reading, ours, device);
}

static void note_rule(struct nlmsghdr *reply, void *context)
{
	struct rule *ours = our_table(context, nft_attr(reply, NFTA_RULE_TABLE));
	struct nlattr *list = nft_attr(reply, NFTA_RULE_EXPRESSIONS), *expression;
	char kind[NAME_SIZE];
	uint32_t loaded = 0;
	int left;

	if (!ours || !list)
		return;
	ours->mask |= ours->mask & FILLED ? OVERFILLED : FILLED;
	nla_for_each_nested(expression, list, left) {
		struct nlattr *data = child(expression, NFTA_EXPR_DATA);

		get_string(child(expression, NFTA_EXPR_NAME), kind, sizeof(kind));
		if (!strcmp(kind, "immediate")) {
			loaded = get_number(child(child(data, NFTA_IMMEDIATE_DATA),
						  NFTA_DATA_VALUE));
		} else if (!strcmp(kind, "meta") && child(data, NFTA_META_SREG)) {
			ours->sets_priority = true;
			ours->priority = loaded;
		} else if (!strcmp(kind, "meta") || !strcmp(kind, "cmp")) {
			ours->match = MATCH_NOT_OVERHEARD;
		} else if (!strcmp(kind, "fwd")) {
			ours->outcome = THEN_REDIRECT;
			ours->target = MAX((int)loaded, 0);
		} else {
			ours->mask |= OVERFILLED;
		}
	}
}

int nft_read(struct kernel *kernel, struct nft_state *state)
{
	static const struct {
		int type, family;
		reply_fn *note;
	} dumps[] = {
		{ NFT_MSG_GETTABLE, NFPROTO_NETDEV, note_table },
		{ NFT_MSG_GETCHAIN, NFPROTO_NETDEV, note_chain },
		{ NFT_MSG_GETCHAIN, NFPROTO_INET, note_chain },
		{ NFT_MSG_GETRULE, NFPROTO_NETDEV, note_rule },
	};
	struct nl_sock *socket = socket_open(NETLINK_NETFILTER);
	int err = 0;

	*state = (struct nft_state){};
	for (size_t i = 0; socket && !err && i < ARRAY_SIZE(dumps); i++) {
		struct reading reading = { kernel, state, dumps[i].family };

		err = kernel_dump(kernel, socket,
				  nft_request(dumps[i].type, NLM_F_DUMP,
					      dumps[i].family),
				  dumps[i].note, &reading);
	}
	nl_socket_free(socket);

	for_each_rule(rule, &state->ours) {
		if (rule->mask != (AWAKE | HOOKED | FILLED))
			rule->match = MATCH_UNKNOWN;
		rule->mask = 0;
	}
	state->unreadable = err == -EPERM;
	/* EINVAL is what a subsystem that does not exist answers. */
	return !err || err == -EPERM || err == -EINVAL ? 0 : unreadable(kernel);
}

/* nft has no way to escape a quote, so such a name must fail there. */
static struct text quoted(const char *device)
{
	struct text name = text_of("%s", device);

	for (char *quote; (quote = strchr(name.s, '"'));)
		*quote = '/';
	return for_shell(text_of("\"%s\"", name.s).s);
}

void nft_command(enum edit edit, const struct rule *rule,
		 const struct rule_names *names, char command[COMMAND_SIZE])
{
	struct text priority = {}, forward = {};

	if (edit != ADD_RULE) {
		snprintf(command, COMMAND_SIZE, "nft delete table netdev %s",
			 table_name(rule).s);
		return;
	}
	if (rule->sets_priority)
		priority = text_of(" meta priority set %x:%04x",
				   rule->priority >> 16, rule->priority & 0xffff);
	if (rule->outcome == THEN_REDIRECT)
		forward = text_of(" fwd to %s", quoted(names->target).s);
	snprintf(command, COMMAND_SIZE,
		 "nft table netdev %.32s '{' chain " CHAIN " '{' type filter hook ingress device %s priority %d ';'%s%.64s%s '; }; }'",
		 table_name(rule).s, quoted(names->device).s, LAST_PRIORITY,
		 rule->match == MATCH_NOT_OVERHEARD ? " meta pkttype '!=' other" : "",
		 priority.s, forward.s);
}

struct batch {
	char bytes[BATCH_BYTES];
	size_t size;
};

static void batch_add(struct batch *batch, struct nl_msg *request)
{
	struct nlmsghdr *header = nlmsg_hdr(request);

	memcpy(batch->bytes + batch->size, header, header->nlmsg_len);
	batch->size += NLMSG_ALIGN(header->nlmsg_len);
	nlmsg_free(request);
}

static struct nl_msg *batch_mark(int type)
{
	struct nfgenmsg header = { .res_id = htons(NFNL_SUBSYS_NFTABLES) };

	return new_request(type, 0, &header, sizeof(header));
}

/* Tables, chains and rules all name the table in their first attribute. */
static struct nl_msg *table_request(int type, int flags, const struct rule *rule)
{
	struct nl_msg *request = nft_request(type, flags, NFPROTO_NETDEV);

	nla_put_string(request, NFTA_TABLE_NAME, table_name(rule).s);
	return request;
}

static struct nl_msg *chain_request(const struct rule *rule, const char *device)
{
	struct nl_msg *request = table_request(NFT_MSG_NEWCHAIN, NLM_F_CREATE, rule);
	struct nlattr *hook;

	nla_put_string(request, NFTA_CHAIN_NAME, CHAIN);
	nla_put_string(request, NFTA_CHAIN_TYPE, "filter");
	hook = nla_nest_start(request, NFTA_CHAIN_HOOK);
	nla_put_u32(request, NFTA_HOOK_HOOKNUM, htonl(NF_NETDEV_INGRESS));
	nla_put_u32(request, NFTA_HOOK_PRIORITY, htonl(LAST_PRIORITY));
	nla_put_string(request, NFTA_HOOK_DEV, device);
	nla_nest_end(request, hook);
	return request;
}

struct expression {
	struct nlattr *element, *data;
};

static struct expression start_expression(struct nl_msg *request, const char *kind)
{
	struct nlattr *element = nla_nest_start(request, NFTA_LIST_ELEM);

	nla_put_string(request, NFTA_EXPR_NAME, kind);
	return (struct expression){ element,
				    nla_nest_start(request, NFTA_EXPR_DATA) };
}

static void end_expression(struct nl_msg *request, struct expression expression)
{
	nla_nest_end(request, expression.data);
	nla_nest_end(request, expression.element);
}

/* Loads @value, and starts an expression that reads it as its @operand. */
static struct expression start_statement(struct nl_msg *request, const char *kind,
					 int operand, uint32_t value)
{
	struct expression expression = start_expression(request, "immediate");
	struct nlattr *data;

	nla_put_u32(request, NFTA_IMMEDIATE_DREG, htonl(NFT_REG_1));
	data = nla_nest_start(request, NFTA_IMMEDIATE_DATA);
	nla_put_u32(request, NFTA_DATA_VALUE, value);
	nla_nest_end(request, data);
	end_expression(request, expression);

	expression = start_expression(request, kind);
	nla_put_u32(request, operand, htonl(NFT_REG_1));
	return expression;
}

static void put_not_overheard(struct nl_msg *request)
{
	struct expression expression = start_expression(request, "meta");
	struct nlattr *data;

	nla_put_u32(request, NFTA_META_KEY, htonl(NFT_META_PKTTYPE));
	nla_put_u32(request, NFTA_META_DREG, htonl(NFT_REG_1));
	end_expression(request, expression);

	expression = start_expression(request, "cmp");
	nla_put_u32(request, NFTA_CMP_SREG, htonl(NFT_REG_1));
	nla_put_u32(request, NFTA_CMP_OP, htonl(NFT_CMP_NEQ));
	data = nla_nest_start(request, NFTA_CMP_DATA);
	nla_put_u8(request, NFTA_DATA_VALUE, PACKET_OTHERHOST);
	nla_nest_end(request, data);
	end_expression(request, expression);
}

static struct nl_msg *rule_request(const struct rule *rule)
{
	struct nl_msg *request = table_request(NFT_MSG_NEWRULE,
					       NLM_F_CREATE | NLM_F_ACK, rule);
	struct expression meta;
	struct nlattr *list;

	nla_put_string(request, NFTA_RULE_CHAIN, CHAIN);
	list = nla_nest_start(request, NFTA_RULE_EXPRESSIONS);
	if (rule->match == MATCH_NOT_OVERHEARD)
		put_not_overheard(request);
	if (rule->sets_priority) {
		meta = start_statement(request, "meta", NFTA_META_SREG,
				       rule->priority);
		nla_put_u32(request, NFTA_META_KEY, htonl(NFT_META_PRIORITY));
		end_expression(request, meta);
	}
	if (rule->outcome == THEN_REDIRECT)
		end_expression(request, start_statement(request, "fwd",
							NFTA_FWD_SREG_DEV,
							rule->target));
	nla_nest_end(request, list);
	return request;
}

/* Only the last request asks for an answer, so the first to come decides. */
int nft_edit(struct kernel *kernel, enum edit edit, const struct rule *rule,
	     const struct rule_names *names)
{
	struct nl_sock *socket = socket_open(NETLINK_NETFILTER);
	struct batch batch = {};
	int err;

	if (!socket) {
		kernel->ack = (struct ack_reply){ .error = -EOPNOTSUPP };
		return kernel->ack.error;
	}
	batch_add(&batch, batch_mark(NFNL_MSG_BATCH_BEGIN));
	if (edit == ADD_RULE) {
		batch_add(&batch, table_request(NFT_MSG_NEWTABLE, NLM_F_NEW, rule));
		batch_add(&batch, chain_request(rule, names->device));
		batch_add(&batch, rule_request(rule));
	} else {
		batch_add(&batch, table_request(NFT_MSG_DELTABLE, NLM_F_ACK, rule));
	}
	batch_add(&batch, batch_mark(NFNL_MSG_BATCH_END));
	err = kernel_send_batch(kernel, socket, batch.bytes, batch.size);
	nl_socket_free(socket);
	return err;
}
