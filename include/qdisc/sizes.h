/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A size table (stab), applied to each segment of a GSO packet. The core looks
 * up only the whole packet, and does not export the lookup.
 */
#ifndef LHPF_SIZES_H
#define LHPF_SIZES_H

#include <linux/tcp.h>
#include <linux/udp.h>

#include "types.h"

/* What a frame of @len bytes counts for. Lengths beyond the table wrap round. */
static u32 lhpf_stab_len(const struct qdisc_size_table *stab, u32 len)
{
	const struct tc_sizespec *spec = &stab->szopts;
	s64 size = (s64)len + spec->overhead;
	u32 cell;

	if (spec->tsize) {
		cell = clamp_t(s64, size + spec->cell_align, 0, S32_MAX) >> spec->cell_log;
		size = (s64)(cell / spec->tsize) * stab->data[spec->tsize - 1] +
		       stab->data[cell % spec->tsize];
		size = min_t(s64, size, S32_MAX) << spec->size_log;
	}
	return clamp_t(s64, size, 1, S32_MAX);
}

/* Likewise for all the frames that an unsplit GSO packet will become. */
static u32 lhpf_stab_gso_len(const struct qdisc_size_table *stab,
			     const struct sk_buff *skb)
{
	const struct skb_shared_info *info = skb_shinfo(skb);
	const struct tcphdr *tcp;
	struct tcphdr buffer;
	u32 headers, full;

	if (!skb_transport_header_was_set(skb))
		return qdisc_pkt_len(skb);

	headers = skb->encapsulation ? skb_inner_transport_offset(skb) :
				       skb_transport_offset(skb);
	if (skb_is_gso_tcp(skb)) {
		tcp = skb_header_pointer(skb, headers, sizeof(buffer), &buffer);
		headers += tcp ? __tcp_hdrlen(tcp) : 0;
	} else {
		headers += sizeof(struct udphdr);
	}
	if (headers >= skb->len)
		return qdisc_pkt_len(skb);

	full = (skb->len - headers - 1) / info->gso_size;
	return min_t(u64, (u64)full * lhpf_stab_len(stab, headers + info->gso_size) +
			  lhpf_stab_len(stab, skb->len - full * info->gso_size), S32_MAX);
}

#endif /* LHPF_SIZES_H */
