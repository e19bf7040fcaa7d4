// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <netinet/in.h>
#include <stdlib.h>

/* After the C library's, whose definitions they would repeat. */
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>

#include "legacy/marks.h"
#include "netlink/attr.h"

#define MAGIC		"lhpf"
#define TABLE_PREFIX	"lhpf_"
#define OWNER_GONE	1
/* The hooks of version 0.1 had the prefs from these on. */
#define FIRST_ROOT_PREF		65532
#define FIRST_EGRESS_PREF	65533
#define BATCH_BYTES	256

enum { AT_PORT = sizeof(MAGIC) - 1, AT_UNDO, AT_OWNER, COOKIE_END = AT_OWNER + 4 };

bool cookie_of(const struct rule *rule, struct cookie *cookie)
{
	uint32_t owner = 0;

	/* A note holds a user's text, which might start like a cookie. */
	if (rule->match == MATCH_NOTE || rule->cookie_size < AT_OWNER ||
	    memcmp(rule->cookie, MAGIC, AT_PORT) != 0)
		return false;
	if (rule->cookie_size >= COOKIE_END)
		memcpy(&owner, rule->cookie + AT_OWNER, sizeof(owner));
	*cookie = (struct cookie){ rule->cookie[AT_PORT], rule->cookie[AT_UNDO], ntohl(owner) };
	return true;
}

bool is_hook(const struct rule *rule)
{
	return cookie_of(rule, &(struct cookie){});
}

uint32_t owner_of(const char *ifb)
{
	/* The top bit keeps it from being 0 or OWNER_GONE. */
	return hash_bytes(HASH_START, ifb, strlen(ifb)) | 1U << 31;
}

static bool owner_exists(const struct survey *survey, uint32_t owner)
{
	for_each_site(site, survey)
		if (site->legacy && site->label.role && owner_of(site->name) == owner)
			return true;
	return false;
}

int filters_of(const struct survey *survey, const struct site *site, struct rules *rules)
{
	*rules = (struct rules){};
	for_each_rule(rule, &site->rules)
		if (rule->parent != FABRIC_HANDLE)
			rules_add(rules, *rule);
	if (site->root_handle == ROOT_HANDLE && survey_filters(survey, site, ROOT_HANDLE, rules))
		return -1;
	rules_sort(rules);
	return 0;
}

/* In version 0.1 only the redirect had a cookie, and it named no owner. */
uint32_t rule_owner(const struct survey *survey, const struct rules *rules,
		    const struct rule *rule)
{
	struct cookie cookie;

	if (cookie_of(rule, &cookie) && cookie.owner)
		return cookie.owner;
	if (rule->chain ||
	    rule->pref < (rule->parent == ROOT_HANDLE ? FIRST_ROOT_PREF : FIRST_EGRESS_PREF))
		return 0;
	for_each_rule(redirect, rules) {
		const struct site *ifb;

		if (redirect->parent != rule->parent || redirect->outcome != THEN_REDIRECT ||
		    !cookie_of(redirect, &cookie) || cookie.owner)
			continue;
		ifb = site_at(survey, redirect->target);
		return ifb ? owner_of(ifb->name) : OWNER_GONE;
	}
	return 0;
}

void note_orphan(const struct survey *survey, struct owners *gone, uint32_t owner)
{
	for (int i = 0; i < gone->count; i++)
		if (gone->at[i] == owner)
			return;
	if (!owner || owner_exists(survey, owner))
		return;
	gone->at = make_room(gone->at, gone->count, sizeof(owner));
	gone->at[gone->count++] = owner;
}

int note_orphans(const struct survey *survey, const struct site *site, struct owners *gone)
{
	struct rules rules;
	int err = filters_of(survey, site, &rules);

	for_each_rule(rule, &rules)
		if (is_hook(rule))
			note_orphan(survey, gone, rule_owner(survey, &rules, rule));
	rules_free(&rules);
	return err;
}

static struct text table_name(struct table table)
{
	return text_of(TABLE_PREFIX "%08x_%d", table.owner, table.ifindex);
}

static struct table parse_table(const char *name)
{
	struct table table;
	char *rest;

	if (strncmp(name, TABLE_PREFIX, strlen(TABLE_PREFIX)) != 0)
		return (struct table){};
	table.owner = strtoul(name + strlen(TABLE_PREFIX), &rest, 16);
	table.ifindex = *rest ? (int)strtol(rest + 1, NULL, 10) : 0;
	return table.ifindex > 0 && !strcmp(name, table_name(table).s) ? table : (struct table){};
}

uint32_t table_owner(const char *table)
{
	return parse_table(table).owner;
}

static void note_table(struct nlmsghdr *reply, void *context)
{
	struct tables *tables = context;
	char name[NFT_NAME_SIZE];

	get_string(nft_attr(reply, NFTA_TABLE_NAME), name, sizeof(name));
	if (!table_owner(name))
		return;
	tables->at = make_room(tables->at, tables->count, sizeof(*tables->at));
	tables->at[tables->count++] = parse_table(name);
}

int tables_read(struct kernel *kernel, struct tables *tables)
{
	int err;

	*tables = (struct tables){};
	err = nft_dump(kernel, NFT_MSG_GETTABLE, NFPROTO_NETDEV, note_table, tables);
	tables->unreadable = err == -EPERM;
	return !err || tables->unreadable ? 0 : unreadable(kernel);
}

/* Frees @request, and returns the end of its copy. */
static char *batch_add(char *end, struct nl_msg *request)
{
	struct nlmsghdr *header = nlmsg_hdr(request);

	end = mempcpy(end, header, NLMSG_ALIGN(header->nlmsg_len));
	nlmsg_free(request);
	return end;
}

int table_delete(struct actor *actor, struct table table)
{
	struct text command = text_of("nft delete table netdev %s", table_name(table).s);
	struct nfgenmsg mark = { .res_id = htons(NFNL_SUBSYS_NFTABLES) };
	char batch[BATCH_BYTES], *end = batch;
	struct nl_msg *request;
	struct nl_sock *socket;
	int err;

	actor->steps++;
	if (actor->dry_run) {
		puts(command.s);
		return 0;
	}
	socket = socket_open(NETLINK_NETFILTER);
	if (!socket)
		return fail("cannot reach nftables: %s", strerror(errno));
	request = nft_request(NFT_MSG_DELTABLE, NLM_F_ACK, NFPROTO_NETDEV);
	nla_put_string(request, NFTA_TABLE_NAME, table_name(table).s);
	end = batch_add(end, new_request(NFNL_MSG_BATCH_BEGIN, 0, &mark, sizeof(mark)));
	end = batch_add(end, request);
	end = batch_add(end, new_request(NFNL_MSG_BATCH_END, 0, &mark, sizeof(mark)));
	err = kernel_send_batch(actor->kernel, socket, batch, end - batch);
	nl_socket_free(socket);
	return err ? step_failed(actor, command.s) : 0;
}
