/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Limits and switches that lhpfctl 0.1 and 0.2 made.
 *
 * Their fabric is an ifb, to which tc filters and nftables tables on the devices
 * redirect packets. This folder reads such a thing as if it were a link of type
 * lhpf, so that the rest of lhpfctl can show it and change its rates. It also
 * removes one, and puts a real link in its place.
 */
#ifndef LHPFCTL_LEGACY_LEGACY_H
#define LHPFCTL_LEGACY_LEGACY_H

#include "wiring/plan.h"
#include "wiring/steps.h"

/* Gives each such ifb a label and hooks. If there is one, visits every site. */
int legacy_survey(struct survey *survey);
/* Replaces the rules with those that a link would have for the same hosts. */
void legacy_restate_rules(struct layout *layout);

bool legacy_is_hook(const struct rule *rule);
/* Not 0 if the nftables table of that name is a hook. */
uint32_t legacy_table_owner(const char *table);
/* Whether @site has a hook whose ifb was deleted, and which drops its traffic. */
bool legacy_is_orphan(const struct survey *survey, const struct site *site);

/*
 * Under their own module, which has no link type, hooks and hosts cannot
 * change. Keeps those of @plan->now, and fails if the plan needs others.
 */
int legacy_freeze(struct plan *plan);

/* Removes the hooks of deleted ifbs. Returns how many ifbs that was, or -1. */
int legacy_free_orphans(struct actor *actor, const struct survey *survey);
/* Removes @ifb and its hooks, and puts back what they displaced. */
int legacy_remove(struct actor *actor, const struct survey *survey, const struct site *ifb);
/*
 * Replaces the ifb with a link of its name, qdisc and rules, which is down and
 * has no members yet, and makes @now say so. A failure leaves the ifb.
 */
int legacy_convert(struct actor *actor, const struct survey *survey, struct layout *now);

#endif /* LHPFCTL_LEGACY_LEGACY_H */
