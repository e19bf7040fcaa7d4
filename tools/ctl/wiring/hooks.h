/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Plans a device's hooks: each in the cheapest place where nobody else's filter
 * or program can take a packet past it, and where it takes none past theirs.
 * A hook that had to go to a dearer place stays there.
 */
#ifndef LHPFCTL_WIRING_HOOKS_H
#define LHPFCTL_WIRING_HOOKS_H

#include "wiring/plan.h"

/* False, with a trouble noted, if another switch or limit has hooked @site. */
bool hook_is_free(struct plan *plan, const struct site *site);

/*
 * Redirects all that @site sends. Returns a rule that says where, for more to
 * be added beside it; its ifindex is 0, and a trouble noted, if nowhere.
 */
struct rule hook_exit(struct plan *plan, const struct site *site);
/* Whether a stranger's filter may overwrite a tag before that hook sees it. */
bool exit_spoils_tags(const struct site *site);
/* Likewise for tc_index. @place is the hook's. */
bool exit_spoils_stamps(const struct site *site, enum place place);

/* Redirects all that @site receives, with @tag unless that is 0. */
void hook_entry(struct plan *plan, const struct site *site, uint32_t tag);
/* Likewise for multicast alone, and only if it is easily done. */
void hook_multicast(struct plan *plan, const struct site *site, uint32_t tag);
/* Tags all that @site receives. */
void tag_entry(struct plan *plan, const struct site *site, uint32_t tag);
/* Sets the tc_index of all that @site receives. False if others are in the way. */
bool stamp_entry(struct plan *plan, const struct site *site, uint16_t stamp);

/*
 * Follows a device's hooks. It signs them, and adds the device's record to the
 * fabric, which sends what they redirect on to @chain.
 */
void enrol(struct plan *plan, const struct site *site, int port, int chain);

#endif /* LHPFCTL_WIRING_HOOKS_H */
