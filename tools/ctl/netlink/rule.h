/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A filter as plain data: where it sits, what it matches and what it does.
 * What lhpfctl wants and what the kernel has are both sets of these, so one
 * comparison tells which steps are left to take.
 */
#ifndef LHPFCTL_NETLINK_RULE_H
#define LHPFCTL_NETLINK_RULE_H

#include "common/address.h"

#define FABRIC_HANDLE	0x00010000U	/* of the lhpf on the ifb */
#define ROOT_HANDLE	0x4c480000U	/* "LH"; of the prio for AT_ROOT */
#define COOKIE_SIZE	16

/* In place of an ifindex: the ifb, which may not have been made yet. */
#define THE_IFB		(-1)

enum place {
	AT_FABRIC,	/* on the lhpf itself */
	AT_EGRESS,	/* of a clsact */
	AT_ROOT,	/* on a prio qdisc in place of the default root */
	AT_INGRESS,	/* of a clsact or an ingress qdisc */
	AT_NETFILTER,	/* the one rule of an nftables table, at ingress */
};

enum match {
	MATCH_UNKNOWN,		/* nothing that lhpfctl would write */
	MATCH_ALL,
	MATCH_INDEV,		/* came in by @indev, which is 0 once gone */
	MATCH_MULTICAST,
	MATCH_UNTRACKED,	/* conntrack has not seen it */
	MATCH_OVERHEARD,	/* for another host, and seen by promiscuity */
	MATCH_NOT_OVERHEARD,
	MATCH_SOURCE,		/* @address */
	MATCH_DESTINATION,
	MATCH_PRIORITY,		/* priority & @mask == @value */
	MATCH_OTHER_PRIORITY,	/* the opposite */
	MATCH_TC_INDEX,		/* tc_index & @mask == @value */
	MATCH_NOTE,		/* never run: it is there for its cookie */
	MAP_PRIORITY,		/* class @classid + (priority & @mask) + @value */
};

enum outcome {
	THEN_PASS,		/* or anything else that ends the search */
	THEN_CONTINUE,
	THEN_DROP,
	THEN_GOTO,		/* chain @target */
	THEN_REDIRECT,		/* to the ifindex @target, which is 0 once gone */
};

struct rule {
	int ifindex;
	enum place place;
	uint32_t chain;
	uint16_t pref;
	uint32_t handle;

	enum match match;
	int indev;
	struct address address;
	bool in_vlan;		/* @address lies behind a VLAN tag */
	uint32_t mask, value;

	uint32_t classid;
	bool sets_priority;
	uint32_t priority;
	enum outcome outcome;
	int target;
	uint8_t cookie_size;
	uint8_t cookie[COOKIE_SIZE];

	uint32_t owner;		/* worked out by the survey; 0 for a stranger's */
};

struct rules {
	struct rule *at;
	size_t count;
};

#define for_each_rule(each, rules)				\
	for (struct rule *(each) = (rules)->at;			\
	     (each) && (each) < (rules)->at + (rules)->count; (each)++)

void rules_add(struct rules *rules, struct rule rule);
void rules_free(struct rules *rules);

/* The next three need rules in order, which is that of struct rule's fields. */
void rules_sort(struct rules *rules);
/* The rule that sits just where @like does, or NULL. */
struct rule *rules_find(const struct rules *rules, const struct rule *like);
/* A view of those on one device, not to be freed. */
struct rules rules_on(const struct rules *rules, int ifindex);

bool same_pref(const struct rule *a, const struct rule *b);
bool same_match(const struct rule *a, const struct rule *b);
bool same_effect(const struct rule *a, const struct rule *b);
bool same_cookie(const struct rule *a, const struct rule *b);

uint32_t place_parent(enum place place);

#endif /* LHPFCTL_NETLINK_RULE_H */
