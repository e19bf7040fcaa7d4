// SPDX-License-Identifier: GPL-2.0
/* Reads an ifb and its hooks as the link and the members that would do the same. */
#include <stdlib.h>
#include <string.h>

#include "legacy/marks.h"
#include "legacy/read.h"
#include "limit/fabric.h"
#include "switch/fabric.h"

/* A switch with "host RATE" has these. Each has a filter whose class is that output. */
#define HOST_CHAIN	(FIRST_CHAIN + PORT_SLOTS)
#define MULTICAST_CHAIN	(HOST_CHAIN + 1)

/* What was found of one device's hooks. */
struct traces {
	bool member;
	int port;
	bool entry, exit;
};

static int find_traces(const struct survey *survey, const struct site *ifb,
		       const struct tables *tables, const struct site *site, struct traces *found)
{
	uint32_t owner = owner_of(ifb->name);
	struct cookie cookie;
	struct rules rules;
	int err = filters_of(survey, site, &rules);

	*found = (struct traces){ .entry = tables->unreadable };
	for_each_rule(rule, &rules) {
		if (!cookie_of(rule, &cookie) || rule_owner(survey, &rules, rule) != owner)
			continue;
		found->member = true;
		found->port = cookie.port;
		if (rule->outcome == THEN_REDIRECT && rule->target == ifb->ifindex)
			*(rule->parent == AT_INGRESS ? &found->entry : &found->exit) = true;
	}
	rules_free(&rules);

	/* Since version 0.2 the ifb has a record of each device, which outlasts its hooks. */
	for_each_rule(rule, &ifb->rules) {
		if (rule->indev != site->ifindex || !cookie_of(rule, &cookie))
			continue;
		found->member = true;
		found->port = cookie.port;
	}
	for (size_t i = 0; i < tables->count; i++)
		found->entry |= tables->at[i].owner == owner &&
				tables->at[i].ifindex == site->ifindex;
	return err;
}

static int read_extra_ports(const struct survey *survey, const struct site *ifb,
			    struct extra_ports *extra)
{
	struct qdisc_reply qdisc;

	if (qdisc_read(survey->kernel, ifb->ifindex, TC_H_ROOT, &qdisc))
		return -1;
	*extra = (struct extra_ports){ .host = (int)qdisc.options[TCA_LHPF_INPUTS] };
	for_each_rule(rule, &ifb->rules) {
		if (rule->chain == HOST_CHAIN) {
			extra->host = TC_LHPF_OUTPUT(rule->classid);
			extra->host_is_port = true;
		}
		if (rule->chain == MULTICAST_CHAIN)
			extra->multicast = TC_LHPF_OUTPUT(rule->classid);
	}
	return 0;
}

static int read_hooks(const struct survey *survey, const struct tables *tables, struct site *ifb)
{
	const struct site *bridge = site_named(survey, ifb->label.device);
	bool limit = ifb->label.role == HOST_LIMIT;
	struct extra_ports extra = {};

	if (!limit && read_extra_ports(survey, ifb, &extra))
		return -1;
	ifb->hooks->owner = !limit && bridge ? bridge->ifindex : 0;
	ifb->hooks->host_input = extra.host;
	ifb->hooks->multicast = extra.multicast;

	for_each_site(site, survey) {
		struct member member;
		struct traces found;

		if (find_traces(survey, ifb, tables, site, &found))
			return -1;
		if (!found.member)
			continue;
		member = limit ? limit_member(false) :
				 switch_member(ifb->label.role, extra, found.port);
		member.ifindex = site->ifindex;
		member.entry *= found.entry;
		member.exit *= found.exit;
		hooks_add(ifb->hooks, member);
		if (limit)
			ifb->hooks->owner = site->ifindex;
	}
	return 0;
}

/* A host's addresses and name are where they have always been. */
static void restate_rules(struct site *ifb)
{
	struct layout old = {};
	struct host *hosts;

	for_each_rule(rule, &ifb->rules)
		if (is_fabric_rule(rule))
			rules_add(&old.rules, *rule);
	hosts = hosts_of(&old);
	add_host_rules(&ifb->restated, hosts);
	free(hosts);
	layout_free(&old);
}

/* One without an alias may be all that a killed run left. */
static bool is_old_fabric(const struct site *site)
{
	const char *alias = rtnl_link_get_ifalias(site->link);

	if (!link_is(site->link, "ifb"))
		return false;
	if (alias && *alias)
		return parse_label(alias).role;
	return !strncmp(site->name, "lhpf-", strlen("lhpf-")) ||
	       !strncmp(site->name, "limit-", strlen("limit-"));
}

int legacy_survey(struct survey *survey)
{
	struct tables tables = {};
	bool any = false;
	int err;

	for_each_site(site, survey) {
		if (!is_old_fabric(site))
			continue;
		site->legacy = true;
		site->label = parse_label(rtnl_link_get_ifalias(site->link));
		site->hooks = allocate(1, sizeof(*site->hooks));
		any = true;
	}
	err = any && (survey_visit_all(survey) || tables_read(survey->kernel, &tables));
	for_each_site(site, survey) {
		err = err || (site->legacy && site->label.role && read_hooks(survey, &tables, site));
		if (site->legacy && site->label.role == HOST_LIMIT)
			restate_rules(site);
	}
	free(tables.at);
	return err ? -1 : 0;
}

static bool is_orphan(const struct survey *survey, const struct site *site)
{
	struct owners gone = {};

	note_orphans(survey, site, &gone);
	free(gone.at);
	return gone.count;
}

void legacy_mark_hooks(struct survey *survey)
{
	for (size_t i = 0; i < survey->nft.count; i++)
		survey->nft.at[i].legacy = table_owner(survey->nft.at[i].name);
	for_each_site(site, survey) {
		for_each_rule(rule, &site->rules)
			rule->legacy = is_hook(rule);
		site->orphan = is_orphan(survey, site);
	}
}
