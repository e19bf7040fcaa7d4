/* SPDX-License-Identifier: GPL-2.0 */
/* The length that a packet is charged. */
#ifndef LHPF_QDISC_SIZES_H
#define LHPF_QDISC_SIZES_H

#include "types.h"

u32 lhpf_stab_len(const struct qdisc_size_table *stab, u32 len);
u32 lhpf_gso_headers(const struct sk_buff *skb);
u32 lhpf_gso_len(const struct qdisc_size_table *stab, const struct sk_buff *skb, u32 headers);

static inline u32 lhpf_frame_len(const struct qdisc_size_table *stab, u32 len)
{
	return stab ? lhpf_stab_len(stab, len) : len;
}

#endif /* LHPF_QDISC_SIZES_H */
