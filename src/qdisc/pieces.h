/* SPDX-License-Identifier: GPL-2.0 */
/* Cutting GSO packets into pieces. */
#ifndef LHPF_QDISC_PIECES_H
#define LHPF_QDISC_PIECES_H

#include "types.h"

u32 lhpf_piece_segments(const struct qdisc_size_table *stab, const struct sk_buff *skb, u32 headers,
			u32 piece);
struct sk_buff *lhpf_cut(struct sk_buff *skb, u32 segments);
void lhpf_pass_timestamp(struct sk_buff *skb, struct sk_buff *pieces);

/* Some cards' LRO does not say what it has merged, and IPsec numbers its segments later. */
static inline bool lhpf_must_stay_whole(const struct sk_buff *skb)
{
	return !skb_shinfo(skb)->gso_type || (skb_shinfo(skb)->gso_type & SKB_GSO_ESP);
}

#endif /* LHPF_QDISC_PIECES_H */
