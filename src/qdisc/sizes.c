// SPDX-License-Identifier: GPL-2.0
/*
 * What a GSO packet counts for: all the frames that it will become. The core
 * applies a size table (stab) only to the whole packet, and does not export the
 * lookup.
 */
#include <linux/tcp.h>
#include <linux/udp.h>

#include "sizes.h"

/* What a frame of @len bytes counts for. Lengths beyond the table wrap round. */
u32 lhpf_stab_len(const struct qdisc_size_table *stab, u32 len)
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

/* Of a received packet, only GRO has found the transport header yet. 0 if there is none. */
static noinline int lhpf_find_transport(const struct sk_buff *skb)
{
	struct flow_keys_basic keys;

	if (!skb_flow_dissect_flow_keys_basic(NULL, skb, &keys, NULL, 0, 0, 0, 0))
		return 0;
	return keys.control.thoff;
}

/*
 * The bytes that each segment of a GSO packet begins with, or 0 if unknown. In
 * a tunnel, the checksum starts at the inner transport header.
 */
u32 lhpf_gso_headers(const struct sk_buff *skb)
{
	const struct tcphdr *tcp;
	struct tcphdr buffer;
	int headers;

	if (skb->ip_summed == CHECKSUM_PARTIAL)
		headers = skb_checksum_start_offset(skb);
	else if (skb->encapsulation)
		headers = skb_inner_transport_offset(skb);
	else
		headers = lhpf_find_transport(skb);
	if (headers <= 0)
		return 0;

	if (skb_is_gso_tcp(skb)) {
		tcp = skb_header_pointer(skb, headers, sizeof(buffer), &buffer);
		headers += tcp ? __tcp_hdrlen(tcp) : 0;
	} else {
		headers += sizeof(struct udphdr);
	}
	return headers < skb->len ? headers : 0;
}

/* The length of a GSO packet whose segments have so many bytes of @headers. */
u32 lhpf_gso_len(const struct qdisc_size_table *stab, const struct sk_buff *skb, u32 headers)
{
	u32 mss = skb_shinfo(skb)->gso_size, full = (skb->len - headers - 1) / mss;

	return min_t(u64, (u64)full * lhpf_frame_len(stab, headers + mss) +
		     lhpf_frame_len(stab, skb->len - full * mss), S32_MAX);
}
