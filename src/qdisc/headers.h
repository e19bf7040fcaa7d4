/* SPDX-License-Identifier: GPL-2.0 */
/* Reading a packet's addresses and its mark. */
#ifndef LHPF_QDISC_HEADERS_H
#define LHPF_QDISC_HEADERS_H

#include <linux/ip.h>

#include "types.h"

__be16 lhpf_unwrap(const struct sk_buff *skb, int *offset);
u32 lhpf_address_key(const struct sk_buff *skb, bool dst);
u8 lhpf_dscp(const struct sk_buff *skb);
void lhpf_undo_nat(const struct sk_buff *skb, bool dst, struct lhpf_address *address);
void lhpf_ip_address(const struct sk_buff *skb, bool dst, bool nat, struct lhpf_address *address);
bool lhpf_put_address(struct sk_buff *skb, bool dst, const struct lhpf_address *address);
void lhpf_mac_address(const struct sk_buff *skb, bool dst, struct lhpf_address *address);

/* The usual packet's IPv4 header, with four bytes after it, to read in place; or NULL. */
static inline const struct iphdr *lhpf_linear_ipv4(const struct sk_buff *skb)
{
	const struct iphdr *ip = ip_hdr(skb);

	if (skb->protocol != htons(ETH_P_IP) ||
	    (const u8 *)(ip + 1) + sizeof(__be32) > skb_tail_pointer(skb))
		return NULL;
	return ip;
}

static inline bool lhpf_same_address(const struct lhpf_address *a, const struct lhpf_address *b)
{
	return !((a->words[0] ^ b->words[0]) | (a->words[1] ^ b->words[1]) |
		 (a->words[2] ^ b->words[2]) | (a->words[3] ^ b->words[3]) |
		 (a->len ^ b->len));
}

#endif /* LHPF_QDISC_HEADERS_H */
