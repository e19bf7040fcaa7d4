/* SPDX-License-Identifier: GPL-2.0 */
/* What a bridge needs of a link. */
#ifndef LHPF_LINK_BRIDGE_H
#define LHPF_LINK_BRIDGE_H

#include <linux/skbuff.h>

bool lhpf_is_promiscuous_copy(struct sk_buff *skb);
bool lhpf_update_bridge_state(struct sk_buff *skb);

#endif /* LHPF_LINK_BRIDGE_H */
