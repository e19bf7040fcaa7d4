// SPDX-License-Identifier: GPL-2.0
/* The addresses and the mark that the qdisc reads from a packet. */
#include <linux/if_pppox.h>
#include <linux/if_vlan.h>
#include <linux/ipv6.h>
#include <linux/netfilter.h>
#include <linux/ppp_defs.h>
#include <net/netfilter/nf_conntrack_tuple.h>

#include "headers.h"

/* The protocol behind VLAN tags and a PPPoE session's header. @offset is the network's. */
noinline __be16 lhpf_unwrap(const struct sk_buff *skb, int *offset)
{
	__be16 protocol = skb->protocol, buffer;
	const __be16 *ppp;

	/* With tags in the frame, the network header may be on either side. */
	if (eth_type_vlan(protocol))
		protocol = __vlan_get_protocol(skb, protocol, offset);
	if (protocol != htons(ETH_P_PPP_SES) || *offset < 0)
		return protocol;

	*offset += PPPOE_SES_HLEN;
	ppp = skb_header_pointer(skb, *offset - sizeof(buffer), sizeof(buffer), &buffer);
	if (ppp && *ppp == htons(PPP_IP))
		return htons(ETH_P_IP);
	return ppp && *ppp == htons(PPP_IPV6) ? htons(ETH_P_IPV6) : 0;
}

/* Finds the source or destination address. Returns its length; 0 if not IP. */
static __always_inline int lhpf_find_address(const struct sk_buff *skb, bool dst, int *offset)
{
	__be16 protocol = skb->protocol;
	int inner;

	*offset = skb_network_offset(skb);
	if (unlikely(protocol != htons(ETH_P_IP) && protocol != htons(ETH_P_IPV6))) {
		inner = *offset;
		protocol = lhpf_unwrap(skb, &inner);
		*offset = inner;
	}
	if (unlikely(*offset < 0))
		return 0;

	if (protocol == htons(ETH_P_IP)) {
		*offset += dst ? offsetof(struct iphdr, daddr) :
				 offsetof(struct iphdr, saddr);
		return sizeof(struct in_addr);
	}
	*offset += dst ? offsetof(struct ipv6hdr, daddr) :
			 offsetof(struct ipv6hdr, saddr);
	return protocol == htons(ETH_P_IPV6) ? sizeof(struct in6_addr) : 0;
}

/* The low 32 bits of the source or destination address; 0 if it is not IP. */
u32 lhpf_address_key(const struct sk_buff *skb, bool dst)
{
	const __be32 *low;
	int offset, len;
	__be32 buffer;

	len = lhpf_find_address(skb, dst, &offset);
	if (!len)
		return 0;
	low = skb_header_pointer(skb, offset + len - sizeof(buffer), sizeof(buffer),
				 &buffer);
	return low ? ntohl(*low) : 0;
}

/* The packet's differentiated services code point; 0 if it is not IP. */
u8 lhpf_dscp(const struct sk_buff *skb)
{
	int offset, len = lhpf_find_address(skb, false, &offset);
	bool ipv4 = len == sizeof(struct in_addr);
	const __be16 *start;
	__be16 buffer;

	if (!len)
		return 0;
	offset -= ipv4 ? offsetof(struct iphdr, saddr) : offsetof(struct ipv6hdr, saddr);
	start = skb_header_pointer(skb, offset, sizeof(buffer), &buffer);
	return start ? ntohs(*start) >> (ipv4 ? 2 : 6) & 0x3f : 0;
}

static __always_inline void lhpf_read_address(const struct sk_buff *skb, int offset, u32 len,
					      struct lhpf_address *address)
{
	const void *bytes = skb_header_pointer(skb, offset, len, address->bytes);

	if (unlikely(!bytes))
		return;
	if (bytes != address->bytes)
		memcpy(address->bytes, bytes, len);
	address->len = len;
}

/*
 * Changes @address to the one on the inner side of NAT. A packet that has been
 * through conntrack has its true destination, and its tuple has the source from
 * before. For one that has not, it is the other way round, and the kernel gives
 * the reply's tuple; it looks up plain IPv4 only.
 */
void lhpf_undo_nat(const struct sk_buff *skb, bool dst, struct lhpf_address *address)
{
	bool ipv4 = address->len == sizeof(struct in_addr);
	struct nf_conntrack_tuple tuple;

	if (skb_nfct(skb) ? dst : !dst || skb->protocol != htons(ETH_P_IP))
		return;
	if (nf_ct_get_tuple_skb(&tuple, skb) &&
	    tuple.src.l3num == (ipv4 ? NFPROTO_IPV4 : NFPROTO_IPV6))
		memcpy(address->bytes, &tuple.src.u3, ipv4 ? 4 : sizeof(tuple.src.u3));
}

/* Fills in @address, which is zeroed, if the packet has an IP address. */
void lhpf_ip_address(const struct sk_buff *skb, bool dst, bool nat, struct lhpf_address *address)
{
	int offset, len = lhpf_find_address(skb, dst, &offset);

	/* Constant lengths make the copies single moves. */
	if (len == sizeof(struct in_addr))
		lhpf_read_address(skb, offset, sizeof(struct in_addr), address);
	else if (len)
		lhpf_read_address(skb, offset, sizeof(struct in6_addr), address);
	if (nat && address->len)
		lhpf_undo_nat(skb, dst, address);
}

/* Overwrites the source or destination, but no checksum. False if that cannot be done. */
bool lhpf_put_address(struct sk_buff *skb, bool dst, const struct lhpf_address *address)
{
	int offset, len = lhpf_find_address(skb, dst, &offset);

	if (len != address->len || skb_ensure_writable(skb, offset + len))
		return false;
	memcpy(skb->data + offset, address->bytes, len);
	return true;
}

/* Like lhpf_ip_address(), for Ethernet. An ifb is handed packets with no link header too. */
void lhpf_mac_address(const struct sk_buff *skb, bool dst, struct lhpf_address *address)
{
	if (skb_network_offset(skb) >= ETH_HLEN)
		lhpf_read_address(skb, dst ? offsetof(struct ethhdr, h_dest) :
				  offsetof(struct ethhdr, h_source),
				  ETH_ALEN, address);
}
