/* SPDX-License-Identifier: GPL-2.0 */
/* The state that a packet carries through the link. */
#ifndef LHPF_LINK_SAVED_H
#define LHPF_LINK_SAVED_H

#include <net/sch_generic.h>

/* The most links at which a packet can wait on its way down a stack of devices. */
#define LHPF_MAX_HOPS		7
#define LHPF_SAVED_MAGIC	5

/**
 * struct lhpf_saved - what is put back when a packet leaves the link
 * @iif: its skb_iif
 * @tc_index: likewise
 * @network: its network offset, if @entry or @untagged
 * @hops: links at which it, or the packet that it wraps, has waited on its way down
 * @entry: it was being received, not sent
 * @untagged: the tags in its frame were skipped
 * @magic: LHPF_SAVED_MAGIC; anyone can send a packet to the link
 */
struct lhpf_saved {
	int iif;
	u16 tc_index;
	u8 network;
	u8 hops : 3;
	u8 entry : 1;
	u8 untagged : 1;
	u8 magic : 3;
};

#define LHPF_SAVED_OFFSET	(QDISC_CB_PRIV_LEN - sizeof(struct lhpf_saved))

void lhpf_save_state(struct sk_buff *skb, struct net_device *link, u16 class, bool entry, u8 hops);
bool lhpf_restore_state(struct sk_buff *skb, struct net_device *member);

static inline struct lhpf_saved *lhpf_saved(const struct sk_buff *skb)
{
	return (struct lhpf_saved *)&qdisc_skb_cb(skb)->data[LHPF_SAVED_OFFSET];
}

#endif /* LHPF_LINK_SAVED_H */
