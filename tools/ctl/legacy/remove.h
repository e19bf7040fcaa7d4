/* SPDX-License-Identifier: GPL-2.0 */
/* Takes away the old hooks and their ifb, and puts a link in its place. */
#ifndef LHPFCTL_LEGACY_REMOVE_H
#define LHPFCTL_LEGACY_REMOVE_H

#include "wiring/steps.h"

/* Removes the hooks of deleted ifbs. Returns how many ifbs that was, or -1. */
int legacy_free_orphans(struct actor *actor, const struct survey *survey);
/* Removes @ifb and its hooks, and puts back what they displaced. */
int legacy_remove(struct actor *actor, const struct survey *survey, const struct site *ifb);
/*
 * Replaces the ifb with a link of its name, qdisc and rules, which is down and
 * has no members yet, and makes @now say so. A failure leaves the ifb.
 */
int legacy_convert(struct actor *actor, const struct survey *survey, struct layout *now);

#endif /* LHPFCTL_LEGACY_REMOVE_H */
