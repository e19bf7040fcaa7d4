/* SPDX-License-Identifier: GPL-2.0 */
/* Which qdiscs and rules the devices have, and whose they are. */
#ifndef LHPFCTL_WIRING_SURVEY_H
#define LHPFCTL_WIRING_SURVEY_H

#include "wiring/label.h"

/* What a device has on it. */
struct site {
	int ifindex;
	int master;
	unsigned int mtu;
	unsigned int txqlen;
	char name[IFNAMSIZ];
	struct rtnl_link *link;

	bool visited;		/* the rest is known */
	bool clsact;
	bool ingress_qdisc;	/* which keeps a clsact out */
	bool shared_egress;
	bool shared_ingress;
	bool root_hook;
	bool root_lhpf;
	bool foreign_root;
	bool foreign_netfilter;	/* a chain at ingress */
	struct rules rules;
};

struct survey {
	struct kernel *kernel;
	struct site *sites;
	int count;
	struct rules strays;	/* AT_NETFILTER, for devices that are gone */
	bool netfilter_unknown;
};

#define for_each_site(each, survey)				\
	for (struct site *(each) = (survey)->sites;		\
	     (each) < (survey)->sites + (survey)->count; (each)++)

/* Each must be followed by survey_free(), whatever it returns. */
int survey_read(struct kernel *kernel, struct survey *survey);
/* Lists the devices, and visits none. */
int survey_start(struct kernel *kernel, struct survey *survey);
void survey_free(struct survey *survey);

/* These leave nftables out. */
int survey_visit(struct survey *survey, struct site *site);
int survey_visit_all(struct survey *survey);

struct site *site_at(const struct survey *survey, int ifindex);
struct site *site_named(const struct survey *survey, const char *name);

/* The ifb of that @owner, or NULL. */
struct site *owner_site(const struct survey *survey, uint32_t owner);
/* The ifb of the limit, or the switch, that @device is, named, or is hooked to. */
struct site *find_ifb(const struct survey *survey, const char *device, bool limit);

#endif /* LHPFCTL_WIRING_SURVEY_H */
