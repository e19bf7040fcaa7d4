// SPDX-License-Identifier: GPL-2.0
#include <linux/pkt_sched.h>
#include <stdlib.h>
#include <string.h>

#include "netlink/rule.h"

#define ORDER(a, b)	(((a) > (b)) - ((a) < (b)))

void rules_add(struct rules *rules, struct rule rule)
{
	rules->at = make_room(rules->at, rules->count, sizeof(rule));
	rules->at[rules->count++] = rule;
}

void rules_free(struct rules *rules)
{
	free(rules->at);
	*rules = (struct rules){};
}

static int by_position(const void *left, const void *right)
{
	const struct rule *a = left, *b = right;

	return ORDER(a->ifindex, b->ifindex) ?: ORDER(a->place, b->place) ?:
	       ORDER(a->chain, b->chain) ?: ORDER(a->pref, b->pref) ?:
	       ORDER(a->handle, b->handle);
}

void rules_sort(struct rules *rules)
{
	if (rules->count)
		qsort(rules->at, rules->count, sizeof(*rules->at), by_position);
}

struct rule *rules_find(const struct rules *rules, const struct rule *like)
{
	if (!rules->count)
		return NULL;
	return bsearch(like, rules->at, rules->count, sizeof(*like), by_position);
}

struct rules rules_on(const struct rules *rules, int ifindex)
{
	struct rules view = {};

	for_each_rule(rule, rules)
		if (rule->ifindex == ifindex && !view.count++)
			view.at = rule;
	return view;
}

bool same_pref(const struct rule *a, const struct rule *b)
{
	return a->ifindex == b->ifindex && a->place == b->place &&
	       a->chain == b->chain && a->pref == b->pref;
}

bool same_match(const struct rule *a, const struct rule *b)
{
	return a->match == b->match && a->indev == b->indev &&
	       !address_order(&a->address, &b->address) &&
	       a->in_vlan == b->in_vlan && a->mask == b->mask &&
	       a->value == b->value;
}

bool same_effect(const struct rule *a, const struct rule *b)
{
	return same_match(a, b) && a->classid == b->classid &&
	       a->sets_priority == b->sets_priority &&
	       a->priority == b->priority && a->outcome == b->outcome &&
	       a->target == b->target;
}

bool same_cookie(const struct rule *a, const struct rule *b)
{
	return a->cookie_size == b->cookie_size &&
	       !memcmp(a->cookie, b->cookie, a->cookie_size);
}

uint32_t place_parent(enum place place)
{
	if (place == AT_FABRIC || place == AT_ROOT)
		return place == AT_ROOT ? ROOT_HANDLE : FABRIC_HANDLE;
	return TC_H_MAKE(TC_H_CLSACT, place == AT_EGRESS ? TC_H_MIN_EGRESS :
							   TC_H_MIN_INGRESS);
}
