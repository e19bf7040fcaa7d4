// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "netlink/filter_read.h"
#include "netlink/nft.h"
#include "wiring/survey.h"
#include "wiring/wiring.h"

struct site *site_at(const struct survey *survey, int ifindex)
{
	for_each_site(site, survey)
		if (site->ifindex == ifindex)
			return site;
	return NULL;
}

struct site *site_named(const struct survey *survey, const char *name)
{
	for_each_site(site, survey)
		if (!strcmp(site->name, name))
			return site;
	return NULL;
}

struct site *owner_site(const struct survey *survey, uint32_t owner)
{
	for_each_site(site, survey)
		if (label_of(site->link).role && owner_of(site->name) == owner)
			return site;
	return NULL;
}

static bool serves(const struct site *ifb, bool limit)
{
	enum role role = ifb ? label_of(ifb->link).role : NO_ROLE;

	return role && (role == HOST_LIMIT) == limit;
}

struct site *find_ifb(const struct survey *survey, const char *device, bool limit)
{
	struct site *named = site_named(survey, ifb_name(device, limit).s);
	struct site *site = site_named(survey, device);

	if (serves(site, limit))
		return site;
	if (serves(named, limit))
		return named;
	if (!site)
		return NULL;
	for_each_rule(rule, &site->rules)
		if (rule->owner && serves(owner_site(survey, rule->owner), limit))
			return owner_site(survey, rule->owner);
	return NULL;
}

struct visit {
	const struct survey *survey;
	struct site *site;
	enum place place;
};

static void note_filter(struct nlmsghdr *reply, void *context)
{
	const struct visit *visit = context;
	const struct site *from;
	char indev[IFNAMSIZ];
	struct cookie cookie;
	struct rule rule;

	if (!parse_filter(reply, &rule, indev))
		return;
	from = *indev ? site_named(visit->survey, indev) : NULL;
	rule.indev = from ? from->ifindex : 0;
	rule.place = visit->place;
	if (rule.place == AT_FABRIC) {
		if (rule.chain ? rule.chain - FIRST_CHAIN < CHAINS :
				 rule.pref >= PREF_UNTAGGED)
			rule.owner = owner_of(visit->site->name);
	} else if (cookie_of(&rule, &cookie)) {
		rule.owner = cookie.owner;
	}
	rules_add(&visit->site->rules, rule);
}

/* In version 1 only the redirect had a cookie, and it named no owner. */
static void claim_version_1(const struct survey *survey, struct site *site)
{
	struct cookie cookie;

	for_each_rule(redirect, &site->rules) {
		int first = redirect->place == AT_ROOT ? PREF_RETURN : PREF_V1_HOST;
		const struct site *ifb;

		if (redirect->owner || redirect->outcome != THEN_REDIRECT ||
		    !cookie_of(redirect, &cookie))
			continue;
		ifb = site_at(survey, redirect->target);
		for_each_rule(rule, &site->rules)
			if (rule->place == redirect->place && !rule->chain &&
			    rule->pref >= first)
				rule->owner = ifb ? owner_of(ifb->name) : OWNER_GONE;
	}
}

static int visit_place(struct survey *survey, struct site *site, enum place place)
{
	struct kernel *kernel = survey->kernel;
	struct visit visit = { survey, site, place };
	struct tcmsg tc = {
		.tcm_ifindex = site->ifindex,
		.tcm_parent = place_parent(place),
	};

	if (kernel_dump(kernel, kernel->socket,
			tc_request(RTM_GETTFILTER, NLM_F_DUMP, tc, NULL),
			note_filter, &visit))
		return unreadable(kernel);
	return 0;
}

static int visit_qdiscs(struct kernel *kernel, struct site *site)
{
	struct qdisc_reply qdisc;

	if (qdisc_read(kernel, site->ifindex, TC_H_CLSACT, &qdisc))
		return -1;
	site->clsact = !strcmp(qdisc.kind, "clsact");
	site->ingress_qdisc = !strcmp(qdisc.kind, "ingress");
	site->shared_egress = qdisc.shared_egress;
	site->shared_ingress = qdisc.shared_ingress;

	if (qdisc_read(kernel, site->ifindex, TC_H_ROOT, &qdisc))
		return -1;
	site->root_hook = qdisc.handle == ROOT_HANDLE && !strcmp(qdisc.kind, "prio");
	site->root_lhpf = qdisc.handle == FABRIC_HANDLE && !strcmp(qdisc.kind, "lhpf");
	/* Only the kernel's defaults have no handle. */
	site->foreign_root = qdisc.handle && !site->root_hook;
	return 0;
}

int survey_visit(struct survey *survey, struct site *site)
{
	if (site->visited)
		return 0;
	site->visited = true;
	if (visit_qdiscs(survey->kernel, site) ||
	    (site->root_lhpf && label_of(site->link).role &&
	     visit_place(survey, site, AT_FABRIC)) ||
	    (site->clsact && visit_place(survey, site, AT_EGRESS)) ||
	    (site->root_hook && visit_place(survey, site, AT_ROOT)) ||
	    ((site->clsact || site->ingress_qdisc) &&
	     visit_place(survey, site, AT_INGRESS)))
		return -1;
	claim_version_1(survey, site);
	return 0;
}

int survey_visit_all(struct survey *survey)
{
	for_each_site(site, survey)
		if (survey_visit(survey, site))
			return -1;
	return 0;
}

static int visit_netfilter(struct survey *survey)
{
	struct nft_state state;
	int err = nft_read(survey->kernel, &state);

	for_each_rule(rule, &state.ours) {
		struct site *site = site_at(survey, rule->ifindex);

		rules_add(site ? &site->rules : &survey->strays, *rule);
	}
	for_each_rule(rule, &state.others)
		if (site_at(survey, rule->ifindex))
			site_at(survey, rule->ifindex)->foreign_netfilter = true;
	survey->netfilter_unknown = state.unreadable;
	rules_free(&state.ours);
	rules_free(&state.others);
	return err;
}

int survey_start(struct kernel *kernel, struct survey *survey)
{
	*survey = (struct survey){ .kernel = kernel };
	if (links_read(kernel))
		return -1;

	survey->sites = allocate(nl_cache_nitems(kernel->links),
				 sizeof(*survey->sites));
	for_each_link(link, kernel) {
		struct site *site = &survey->sites[survey->count++];

		site->ifindex = rtnl_link_get_ifindex(link);
		site->master = rtnl_link_get_master(link);
		site->mtu = rtnl_link_get_mtu(link);
		site->txqlen = rtnl_link_get_txqlen(link);
		site->link = link;
		snprintf(site->name, sizeof(site->name), "%s",
			 rtnl_link_get_name(link));
	}
	return 0;
}

int survey_read(struct kernel *kernel, struct survey *survey)
{
	return survey_start(kernel, survey) || survey_visit_all(survey) ||
	       visit_netfilter(survey) ? -1 : 0;
}

void survey_free(struct survey *survey)
{
	for_each_site(site, survey)
		rules_free(&site->rules);
	rules_free(&survey->strays);
	free(survey->sites);
	*survey = (struct survey){ .kernel = survey->kernel };
}
