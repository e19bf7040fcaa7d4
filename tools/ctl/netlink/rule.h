/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A tc filter as plain data: where it sits, what it matches and what it does.
 * What lhpfctl wants and what the kernel has are both sets of these, so one
 * comparison tells which steps are left to take.
 */
#ifndef LHPFCTL_NETLINK_RULE_H
#define LHPFCTL_NETLINK_RULE_H

#include <linux/pkt_sched.h>

#include "common/address.h"

#define FABRIC_HANDLE	0x00010000U	/* of the lhpf on a fabric */
#define COOKIE_SIZE	16

enum match {
	MATCH_UNKNOWN,		/* nothing that lhpfctl would write */
	MATCH_SOURCE,		/* @address */
	MATCH_DESTINATION,
	MATCH_TC_INDEX,		/* @value */
	MATCH_NOTE,		/* never run: it is there for its cookie */
};

enum outcome {
	THEN_PASS,		/* or anything that is not below */
	THEN_GOTO,		/* chain @target */
	THEN_REDIRECT,		/* out by the ifindex @target; 0 if gone, or not out */
	THEN_RUN_BPF,		/* whose verdict may be anything */
};

struct rule {
	uint32_t parent;
	uint32_t chain;
	uint16_t pref;
	uint32_t handle;

	enum match match;
	struct address address;
	uint16_t vlan;		/* the ETH_P_* of a tag before @address, or 0 */
	uint32_t value;
	int indev;		/* only read; 0 once that device is gone */

	uint32_t classid;
	enum outcome outcome;
	int target;
	uint8_t cookie_size;
	uint8_t cookie[COOKIE_SIZE];

	bool legacy;		/* a hook of an older lhpfctl's; only survey_read() tells */
};

#define AT_INGRESS	TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_INGRESS)
#define AT_EGRESS	TC_H_MAKE(TC_H_CLSACT, TC_H_MIN_EGRESS)

struct rules {
	struct rule *at;
	size_t count;
};

#define for_each_rule(each, rules)				\
	for (struct rule *(each) = (rules)->at;			\
	     (each) && (each) < (rules)->at + (rules)->count; (each)++)

void rules_add(struct rules *rules, struct rule rule);
void rules_free(struct rules *rules);

/* By position, which is the first four fields. */
void rules_sort(struct rules *rules);
/* Whether @rules, which are sorted, have one that is @like in every way. */
bool rules_have(const struct rules *rules, const struct rule *like);
/* Likewise for each of @wanted. */
bool rules_include(const struct rules *rules, const struct rules *wanted);

#endif /* LHPFCTL_NETLINK_RULE_H */
