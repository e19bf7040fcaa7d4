/* SPDX-License-Identifier: GPL-2.0 */
/* Keyed hashes of flows and of addresses. */
#ifndef LHPF_QDISC_HASH_H
#define LHPF_QDISC_HASH_H

#include <linux/hash.h>

#include "types.h"

u32 lhpf_flow_hash(const u32 *key, const struct sk_buff *skb);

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

#endif /* LHPF_QDISC_HASH_H */
