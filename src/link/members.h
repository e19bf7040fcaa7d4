/* SPDX-License-Identifier: GPL-2.0 */
/* A link's members. */
#ifndef LHPF_LINK_MEMBERS_H
#define LHPF_LINK_MEMBERS_H

#include "types.h"

extern struct list_head lhpf_links;

struct lhpf_member *lhpf_member_of(const struct net_device *dev);
void lhpf_member_remove(struct lhpf_member *member);
void lhpf_members_remove_all(struct lhpf_link *link);
int lhpf_member_set(struct lhpf_link *link, struct net_device *dev, const struct lhpf_member *want,
		    struct netlink_ext_ack *extack);

#endif /* LHPF_LINK_MEMBERS_H */
