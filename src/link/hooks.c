// SPDX-License-Identifier: GPL-2.0
/* The netfilter hooks: which of a member's packets are taken, and in which class. */
#include <linux/netfilter_bridge.h>
#include <linux/netfilter_netdev.h>
#include <net/sock.h>

#include "bridge.h"
#include "hooks.h"
#include "path.h"
#include "receipt.h"

/* A stamp is this, "L", and an input. */
#define LHPF_STAMP	0x4c00

/*
 * A filter that accepts a packet wipes out its stamp. But a packet usually gets
 * from hook to hook in one go, and so is the last that its CPU has stamped.
 */
static DEFINE_PER_CPU(u8, lhpf_last_stamp);

static void lhpf_stamp(struct sk_buff *skb, u8 input)
{
	skb->tc_index = LHPF_STAMP | input;
	this_cpu_write(lhpf_last_stamp, input);
}

/*
 * Takes a stamp off. tc_index is anyone's to set, and crosses namespaces, so a
 * stamp counts only on a packet that came by a device on top of its member.
 */
static u8 lhpf_take_stamp(struct lhpf_link *link, struct sk_buff *skb)
{
	bool intact = (skb->tc_index & ~U8_MAX) == LHPF_STAMP;
	u8 input = intact ? skb->tc_index & U8_MAX : this_cpu_read(lhpf_last_stamp);
	const struct lhpf_member *member;
	struct net_device *upper;

	if (!input)
		return 0;
	member = xa_load(&link->inputs, input);
	upper = dev_get_by_index_rcu(dev_net(link->dev), skb->skb_iif);
	if (!member || !upper ||
	    (upper != member->dev && !netdev_has_upper_dev_all_rcu(member->dev, upper)))
		return 0;
	if (intact)
		skb->tc_index = 0;
	return input;
}

static bool lhpf_is_group_frame(const struct sk_buff *skb)
{
	return skb->pkt_type == PACKET_BROADCAST || skb->pkt_type == PACKET_MULTICAST;
}

/* The input of a packet by the way that it came in, or 0. */
static u8 lhpf_input_by_ingress(struct lhpf_link *link, struct sk_buff *skb, bool entry)
{
	const struct lhpf_member *member;
	u8 input = 0;

	if (!xa_empty(&link->inputs)) {
		input = lhpf_take_stamp(link, skb);
		member = xa_load(&link->members, skb->skb_iif);
		if (member) {
			/* Past a member's entry, the devices below it have paid. */
			input = READ_ONCE(member->input) ?: entry ? input : 0;
			this_cpu_write(lhpf_last_stamp, 0);
		}
	}
	if (!input)
		return READ_ONCE(link->host_input);
	if (unlikely(lhpf_is_group_frame(skb)))
		return READ_ONCE(link->multicast) ?: input;
	return input;
}

static inline unsigned int lhpf_hook_take(struct lhpf_link *link, struct sk_buff *skb, u16 class,
					  bool entry)
{
	if (!TC_LHPF_INPUT(class))
		class |= TC_LHPF_MINOR(lhpf_input_by_ingress(link, skb, entry), 0);
	return lhpf_link_take(link, skb, class, entry);
}

static int lhpf_has_generic_xdp(struct net_device *dev, struct netdev_nested_priv *unused)
{
	return !!rcu_access_pointer(dev->xdp_prog);
}

/* A packet that is handed back past its member's generic XDP would skip an upper's too. */
static bool lhpf_would_skip_xdp(struct net_device *dev)
{
	return unlikely(lhpf_has_generic_xdp(dev, NULL)) &&
	       netdev_walk_all_upper_dev_rcu(dev, lhpf_has_generic_xdp, NULL);
}

unsigned int lhpf_entry_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	const struct lhpf_member *member = priv;
	u8 input = READ_ONCE(member->input), multicast;
	u16 class = READ_ONCE(member->entry);

	/* tc_index crosses namespaces, so the sender may have written one itself. */
	lhpf_take_receipt(member->link, skb);
	if (READ_ONCE(member->stamp) && (netif_is_l3_slave(skb->dev) || skb_vlan_tag_present(skb) ||
					 rcu_access_pointer(skb->dev->rx_handler)))
		lhpf_stamp(skb, input);

	multicast = READ_ONCE(member->link->multicast);
	if (multicast && input && lhpf_is_group_frame(skb))
		class = TC_LHPF_MINOR(input, multicast);
	if (!class || lhpf_is_promiscuous_copy(skb) || lhpf_would_skip_xdp(skb->dev))
		return NF_ACCEPT;

	/* A program gave it to a socket that only this RCU section keeps alive. */
	if (unlikely(skb_sk_is_prefetched(skb)) && !sk_is_refcounted(skb->sk))
		return NF_ACCEPT;
	return lhpf_hook_take(member->link, skb, lhpf_pay_ahead(member->link, skb, class), true);
}

unsigned int lhpf_exit_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	const struct lhpf_member *member = priv;
	u16 class = READ_ONCE(member->exit);
	u8 paid = lhpf_take_receipt(member->link, skb);
	unsigned int verdict;

	if (!class || (paid && paid == TC_LHPF_OUTPUT(class)))
		return NF_ACCEPT;
	/* A packet socket that bypasses the qdisc comes with BHs on. */
	local_bh_disable();
	verdict = lhpf_hook_take(member->link, skb, class, false);
	local_bh_enable();
	return verdict;
}

/* The member whose hook is the last of @hooks, or NULL. */
struct lhpf_member *lhpf_last_hook(const struct nf_hook_entries *hooks)
{
	const struct nf_hook_entry *last;

	if (!hooks)
		return NULL;
	last = &hooks->hooks[hooks->num_hook_entries - 1];
	return last->hook == lhpf_entry_hook || last->hook == lhpf_exit_hook ? last->priv : NULL;
}

/*
 * An ifb that shapes what some other device receives leaves its packets marked
 * to skip the next egress hooks. That would take them past a member's. And our own
 * mark to skip a member's generic XDP must not reach the next device.
 */
static unsigned int lhpf_unskip_hook(void *priv, struct sk_buff *skb,
				     const struct nf_hook_state *state)
{
	if (unlikely(skb->nf_skip_egress) && state->out &&
	    lhpf_last_hook(rcu_dereference(state->out->nf_hooks_egress)))
		nf_skip_egress(skb, false);
	if (unlikely(skb_is_redirected(skb)) && lhpf_skipping_xdp())
		skb_reset_redirect(skb);
	return NF_ACCEPT;
}

#define LHPF_UNSKIP_OPS(family, number) \
	{ .hook = lhpf_unskip_hook, .pf = (family), .hooknum = (number), .priority = INT_MIN }

/* Registered in each namespace that has a link. */
static const struct nf_hook_ops lhpf_unskip_ops[] = {
	LHPF_UNSKIP_OPS(NFPROTO_IPV4, NF_INET_POST_ROUTING),
	LHPF_UNSKIP_OPS(NFPROTO_IPV6, NF_INET_POST_ROUTING),
#ifdef CONFIG_NETFILTER_FAMILY_BRIDGE
	LHPF_UNSKIP_OPS(NFPROTO_BRIDGE, NF_BR_POST_ROUTING),
#endif
};

int lhpf_unskip_register(struct net *net)
{
	return nf_register_net_hooks(net, lhpf_unskip_ops, ARRAY_SIZE(lhpf_unskip_ops));
}

void lhpf_unskip_unregister(struct net *net)
{
	nf_unregister_net_hooks(net, lhpf_unskip_ops, ARRAY_SIZE(lhpf_unskip_ops));
}
