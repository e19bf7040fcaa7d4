// SPDX-License-Identifier: GPL-2.0
#include <netlink/attr.h>
#include <stdlib.h>
#include <string.h>

#include "legacy/marks.h"
#include "legacy/remove.h"
#include "wiring/converge.h"

/* What the kernel puts in place of a txqueuelen of 0. */
#define DEFAULT_TXQLEN	1000
/* The new link's name while the ifb has the real one. */
#define HEIR		"lhpf.new"

static int delete_qdisc(struct actor *actor, const struct site *site, uint32_t parent)
{
	struct tcmsg tc = { .tcm_ifindex = site->ifindex, .tcm_parent = parent };

	return step(actor, site->ifindex, tc_request(RTM_DELQDISC, 0, tc, NULL),
		    "tc qdisc del dev %s %s", for_shell(site->name).s,
		    parent == TC_H_ROOT ? "root" : "clsact");
}

static int delete_pref(struct actor *actor, const struct site *site, const struct rule *rule)
{
	struct tcmsg tc = {
		.tcm_ifindex = site->ifindex,
		.tcm_parent = rule->parent,
		.tcm_info = (uint32_t)rule->pref << 16,
	};

	return step(actor, site->ifindex, tc_request(RTM_DELTFILTER, 0, tc, NULL),
		    "tc filter del dev %s %s pref %d", for_shell(site->name).s,
		    rule->parent == AT_INGRESS ? "ingress" : "egress", rule->pref);
}

static int clear_txqlen(struct actor *actor, const struct site *site)
{
	struct nl_msg *request = link_request(RTM_SETLINK, 0,
					      (struct ifinfomsg){ .ifi_index = site->ifindex });

	nla_put_u32(request, IFLA_TXQLEN, 0);
	return step(actor, site->ifindex, request, "ip link set dev %s txqueuelen 0",
		    for_shell(site->name).s);
}

/* @undo is what the ifb has on record for @site. */
static int unhook(struct actor *actor, const struct survey *survey, uint32_t owner,
		  const struct site *site, const struct rules *rules, uint8_t undo)
{
	bool root = false, shared = false, clsact;
	const struct rule *last = NULL;
	struct cookie cookie;

	for_each_rule(rule, rules) {
		if (rule_owner(survey, rules, rule) != owner) {
			shared |= rule->parent != ROOT_HANDLE;
			continue;
		}
		root |= rule->parent == ROOT_HANDLE;
		undo |= cookie_of(rule, &cookie) ? cookie.undo : 0;
	}
	/* Others may have put filters on the clsact that lhpfctl added. */
	clsact = site->clsact && undo & UNDO_CLSACT && !shared;
	if ((root && delete_qdisc(actor, site, TC_H_ROOT)) ||
	    (clsact && delete_qdisc(actor, site, TC_H_CLSACT)))
		return -1;

	for_each_rule(rule, rules) {
		if (clsact || rule->parent == ROOT_HANDLE ||
		    rule_owner(survey, rules, rule) != owner ||
		    (last && last->parent == rule->parent && last->pref == rule->pref))
			continue;
		if (delete_pref(actor, site, rule))
			return -1;
		last = rule;
	}
	if (undo & UNDO_TXQLEN && rtnl_link_get_txqlen(site->link) == DEFAULT_TXQLEN)
		return clear_txqlen(actor, site);
	return 0;
}

/* @ifb is NULL if it is gone. */
static int unhook_all(struct actor *actor, const struct survey *survey, uint32_t owner,
		      const struct site *ifb)
{
	struct tables tables;
	int err = tables_read(survey->kernel, &tables);

	for (size_t i = 0; !err && i < tables.count; i++)
		err = tables.at[i].owner == owner && table_delete(actor, tables.at[i]);
	free(tables.at);

	for_each_site(site, survey) {
		struct rules rules = {};
		struct cookie cookie;
		uint8_t undo = 0;

		for (size_t i = 0; ifb && i < ifb->rules.count; i++)
			if (ifb->rules.at[i].indev == site->ifindex &&
			    cookie_of(&ifb->rules.at[i], &cookie))
				undo |= cookie.undo;
		err = err || filters_of(survey, site, &rules) ||
		      unhook(actor, survey, owner, site, &rules, undo);
		rules_free(&rules);
	}
	return err ? -1 : 0;
}

int legacy_remove(struct actor *actor, const struct survey *survey, const struct site *ifb)
{
	return unhook_all(actor, survey, owner_of(ifb->name), ifb) ?:
	       delete_link(actor, ifb->ifindex, ifb->name);
}

int legacy_free_orphans(struct actor *actor, const struct survey *survey)
{
	struct owners gone = {};
	struct tables tables;
	int err = tables_read(survey->kernel, &tables);

	for (size_t i = 0; i < tables.count; i++)
		note_orphan(survey, &gone, tables.at[i].owner);
	free(tables.at);
	for_each_site(site, survey)
		err = err || note_orphans(survey, site, &gone);
	for (int i = 0; i < gone.count; i++)
		err = err || unhook_all(actor, survey, gone.at[i], NULL);
	free(gone.at);
	return err ? -1 : gone.count;
}

static int rename_heir(struct actor *actor, int ifindex, const char *name)
{
	struct nl_msg *request = link_request(RTM_SETLINK, 0,
					      (struct ifinfomsg){ .ifi_index = ifindex });

	nla_put_string(request, IFLA_IFNAME, name);
	return step(actor, 0, request, "ip link set dev " HEIR " name %s", for_shell(name).s);
}

static void warn_of_own_filters(const struct site *ifb)
{
	for_each_rule(rule, &ifb->rules) {
		if (is_fabric_rule(rule))
			continue;
		warning("%s is made anew, without the filters that were added to it; add them again",
			ifb->name);
		return;
	}
}

/* The link is whole before the ifb goes, so that a refusal loses nothing. */
int legacy_convert(struct actor *actor, const struct survey *survey, struct layout *now)
{
	const struct site *ifb = site_at(survey, now->ifindex), *stale = site_named(survey, HEIR);
	struct layout nothing, heir = *now;

	if (stale && stale->hooks && delete_link(actor, stale->ifindex, HEIR))
		return -1;
	layout_init(&nothing, HEIR);
	memcpy(heir.name, HEIR, sizeof(HEIR));
	heir.label = (struct label){};
	heir.alias = (struct text){};
	heir.up = false;
	heir.hooks.count = 0;
	if (converge(actor, &nothing, &heir, false) || legacy_remove(actor, survey, ifb)) {
		if (heir.ifindex)
			delete_link(actor, heir.ifindex, HEIR);
		return fail("%s is still an ifb, with its settings; run the command again", now->name);
	}
	warn_of_own_filters(ifb);
	if (rename_heir(actor, heir.ifindex, now->name))
		return -1;
	memcpy(heir.name, now->name, sizeof(heir.name));
	*now = heir;
	return 0;
}
