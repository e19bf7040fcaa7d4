// SPDX-License-Identifier: GPL-2.0
/*
 * A flow's identity: a keyed hash of its addresses, protocol and ports.
 *
 * skb->hash will not do, nor will IPv6's flow label. A TCP socket draws new ones
 * at each retransmission timeout, so its retransmissions would fill a new queue
 * while the stale copies still wait in the old. The packet's own hash is not touched.
 */
#include <linux/if_arp.h>

#include "hash.h"

/* Without IP, flows are told apart by their Ethernet addresses, and by ARP's sender. */
static u32 lhpf_frame_hash(const u32 *key, const struct sk_buff *skb, __be16 protocol, int network)
{
	u32 addresses[4] = {};
	__be32 sender = 0;

	/* A frame that is too short keeps the zeroes. */
	if (network >= ETH_HLEN)
		skb_copy_bits(skb, 0, addresses, 2 * ETH_ALEN);
	if (network >= 0 && protocol == htons(ETH_P_ARP))
		skb_copy_bits(skb, network + sizeof(struct arphdr) + ETH_ALEN, &sender,
			      sizeof(sender));
	return lhpf_tuple_hash(key, addresses, ARRAY_SIZE(addresses), ntohs(protocol), sender);
}

/*
 * The general way. For plain TCP and UDP it agrees with the quick ones. The dissector
 * starts past any tags, or it might take the IP header for one, and hash its length.
 */
static noinline u32 lhpf_dissected_hash(const u32 *key, const struct sk_buff *skb)
{
	int network = skb_network_offset(skb);
	__be16 type = lhpf_unwrap(skb, &network);
	struct flow_keys keys = {};
	u32 protocol;

	if (network >= 0)
		__skb_flow_dissect(NULL, skb, &flow_keys_dissector, &keys, skb->data, type, network,
				   skb_headlen(skb), 0);
	protocol = keys.basic.ip_proto + (__force u32)keys.keyid.keyid;
	switch (keys.control.addr_type) {
	case FLOW_DISSECTOR_KEY_IPV4_ADDRS:
		return lhpf_tuple_hash(key, &keys.addrs.v4addrs, 2, protocol, keys.ports.ports);
	case FLOW_DISSECTOR_KEY_IPV6_ADDRS:
		return lhpf_tuple_hash(key, &keys.addrs.v6addrs, 8, protocol, keys.ports.ports);
	default:
		return lhpf_frame_hash(key, skb, type, network);
	}
}

/* All but plain IPv4. It reads plain IPv6 itself, which is cheaper than the flow dissector. */
u32 lhpf_other_hash(const u32 *key, const struct sk_buff *skb)
{
	const struct ipv6hdr *ip6 = ipv6_hdr(skb);
	const __be32 *ports = (const __be32 *)(ip6 + 1);

	if (skb->protocol == htons(ETH_P_IPV6) &&
	    (const u8 *)(ports + 1) <= skb_tail_pointer(skb) && lhpf_is_tcp_or_udp(ip6->nexthdr))
		return lhpf_tuple_hash(key, &ip6->addrs, 8, ip6->nexthdr, *ports);
	return lhpf_dissected_hash(key, skb);
}
