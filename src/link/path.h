/* SPDX-License-Identifier: GPL-2.0 */
/* A packet's way through the link. */
#ifndef LHPF_LINK_PATH_H
#define LHPF_LINK_PATH_H

#include "types.h"

unsigned int lhpf_link_take(struct lhpf_link *link, struct sk_buff *skb, u16 class, bool entry);
bool lhpf_skipping_xdp(void);
int lhpf_link_poll(struct napi_struct *napi, int budget);
netdev_tx_t lhpf_link_xmit(struct sk_buff *skb, struct net_device *dev);

#endif /* LHPF_LINK_PATH_H */
