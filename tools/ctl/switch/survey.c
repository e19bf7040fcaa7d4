// SPDX-License-Identifier: GPL-2.0
/* Finds out which qdiscs, filters and hooks the devices have. */
#include <linux/pkt_sched.h>
#include <stdlib.h>
#include <string.h>

#include "switch/survey.h"

struct site *site_at(const struct survey *survey, int ifindex)
{
	for_each_site(site, survey)
		if (site->ifindex == ifindex)
			return site;
	return NULL;
}

static void note_qdisc(struct nlmsghdr *reply, void *survey)
{
	struct qdisc_reply qdisc;
	struct site *site;

	if (!parse_qdisc(reply, &qdisc))
		return;
	site = site_at(survey, qdisc.ifindex);
	if (!site)
		return;

	if (qdisc.parent == TC_H_CLSACT) {
		site->clsact = !strcmp(qdisc.kind, "clsact");
		site->clsact_barred = !site->clsact || qdisc.shared_egress;
	} else if (qdisc.parent == TC_H_ROOT) {
		site->root_hook = qdisc.handle == HOOK_HANDLE &&
				  !strcmp(qdisc.kind, "prio");
		site->root_lhpf = qdisc.handle == SWITCH_HANDLE &&
				  !strcmp(qdisc.kind, "lhpf");
		/* Only the kernel's defaults have no handle. */
		site->foreign_root = qdisc.handle && !site->root_hook;
	}
}

struct visit {
	const struct kernel *kernel;
	struct site *site;
	enum hook_place place;
};

static void note_redirect(struct nlmsghdr *reply, void *context)
{
	const struct visit *visit = context;
	struct filter_reply filter;
	struct cookie cookie;

	if (!parse_filter(reply, &filter) || filter.chain)
		return;
	memcpy(&cookie, filter.cookie, sizeof(cookie));
	if (memcmp(cookie.magic, COOKIE_MAGIC, sizeof(cookie.magic)) != 0 ||
	    !cookie.port)
		return;
	visit->site->hook = (struct hook){ visit->place, cookie.port,
					   cookie.undo };
	visit->site->ifb_ifindex = filter.redirect_ifindex;
}

static void note_filter(struct nlmsghdr *reply, void *context)
{
	const struct visit *visit = context;
	struct site *site = visit->site;
	struct filter_reply filter;
	struct rtnl_link *from;
	bool in_our_range;

	if (!parse_filter(reply, &filter))
		return;

	in_our_range = !filter.chain && filter.pref >= PREF_HOST;
	if (!in_our_range || site->hook.place != visit->place) {
		site->foreign_egress |= visit->place == HOOK_CLSACT;
		site->prefs_taken |= in_our_range;
	} else if (filter.pref == PREF_HOST && filter.handle) {
		site->host_priority = filter.priority;
	} else if (filter.pref == PREF_INPUTS && filter.handle &&
		   filter.handle < PORT_SLOTS) {
		from = link_named(visit->kernel, filter.indev);
		site->inputs[filter.handle] =
			from ? rtnl_link_get_ifindex(from) : -1;
	}
}

static void note_any(struct nlmsghdr *reply, void *found)
{
	*(bool *)found |= reply->nlmsg_type == RTM_NEWTFILTER;
}

static int visit_place(struct kernel *kernel, struct site *site,
		       enum hook_place place, enum survey_depth depth)
{
	struct visit visit = { kernel, site, place };
	struct tcmsg tc = {
		.tcm_ifindex = site->ifindex,
		.tcm_parent = hook_parent(place),
		.tcm_info = (uint32_t)PREF_REDIRECT << 16,
	};

	/* The redirect comes last, but says whose the others are. */
	if (tc_dump(kernel, RTM_GETTFILTER, tc, note_redirect, &visit))
		return -1;
	if (depth == HOOKS_ONLY)
		return 0;
	tc.tcm_info = 0;
	return tc_dump(kernel, RTM_GETTFILTER, tc, note_filter, &visit);
}

static int visit_site(struct kernel *kernel, struct site *site,
		      enum survey_depth depth)
{
	struct tcmsg ingress = {
		.tcm_ifindex = site->ifindex,
		.tcm_parent = TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_INGRESS),
	};

	if (site->root_hook && visit_place(kernel, site, HOOK_ROOT, depth))
		return -1;
	if (site->clsact && visit_place(kernel, site, HOOK_CLSACT, depth))
		return -1;
	if (site->clsact && depth == ALL_FILTERS)
		return tc_dump(kernel, RTM_GETTFILTER, ingress, note_any,
			       &site->foreign_ingress);
	return 0;
}

int survey_read(struct kernel *kernel, enum survey_depth depth,
		struct survey *survey)
{
	*survey = (struct survey){};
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
		snprintf(site->name, sizeof(site->name), "%s",
			 rtnl_link_get_name(link));
	}

	if (tc_dump(kernel, RTM_GETQDISC, (struct tcmsg){}, note_qdisc, survey))
		return -1;
	for_each_site(site, survey)
		if (visit_site(kernel, site, depth))
			return -1;
	return 0;
}

void survey_free(struct survey *survey)
{
	free(survey->sites);
	*survey = (struct survey){};
}

static int read_qdisc(struct kernel *kernel, struct rtnl_link *ifb,
		      struct layout *layout)
{
	struct tcmsg voq_filter = {
		.tcm_ifindex = layout->ifindex,
		.tcm_parent = SWITCH_HANDLE,
		.tcm_info = (uint32_t)PREF_REDIRECT << 16,
	};
	struct snapshot snapshot;

	if (snapshot_read(kernel, ifb, &snapshot))
		return -1;
	snapshot_options(&snapshot, &layout->options);
	for (enum side side = INPUT; side < SIDES; side++)
		for (int port = 1; port <= snapshot.ports[side]; port++)
			layout->own_rates[side][port] =
				port_at(&snapshot, side, port)->own_rate;
	snapshot_free(&snapshot);

	return tc_dump(kernel, RTM_GETTFILTER, voq_filter, note_any,
		       &layout->has_filter);
}

int layout_read(struct kernel *kernel, const struct survey *survey,
		const char *name, struct layout *layout)
{
	struct rtnl_link *ifb = link_named(kernel, name);
	const char *alias;

	*layout = (struct layout){ .exists = ifb };
	snprintf(layout->name, sizeof(layout->name), "%s", name);
	if (!ifb)
		return 0;

	alias = rtnl_link_get_ifalias(ifb);
	layout->alias = text_of("%s", alias ? alias : "");
	layout->up = rtnl_link_get_flags(ifb) & IFF_UP;
	layout->ifindex = rtnl_link_get_ifindex(ifb);
	layout->mtu = rtnl_link_get_mtu(ifb);
	for_each_site(site, survey) {
		if (site->ifindex == layout->ifindex)
			layout->has_qdisc = site->root_lhpf;
		if (site->ifb_ifindex == layout->ifindex) {
			layout->members[site->hook.port] = site->ifindex;
			layout->hooks[site->hook.port] = site->hook;
		}
	}
	return layout->has_qdisc ? read_qdisc(kernel, ifb, layout) : 0;
}
