// SPDX-License-Identifier: GPL-2.0
/*
 * What no software device leaves in a packet. A field that is always zero would
 * not show that the link had cleared it.
 */
#include <linux/netdevice.h>
#include <net/dst_metadata.h>

#include "witness.h"

static struct metadata_dst *switch_port;

int costume_init(void)
{
	switch_port = metadata_dst_alloc(0, METADATA_HW_PORT_MUX, GFP_KERNEL);
	return switch_port ? 0 : -ENOMEM;
}

void costume_exit(void)
{
	dst_release(&switch_port->dst);
}

static void note_as_a_card(struct sk_buff *skb)
{
	static const u32 metadata = 0x6d657461;

	skb_record_rx_queue(skb, 5);
	skb->napi_id = 0x54321;
	skb_set_delivery_time(skb, ktime_get_real(), 0);
	skb_hwtstamps(skb)->hwtstamp = 0x1122334455;
	if (!skb_dst(skb))
		skb_dst_set_noref(skb, &switch_port->dst);

	if (skb_mac_header(skb) - skb->head >= sizeof(metadata)) {
		memcpy(skb_mac_header(skb) - sizeof(metadata), &metadata, sizeof(metadata));
		skb_metadata_set(skb, sizeof(metadata));
	}
	if (!skb_is_gso(skb) && skb->ip_summed == CHECKSUM_PARTIAL && !skb_checksum_help(skb)) {
		skb->csum = skb_checksum(skb, 0, skb->len, 0);
		skb->ip_summed = CHECKSUM_COMPLETE;
	}
}

static void note(struct sk_buff *skb, bool received)
{
	/* A sender's TCP shares the shared info. */
	if (skb_unclone(skb, GFP_ATOMIC))
		return;
	skb->mark = 0x600d;
	skb->priority = 3;
	skb->tc_index = 0x1234;
	skb->ignore_df = 1;
	skb->no_fcs = 1;
	skb->dst_pending_confirm = 1;
	skb_set_hash(skb, 0xabcd1234, PKT_HASH_TYPE_L3);
#ifdef CONFIG_NETWORK_SECMARK
	skb->secmark = 1;
#endif
#ifdef CONFIG_NET_SWITCHDEV
	skb->offload_fwd_mark = 1;
#endif
	if (received) {
		note_as_a_card(skb);
	} else {
		skb_set_queue_mapping(skb, 1);
		skb_shinfo(skb)->tx_flags |= SKBTX_HW_TSTAMP;
		skb_shinfo(skb)->tskey = 77;
	}
}

/* The kernel's checks for a card drop these packets, unless the card can take them. */
static void set_flag(enum costume costume, struct sk_buff *skb, bool on)
{
#ifdef HAVE_UNREADABLE
	if (costume == COSTUME_UNREADABLE)
		skb->unreadable = on && skb_shinfo(skb)->nr_frags;
#endif
#ifdef CONFIG_TLS_DEVICE
	if (costume == COSTUME_DECRYPTED)
		skb->decrypted = on;
#endif
}

void costume_put_on(enum costume costume, struct sk_buff *skb, bool received)
{
	if (costume == COSTUME_NOTES)
		note(skb, received);
	set_flag(costume, skb, true);
}

void costume_take_off(enum costume costume, struct sk_buff *skb)
{
	set_flag(costume, skb, false);
}
