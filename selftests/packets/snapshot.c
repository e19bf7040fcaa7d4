// SPDX-License-Identifier: GPL-2.0
/*
 * A packet as a line of NAME=HEX words, and then its bytes.
 *
 * Each field that has a name here is wiped from a copy. Whatever is left of the
 * copy is written under its offset, so no kernel has a field that goes unseen.
 */
#include <linux/if_vlan.h>
#include <linux/jhash.h>
#include <net/dst.h>
#include <net/pkt_sched.h>

#include "witness.h"

struct text {
	char *at, *end;
};

static __printf(2, 3) void say(struct text *text, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	text->at += vscnprintf(text->at, text->end - text->at, format, args);
	va_end(args);
}

static noinline void say_number(struct text *text, const char *name, u64 value)
{
	say(text, " %s=%llx", name, value);
}

/* %ph stops at 64 bytes. */
static void say_bytes(struct text *text, const char *name, const void *bytes, int len)
{
	int at;

	say(text, " %s=", name);
	for (at = 0; at < len; at += 64)
		say(text, "%*phN", min(len - at, 64), bytes + at);
}

static void say_unnamed(struct text *text, const char *name, const u8 *rest, size_t size)
{
	size_t at;

	for (at = 0; at < size; at++)
		if (rest[at])
			say(text, " %s+%zu=%x", name, at, rest[at]);
}

/* These work on the caller's text, and its copy, rest. */
#define TAKE_AS(zero, ...) ({					\
	u64 value = (__force unsigned long)rest->__VA_ARGS__;	\
								\
	rest->__VA_ARGS__ = zero;				\
	value;							\
})
#define TAKE(field)	TAKE_AS(0, field)
#define FIELD(field)	say_number(text, __stringify(field), TAKE(field))
#define POINTER(field)	say_number(text, __stringify(field), TAKE_AS(NULL, field))
/* From skb->data, since a piece has a buffer of its own. */
#define OFFSET(field)	say_offset(text, __stringify(field), TAKE(field), skb_headroom(skb))

static void say_offset(struct text *text, const char *name, u16 offset, u16 data)
{
	say_number(text, name, offset == U16_MAX ? U32_MAX : (u16)(offset - data));
}

static void say_buffer(struct text *text, struct sk_buff *rest)
{
	POINTER(head);
	POINTER(data);
	FIELD(tail);
	FIELD(end);
	FIELD(len);
	FIELD(data_len);
	FIELD(hdr_len);
	FIELD(truesize);
	FIELD(cloned);
	FIELD(nohdr);
	FIELD(fclone);
	FIELD(head_frag);
	FIELD(pp_recycle);
	FIELD(alloc_cpu);
}

static void say_headers(struct text *text, struct sk_buff *rest, const struct sk_buff *skb)
{
	int link = skb_mac_header_was_set(skb) ? -skb_mac_offset(skb) : 0;
	int meta = skb_metadata_len(skb);

	say_bytes(text, "link_header", skb->data - link, link);
	say_bytes(text, "metadata", skb->data - link - meta, meta);
	FIELD(protocol);
	FIELD(vlan_proto);
	FIELD(vlan_tci);
	FIELD(mac_len);
	OFFSET(mac_header);
	OFFSET(network_header);
	OFFSET(transport_header);
	FIELD(encapsulation);
	FIELD(encap_hdr_csum);
	FIELD(inner_protocol);
	OFFSET(inner_mac_header);
	OFFSET(inner_network_header);
	OFFSET(inner_transport_header);

	FIELD(ip_summed);
	FIELD(csum_level);
	FIELD(csum_valid);
	FIELD(csum_complete_sw);
	if (skb->ip_summed == CHECKSUM_PARTIAL) {
		OFFSET(csum_start);
		FIELD(csum_offset);
	} else {
		FIELD(csum);
	}
}

