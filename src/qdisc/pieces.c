// SPDX-License-Identifier: GPL-2.0
/*
 * Cutting a GSO packet into shorter GSO packets, or pieces. All that comes after
 * the qdisc, the receiver's ACKs too, then runs once a piece, not once a segment.
 *
 * The kernel's own segmentation does the cutting, with a multiple of the MSS.
 * What it takes for finished frames is then made fit to be segmented again.
 */
#include <net/ip.h>
#include <net/ip6_checksum.h>
#include <net/udp.h>

#include "pieces.h"
#include "sizes.h"

/* With these, the pieces share the packet's pages and leave checksums for later. */
#define LHPF_CUT_FEATURES	(NETIF_F_SG | NETIF_F_HW_CSUM)

/* The kinds whose segments are frames of their own, with nothing but these headers. */
#define LHPF_CUT_KINDS		(SKB_GSO_TCPV4 | SKB_GSO_TCPV6 | SKB_GSO_UDP_L4)
#define LHPF_UNCUT_KINDS	(SKB_GSO_UDP | SKB_GSO_SCTP | SKB_GSO_PARTIAL | \
				 SKB_GSO_FRAGLIST | SKB_GSO_TUNNEL_REMCSUM)

static bool lhpf_may_cut(const struct sk_buff *skb)
{
	u32 type = skb_shinfo(skb)->gso_type;
	__be16 protocol = vlan_get_protocol(skb);

	/* skb_segment() relies on a frag list's members ending where segments do. */
	if (!(type & LHPF_CUT_KINDS) || (type & LHPF_UNCUT_KINDS) || skb_has_frag_list(skb))
		return false;
	if (skb->ip_summed != CHECKSUM_PARTIAL || skb_shared(skb))
		return false;
	/* A tunnel's segmentation goes by the device's features, not by ours alone. */
	if (skb->encapsulation &&
	    (skb->dev->hw_enc_features & LHPF_CUT_FEATURES) != LHPF_CUT_FEATURES)
		return false;
	return protocol == htons(ETH_P_IP) || protocol == htons(ETH_P_IPV6);
}

/*
 * How many segments of @skb count for no more than @piece bytes, and fit IP's
 * field for the length. It is 1 if the packet can only be split in full.
 */
u32 lhpf_piece_segments(const struct qdisc_size_table *stab, const struct sk_buff *skb, u32 headers,
			u32 piece)
{
	u32 mss = skb_shinfo(skb)->gso_size, payload;
	u32 segments = piece / lhpf_frame_len(stab, headers + mss);

	if (segments < 2 || !headers || headers >= IP_MAX_MTU || !lhpf_may_cut(skb))
		return 1;
	payload = min(skb->len - 1, IP_MAX_MTU) - headers;
	return min(segments, payload / mss) ?: 1;
}

/* Segmentation has left one IPv4 id for each piece, or a fixed one for all. */
static void lhpf_space_ids(struct iphdr *ip, const struct iphdr *first, u32 segments)
{
	if (ip->version != 4)
		return;
	ip->id = htons(ntohs(first->id) + (ntohs(ip->id) - ntohs(first->id)) * segments);
	ip_send_check(ip);
}

/* A GSO packet's outer UDP checksum covers the pseudo-header alone. */
static void lhpf_reopen_tunnel(struct sk_buff *piece)
{
	u32 len = piece->len - skb_transport_offset(piece);
	const struct ipv6hdr *ip6 = ipv6_hdr(piece);
	const struct iphdr *ip = ip_hdr(piece);

	udp_hdr(piece)->check = ip->version == 4 ?
				~udp_v4_check(len, ip->saddr, ip->daddr, 0) :
				~udp_v6_check(len, &ip6->saddr, &ip6->daddr, 0);
}

/* Returns a list of packets of so many @segments each, or an error or NULL. */
struct sk_buff *lhpf_cut(struct sk_buff *skb, u32 segments)
{
	u32 mss = skb_shinfo(skb)->gso_size, type = skb_shinfo(skb)->gso_type;
	struct sk_buff *first, *piece;
	u32 headers;

	if (segments == 1)
		return skb_gso_segment(skb, netif_skb_features(skb) & ~NETIF_F_GSO_MASK);

	/* A sender's TCP keeps a clone, whose MSS must not change. */
	if (skb_unclone(skb, GFP_ATOMIC))
		return ERR_PTR(-ENOMEM);
	skb_shinfo(skb)->gso_size = segments * mss;
	first = skb_gso_segment(skb, LHPF_CUT_FEATURES);
	if (IS_ERR_OR_NULL(first))
		return first;

	headers = first->len - segments * mss;
	for (piece = first; piece; piece = piece->next) {
		lhpf_space_ids(ip_hdr(piece), ip_hdr(first), segments);
		if (piece->encapsulation)
			lhpf_space_ids(inner_ip_hdr(piece), inner_ip_hdr(first), segments);
		if (piece->len - headers <= mss)
			continue;
		skb_shinfo(piece)->gso_size = mss;
		skb_shinfo(piece)->gso_type = type;
		skb_shinfo(piece)->gso_segs = DIV_ROUND_UP(piece->len - headers, mss);
		if (type & SKB_GSO_UDP_TUNNEL_CSUM)
			lhpf_reopen_tunnel(piece);
	}
	return first;
}

/* Segmentation drops a card's receive timestamp. One that points into @skb cannot be kept. */
void lhpf_pass_timestamp(struct sk_buff *skb, struct sk_buff *pieces)
{
	if (likely(!skb_hwtstamps(skb)->hwtstamp) ||
	    (skb_shinfo(skb)->tx_flags & SKBTX_HW_TSTAMP_NETDEV))
		return;
	for (; pieces; pieces = pieces->next)
		*skb_hwtstamps(pieces) = *skb_hwtstamps(skb);
}
