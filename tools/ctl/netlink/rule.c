// SPDX-License-Identifier: GPL-2.0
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

	return ORDER(a->parent, b->parent) ?: ORDER(a->chain, b->chain) ?:
	       ORDER(a->pref, b->pref) ?: ORDER(a->handle, b->handle);
}

void rules_sort(struct rules *rules)
{
	if (rules->count)
		qsort(rules->at, rules->count, sizeof(*rules->at), by_position);
}

static bool same_effect(const struct rule *a, const struct rule *b)
{
	return a->match == b->match && !address_order(&a->address, &b->address) &&
	       a->vlan == b->vlan && a->value == b->value && a->classid == b->classid &&
	       a->outcome == b->outcome && a->target == b->target &&
	       a->cookie_size == b->cookie_size && !memcmp(a->cookie, b->cookie, a->cookie_size);
}

bool rules_have(const struct rules *rules, const struct rule *like)
{
	const struct rule *rule = NULL;

	if (rules->count)
		rule = bsearch(like, rules->at, rules->count, sizeof(*like), by_position);
	return rule && same_effect(rule, like);
}

bool rules_include(const struct rules *rules, const struct rules *wanted)
{
	for_each_rule(rule, wanted)
		if (!rules_have(rules, rule))
			return false;
	return true;
}