static void say_owners(struct text *text, struct sk_buff *rest, const struct sk_buff *skb)
{
	POINTER(next);
	POINTER(prev);
	POINTER(dev);
	POINTER(sk);
	POINTER(destructor);
	FIELD(_nfct);
	FIELD(active_extensions);
	/* The pointer is stale unless some extension is active. */
	if (!skb->active_extensions)
		rest->extensions = NULL;
	POINTER(extensions);
	say_number(text, "dst", (unsigned long)skb_dst(skb));
	say_number(text, "dst_noref", TAKE(_skb_refdst) & SKB_DST_NOREF);
}

static void say_notes(struct text *text, struct sk_buff *rest)
{
	FIELD(tstamp);
#ifdef HAVE_TSTAMP_TYPE
	FIELD(tstamp_type);
#else
	say_number(text, "tstamp_type", TAKE(mono_delivery_time));
#endif
#ifdef HAVE_UNREADABLE
	FIELD(unreadable);
#endif
#ifdef CONFIG_TLS_DEVICE
	FIELD(decrypted);
#endif
	FIELD(queue_mapping);
	FIELD(napi_id);
	FIELD(skb_iif);
	FIELD(pkt_type);
	FIELD(hash);
	FIELD(l4_hash);
	FIELD(sw_hash);
	FIELD(mark);
	FIELD(priority);
	FIELD(tc_index);
	FIELD(ooo_okay);
	FIELD(slow_gro);
	FIELD(redirected);
	FIELD(from_ingress);
	FIELD(tc_at_ingress);
	FIELD(tc_skip_classify);
	FIELD(nf_skip_egress);
}

/* What comes after tc's part of cb may still belong to the layer above. */
static void say_cb(struct text *text, struct sk_buff *skb)
{
	struct qdisc_skb_cb *rest = qdisc_skb_cb(skb);
	size_t tc = sizeof(struct tc_skb_cb);

	FIELD(pkt_len);
#ifdef HAVE_PKT_SEGS
	FIELD(pkt_segs);
#endif
	say_bytes(text, "cb_of_tc", skb->cb, tc);
	say_bytes(text, "cb_rest", skb->cb + tc, sizeof(skb->cb) - tc);
	memset(skb->cb, 0, sizeof(skb->cb));
}

static void say_shared_info(struct text *text, const struct sk_buff *skb)
{
	struct skb_shared_info copy = *skb_shinfo(skb), *rest = &copy;

	say_number(text, "frags", jhash(copy.frags, copy.nr_frags * sizeof(skb_frag_t), 0));
	FIELD(nr_frags);
	POINTER(frag_list);
	FIELD(flags);
	FIELD(meta_len);
	FIELD(tx_flags);
	FIELD(tskey);
	FIELD(gso_size);
	FIELD(gso_segs);
	FIELD(gso_type);
	FIELD(hwtstamps.hwtstamp);
	FIELD(dataref.counter);
	POINTER(destructor_arg);
	say_unnamed(text, "skb_shared_info", (u8 *)rest, offsetof(struct skb_shared_info, frags));
}

size_t snapshot_write(char *to, const char *point, const struct sk_buff *skb)
{
	struct text text = { to, to + SNAPSHOT_TEXT };
	struct sk_buff copy;

	memcpy(&copy, skb, sizeof(copy));
	say(&text, "%s %u", point, skb->len);
	say_buffer(&text, &copy);
	say_headers(&text, &copy, skb);
	say_owners(&text, &copy, skb);
	say_notes(&text, &copy);
	say_cb(&text, &copy);
	say_unnamed(&text, "sk_buff", (u8 *)&copy, sizeof(copy));
	say_shared_info(&text, skb);
	say(&text, "\n");

	/* These frags are only said to be unreadable. */
	memcpy(&copy, skb, sizeof(copy));
	costume_take_off(COSTUME_UNREADABLE, &copy);
	WARN_ON_ONCE(skb_copy_bits(&copy, 0, text.at, skb->len));
	return text.at - to + skb->len;
}
