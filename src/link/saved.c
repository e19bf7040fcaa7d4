// SPDX-License-Identifier: GPL-2.0
/*
 * What the link changes in a packet, and how it puts that back.
 *
 * Inside the link a packet starts at its link header, has its class in tc_index
 * and its member in skb_iif, and shows at most one VLAN tag. What that overwrites
 * is saved at the end of the qdisc's private cb, which is the only part of cb that
 * both tc and segmentation leave alone.
 */
#include <linux/if_arp.h>
#include <linux/if_vlan.h>
#include <net/dst.h>

#include "lhpf/direct.h"
#include "saved.h"

static_assert(LHPF_SAVED_OFFSET >= LHPF_QDISC_CB_LEN);

/*
 * Behind a tag in the frame, the network header may point at the tag or past
 * it. Flower expects the one, and ECN marking the other. With the tag out of
 * sight, both find the IP header.
 */
static noinline bool lhpf_skip_tags(struct sk_buff *skb, struct lhpf_saved *saved)
{
	unsigned int network = skb_network_offset(skb);
	__be16 protocol;
	int depth;

	if (network > U8_MAX || skb_headlen(skb) < ETH_HLEN ||
	    skb_eth_hdr(skb)->h_proto != skb->protocol)
		return false;
	protocol = vlan_get_protocol_and_depth(skb, skb->protocol, &depth);
	if (!protocol)
		return false;

	saved->network = network;
	skb->protocol = protocol;
	skb_set_network_header(skb, depth);
	return true;
}

void lhpf_save_state(struct sk_buff *skb, struct net_device *link, u16 class, bool entry, u8 hops)
{
	struct lhpf_saved saved = {
		.iif = skb->skb_iif,
		.tc_index = skb->tc_index,
		.hops = hops,
		.entry = entry,
		.magic = LHPF_SAVED_MAGIC,
	};

	if (entry) {
		saved.network = dev_is_mac_header_xmit(skb->dev) ? skb->mac_len : 0;
		skb_push_rcsum(skb, saved.network);
		/* The qdisc's filters must take it for a packet that is being sent. */
		skb->tc_at_ingress = 0;
	}
	if (unlikely(!skb_mac_header_was_set(skb)))
		skb_reset_mac_header(skb);
	if (unlikely(eth_type_vlan(skb->protocol)))
		saved.untagged = lhpf_skip_tags(skb, &saved);

	/* Its route may be held only by the caller's RCU section. */
	skb_dst_force(skb);
	memset(skb->cb, 0, sizeof(skb->cb));
	*lhpf_saved(skb) = saved;
	skb->skb_iif = skb->dev->ifindex;
	skb->tc_index = class;
	skb->dev = link;
}

/* Returns false if a filter on the link has cut the packet short. */
bool lhpf_restore_state(struct sk_buff *skb, struct net_device *member)
{
	struct lhpf_saved saved = *lhpf_saved(skb);

	if (unlikely(!pskb_may_pull(skb, saved.network)))
		return false;
	if (unlikely(saved.untagged)) {
		if (!pskb_may_pull(skb, ETH_HLEN))
			return false;
		skb->protocol = skb_eth_hdr(skb)->h_proto;
		skb_set_network_header(skb, saved.network);
	}
	if (saved.entry)
		skb_pull_rcsum(skb, saved.network);

	*lhpf_saved(skb) = (struct lhpf_saved){};
	skb->skb_iif = saved.iif;
	skb->tc_index = saved.tc_index;
	skb->dev = member;
	return true;
}
