/* SPDX-License-Identifier: GPL-2.0 */
/* A qdisc's size table, as in tc-stab(8). */
#ifndef LHPFCTL_NETLINK_STAB_H
#define LHPFCTL_NETLINK_STAB_H

#include <linux/pkt_sched.h>

#include "netlink/kernel.h"

#define STAB_MAX_SLOTS	4096

/* Works out the rest of @stab from overhead, mpu, linklayer, mtu and tsize. */
void stab_complete(struct tc_sizespec *stab);
bool stab_is_set(const struct tc_sizespec *stab);
bool same_stab(const struct tc_sizespec *a, const struct tc_sizespec *b);

/* The kernel dumps no table, so this makes it anew, as tc would. */
void stab_put(struct nl_msg *request, const struct tc_sizespec *stab);
/* Empty, or with a space before each word. */
struct text stab_words(const struct tc_sizespec *stab);

#endif /* LHPFCTL_NETLINK_STAB_H */
