/* SPDX-License-Identifier: GPL-2.0 */
/* Keyed hashes of flows and of addresses. */
#ifndef LHPF_QDISC_HASH_H
#define LHPF_QDISC_HASH_H

#include <linux/hash.h>
#include <net/ip.h>

#include "headers.h"

u32 lhpf_other_hash(const u32 *key, const struct sk_buff *skb);

/* NH, which is universal and takes one multiplication for two words. */
static inline u64 lhpf_nh(const u32 *key, const void *data, unsigned int words)
{
	const u32 *word = data;
	unsigned int i;
	u64 sum = 0;

	for (i = 0; i < words; i += 2)
		sum += (u64)(word[i] + key[i]) * (word[i + 1] + key[i + 1]);
	return sum;
}

/* @addresses are the source and the destination, of so many @words together. */
static inline u32 lhpf_tuple_hash(const u32 *key, const void *addresses, unsigned int words,
				  u32 protocol, __be32 ports)
{
	const u32 rest[] = { protocol, (__force u32)ports };
	u64 sum = lhpf_nh(key, rest, 2) + lhpf_nh(key + 2, addresses, words);

	/* NH is linear, and a host's ports often come in sequence. */
	return hash_64(sum ^ (sum >> 32), 32);
}

static inline bool lhpf_is_tcp_or_udp(u8 protocol)
{
	return protocol == IPPROTO_TCP || protocol == IPPROTO_UDP;
}

static __always_inline u32 lhpf_flow_hash(const u32 *key, const struct sk_buff *skb)
{
	const struct iphdr *ip = lhpf_linear_ipv4(skb);

	if (likely(ip && ip->ihl == 5 && lhpf_is_tcp_or_udp(ip->protocol) && !ip_is_fragment(ip)))
		return lhpf_tuple_hash(key, &ip->addrs, 2, ip->protocol, *(const __be32 *)(ip + 1));
	return lhpf_other_hash(key, skb);
}

#endif /* LHPF_QDISC_HASH_H */
