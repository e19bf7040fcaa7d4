// SPDX-License-Identifier: GPL-2.0
/* What a bridge and br_netfilter need of a link that delays their packets. */
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <net/netfilter/nf_conntrack_core.h>
#include <net/netfilter/nf_conntrack_zones.h>

#include "bridge.h"

static int lhpf_upper_accepts(struct net_device *upper, struct netdev_nested_priv *frame)
{
	return ether_addr_equal_unaligned(upper->dev_addr, frame->data) ||
	       netif_is_bridge_master(upper) || netif_is_ovs_master(upper);
}

/*
 * A promiscuous bridge passes up a copy of all that it forwards. Such a copy
 * costs its sender nothing, unless a device on top of the bridge wants it.
 */
bool lhpf_is_promiscuous_copy(struct sk_buff *skb)
{
	struct netdev_nested_priv frame = {};

	if (likely(skb->pkt_type != PACKET_OTHERHOST) || !netif_is_bridge_master(skb->dev))
		return false;
	frame.data = eth_hdr(skb)->h_dest;
	return !netdev_walk_all_upper_dev_rcu(skb->dev, lhpf_upper_accepts, &frame);
}

#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER) && IS_ENABLED(CONFIG_NF_CONNTRACK)
/*
 * br_netfilter tracks a packet before the bridge passes it up, and the entry is
 * confirmed only on the way out. So each of a new flow's packets that wait
 * together has an entry of its own, and NAT would give each another port. Once
 * the first is confirmed, the others take that one, as they would have without
 * the wait.
 */
static void lhpf_use_confirmed_conntrack(struct sk_buff *skb)
{
	const struct nf_conntrack_tuple *ours, *theirs;
	typeof(nf_conntrack_find_get) *find_get;
	struct nf_conntrack_tuple_hash *found;
	enum ip_conntrack_info info;
	struct nf_conn *ct, *first;

	ct = nf_ct_get(skb, &info);
	if (likely(!ct || nf_ct_is_confirmed(ct) || nf_ct_is_template(ct)))
		return;

	/* Linking against conntrack would load it for every user of the qdisc. */
	find_get = symbol_get(nf_conntrack_find_get);
	if (!find_get)
		return;
	found = find_get(nf_ct_net(ct), nf_ct_zone(ct), nf_ct_tuple(ct, IP_CT_DIR_ORIGINAL));
	symbol_put(nf_conntrack_find_get);
	if (!found)
		return;

	/* DNAT has been done, and a balancer may have sent the two apart. */
	first = nf_ct_tuplehash_to_ctrack(found);
	ours = nf_ct_tuple(ct, IP_CT_DIR_REPLY);
	theirs = nf_ct_tuple(first, IP_CT_DIR_REPLY);
	if (NF_CT_DIRECTION(found) == IP_CT_DIR_ORIGINAL && __nf_ct_tuple_src_equal(ours, theirs)) {
		nf_ct_set(skb, first, info);
		nf_conntrack_put(&ct->ct_general);
	} else {
		nf_conntrack_put(&first->ct_general);
	}
}
#else
static void lhpf_use_confirmed_conntrack(struct sk_buff *skb)
{
}
#endif

/* Call just before a packet that has waited goes on. False if memory ran out. */
bool lhpf_update_bridge_state(struct sk_buff *skb)
{
#if IS_ENABLED(CONFIG_BRIDGE_NETFILTER)
	if (likely(!skb_ext_exist(skb, SKB_EXT_BRIDGE_NF)))
		return true;
	/*
	 * Segments share the extension in which br_netfilter notes what it has
	 * done to one packet. Adding it again makes a copy if it is shared.
	 */
	if (!skb_ext_add(skb, SKB_EXT_BRIDGE_NF))
		return false;
#endif
	lhpf_use_confirmed_conntrack(skb);
	return true;
}
