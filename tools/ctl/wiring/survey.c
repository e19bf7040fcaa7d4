// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "netlink/filter_read.h"
#include "wiring/survey.h"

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

static bool serves(const struct site *fabric, bool limit)
{
	return fabric && fabric->label.role && (fabric->label.role == HOST_LIMIT) == limit;
}

/* A fabric's name is to be typed without quotes, so a pattern's wildcards become '+'. */
static struct text usual_name(const struct survey *survey, const char *device, bool limit,
			      int salt)
{
	struct text stem = text_of("%s", device);
	bool pattern = !limit && is_pattern(device) && !site_named(survey, device);

	for (char *c = stem.s; pattern && (c = strpbrk(c, "*?[]!^"));)
		*c = '+';
	return fabric_name(stem.s, limit, salt);
}

struct site *find_fabric(const struct survey *survey, const char *device, bool limit)
{
	struct site *named = site_named(survey, usual_name(survey, device, limit, 0).s);
	struct site *site = site_named(survey, device);

	if (serves(site, limit))
		return site;
	for_each_site(fabric, survey)
		if (site && serves(fabric, limit) &&
		    (fabric->hooks->owner == site->ifindex || member_at(fabric->hooks, site->ifindex)))
			return fabric;
	/* One that has an owner follows that, whatever it is called. */
	return serves(named, limit) && !named->hooks->owner ? named : NULL;
}

struct text name_for_fabric(const struct survey *survey, const char *device, bool limit)
{
	const struct site *holder = site_named(survey, usual_name(survey, device, limit, 0).s);
	const struct site *site = site_named(survey, device);
	bool taken = site && serves(holder, limit) && holder->hooks->owner &&
		     holder->hooks->owner != site->ifindex;

	return usual_name(survey, device, limit, taken ? site->ifindex : 0);
}

struct visit {
	const struct survey *survey;
	struct rules *rules;
	uint32_t parent;
};

static void note_filter(struct nlmsghdr *reply, void *context)
{
	const struct visit *visit = context;
	const struct site *from;
	char indev[IFNAMSIZ];
	struct rule rule;

	if (!parse_filter(reply, &rule, indev))
		return;
	from = *indev ? site_named(visit->survey, indev) : NULL;
	rule.indev = from ? from->ifindex : 0;
	rule.parent = visit->parent;
	rules_add(visit->rules, rule);
}

int survey_filters(const struct survey *survey, const struct site *site, uint32_t parent,
		   struct rules *rules)
{
	struct tcmsg tc = { .tcm_ifindex = site->ifindex, .tcm_parent = parent };
	struct visit visit = { survey, rules, parent };
	struct kernel *kernel = survey->kernel;

	if (kernel_dump(kernel, kernel->socket,
			tc_request(RTM_GETTFILTER, NLM_F_DUMP, tc, NULL),
			note_filter, &visit))
		return unreadable(kernel);
	return 0;
}

int survey_visit(const struct survey *survey, struct site *site)
{
	struct qdisc_reply root, ingress;

	if (site->visited)
		return 0;
	site->visited = true;
	if (qdisc_read(survey->kernel, site->ifindex, TC_H_CLSACT, &ingress) ||
	    qdisc_read(survey->kernel, site->ifindex, TC_H_ROOT, &root))
		return -1;
	site->clsact = !strcmp(ingress.kind, "clsact");
	site->root_lhpf = root.handle == FABRIC_HANDLE && !strcmp(root.kind, "lhpf");
	site->root_handle = root.handle;

	if ((site->root_lhpf && site->label.role &&
	     survey_filters(survey, site, FABRIC_HANDLE, &site->rules)) ||
	    (site->clsact && survey_filters(survey, site, AT_EGRESS, &site->rules)) ||
	    ((site->clsact || !strcmp(ingress.kind, "ingress")) &&
	     survey_filters(survey, site, AT_INGRESS, &site->rules)))
		return -1;
	return 0;
}

int survey_visit_all(const struct survey *survey)
{
	for_each_site(site, survey)
		if (survey_visit(survey, site))
			return -1;
	return 0;
}

static void note_link(struct nlmsghdr *reply, void *context)
{
	struct survey *survey = context;
	struct site site = { .xdp = parse_xdp(reply), .generic_xdp = parse_generic_xdp(reply) };
	struct hooks hooks;

	if (parse_hooks(reply, &hooks))
		site.hooks = memcpy(allocate(1, sizeof(hooks)), &hooks, sizeof(hooks));
	survey->sites = make_room(survey->sites, survey->count, sizeof(site));
	survey->sites[survey->count++] = site;
}

int survey_links(struct kernel *kernel, struct survey *survey)
{
	struct site *site;

	*survey = (struct survey){ .kernel = kernel };
	if (links_read_with(kernel, note_link, survey))
		return -1;

	site = survey->sites;
	for_each_link(link, kernel) {
		site->ifindex = rtnl_link_get_ifindex(link);
		site->master = rtnl_link_get_master(link);
		site->mtu = rtnl_link_get_mtu(link);
		site->link = link;
		snprintf(site->name, sizeof(site->name), "%s", rtnl_link_get_name(link));
		if (site->hooks)
			site->label = parse_label(rtnl_link_get_ifalias(link));
		site++;
	}
	return 0;
}

void survey_free(struct survey *survey)
{
	for_each_site(site, survey) {
		rules_free(&site->rules);
		rules_free(&site->restated);
		free(site->hooks);
	}
	free(survey->nft.at);
	free(survey->sites);
	*survey = (struct survey){ .kernel = survey->kernel };
}
