/* SPDX-License-Identifier: GPL-2.0 */
/* What the qdisc reads from a packet's headers. */
#ifndef LHPF_HEADERS_H
#define LHPF_HEADERS_H

#include <linux/if_vlan.h>
#include <linux/ip.h>
#include <linux/ipv6.h>
#include <linux/tcp.h>
#include <net/ip.h>

/* Returns the network protocol, or 0, and sets @offset to its header's. */
static __always_inline __be16 lhpf_network_header(const struct sk_buff *skb,
						  int *offset)
{
	__be16 protocol = skb->protocol;

	*offset = skb_network_offset(skb);
	/* With tags in the frame, the network header may be on either side. */
	if (unlikely(eth_type_vlan(protocol)))
		protocol = __vlan_get_protocol(skb, protocol, offset);
	return likely(*offset >= 0) ? protocol : 0;
}

/* The low 32 bits of the source or destination address; 0 if it is not IP. */
static __always_inline u32 lhpf_address_key(const struct sk_buff *skb, bool dst)
{
	const __be32 *address;
	__be16 protocol;
	__be32 buffer;
	int offset;

	protocol = lhpf_network_header(skb, &offset);
	if (protocol == htons(ETH_P_IP))
		offset += dst ? offsetof(struct iphdr, daddr) :
				offsetof(struct iphdr, saddr);
	else if (protocol == htons(ETH_P_IPV6))
		offset += dst ? offsetof(struct ipv6hdr, daddr.s6_addr32[3]) :
				offsetof(struct ipv6hdr, saddr.s6_addr32[3]);
	else
		return 0;

	address = skb_header_pointer(skb, offset, sizeof(buffer), &buffer);
	return address ? ntohl(*address) : 0;
}

/*
 * The length of a TCP segment that directly follows the IP header, at @offset;
 * not above 0 if there is none. skb->len would count Ethernet's padding too.
 */
static int lhpf_tcp_segment(const struct sk_buff *skb, int *offset)
{
	__be16 protocol = lhpf_network_header(skb, offset);
	const struct ipv6hdr *ip6;
	const struct iphdr *ip;
	union {
		struct ipv6hdr ip6;
		struct iphdr ip;
	} buffer;

	if (protocol == htons(ETH_P_IP)) {
		ip = skb_header_pointer(skb, *offset, sizeof(*ip), &buffer);
		if (!ip || ip->protocol != IPPROTO_TCP || ip->ihl < 5 ||
		    ip_is_fragment(ip))
			return 0;
		*offset += ip->ihl * 4;
		return ntohs(ip->tot_len) - ip->ihl * 4;
	}
	if (protocol == htons(ETH_P_IPV6)) {
		ip6 = skb_header_pointer(skb, *offset, sizeof(*ip6), &buffer);
		if (!ip6 || ip6->nexthdr != IPPROTO_TCP)
			return 0;
		*offset += sizeof(*ip6);
		return ntohs(ip6->payload_len);
	}
	return 0;
}

/* Whether it is a TCP ACK that takes no place in the byte stream. */
static bool lhpf_is_bare_ack(const struct sk_buff *skb)
{
	const struct tcphdr *tcp;
	struct tcphdr buffer;
	int offset, len;

	len = lhpf_tcp_segment(skb, &offset);
	if (len < (int)sizeof(buffer))
		return false;
	tcp = skb_header_pointer(skb, offset, sizeof(buffer), &buffer);
	return tcp && len == __tcp_hdrlen(tcp) && tcp->ack &&
	       !tcp->syn && !tcp->fin && !tcp->rst;
}

#endif /* LHPF_HEADERS_H */
