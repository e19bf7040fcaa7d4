/* SPDX-License-Identifier: GPL-2.0 */
/* The devices, with their qdiscs and filters, and which of them are fabrics. */
#ifndef LHPFCTL_WIRING_SURVEY_H
#define LHPFCTL_WIRING_SURVEY_H

#include "netlink/hooks.h"
#include "netlink/nft.h"
#include "netlink/rule.h"
#include "wiring/label.h"

/* What a device has on it. */
struct site {
	int ifindex;
	int master;
	unsigned int mtu;
	char name[IFNAMSIZ];
	struct rtnl_link *link;
	bool xdp;		/* in any mode */
	bool generic_xdp;

	struct hooks *hooks;	/* NULL unless it could be a fabric */
	struct label label;	/* with the name that its device has now */
	bool legacy;		/* see legacy/read.h */
	struct rules restated;	/* of such a fabric: those that a link would have */
	bool orphan;		/* hooked to such a fabric that was deleted, so it drops its traffic */

	bool visited;		/* the rest is known */
	bool clsact;
	bool root_lhpf;
	uint32_t root_handle;	/* 0 for the kernel's default */
	struct rules rules;	/* at ingress and egress, and on a fabric's lhpf */
};

struct survey {
	struct kernel *kernel;
	struct site *sites;
	int count;
	/* From survey_read() alone. */
	struct nft_hooks nft;
	bool old_module;
};

#define for_each_site(each, survey)				\
	for (struct site *(each) = (survey)->sites;		\
	     (each) < (survey)->sites + (survey)->count; (each)++)

/* The first step of machine/read.h's. Must be followed by survey_free(), whatever it returns. */
int survey_links(struct kernel *kernel, struct survey *survey);
void survey_free(struct survey *survey);

int survey_visit(const struct survey *survey, struct site *site);
int survey_visit_all(const struct survey *survey);
/* Adds the filters that @site has at @parent to @rules. */
int survey_filters(const struct survey *survey, const struct site *site, uint32_t parent,
		   struct rules *rules);

struct site *site_at(const struct survey *survey, int ifindex);
struct site *site_named(const struct survey *survey, const char *name);

/* The fabric of the limit, or the switch, that @device is, owns or is a member of. */
struct site *find_fabric(const struct survey *survey, const char *device, bool limit);
/* What to call a new fabric for @device. */
struct text name_for_fabric(const struct survey *survey, const char *device, bool limit);

#endif /* LHPFCTL_WIRING_SURVEY_H */
