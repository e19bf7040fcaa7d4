/* SPDX-License-Identifier: GPL-2.0 */
/* The state that a packet carries through the link. */
#ifndef LHPF_LINK_SAVED_H
#define LHPF_LINK_SAVED_H

#include <net/sch_generic.h>

/* The most links at which a packet can wait on its way down a stack of devices. */
#define LHPF_MAX_HOPS		7
#define LHPF_TICKET_SEAL	5

/**
 * struct lhpf_ticket - a packet's way back
 * @iif: its skb_iif
 * @tc_index: likewise
 * @network: its network offset, if @entry or @untagged
 * @hops: links at which it, or the packet that it wraps, has waited on its way down
 * @entry: it was being received, not sent
 * @untagged: the tags in its frame were skipped
 * @seal: LHPF_TICKET_SEAL; anyone can send a packet to the link
 */
struct lhpf_ticket {
	int iif;
	u16 tc_index;
	u8 network;
	u8 hops : 3;
	u8 entry : 1;
	u8 untagged : 1;
	u8 seal : 3;
};

#define LHPF_TICKET_OFFSET	(QDISC_CB_PRIV_LEN - sizeof(struct lhpf_ticket))

void lhpf_check_in(struct sk_buff *skb, struct net_device *link, u16 class, bool entry, u8 hops);
bool lhpf_check_out(struct sk_buff *skb, struct net_device *member);

static inline struct lhpf_ticket *lhpf_ticket(const struct sk_buff *skb)
{
	return (struct lhpf_ticket *)&qdisc_skb_cb(skb)->data[LHPF_TICKET_OFFSET];
}

#endif /* LHPF_LINK_SAVED_H */
