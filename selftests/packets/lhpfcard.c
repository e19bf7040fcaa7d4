// SPDX-License-Identifier: GPL-2.0
/*
 * A card with LRO, and with TLS and IPsec offload, for the selftests.
 *
 * A frame goes to the card that has its destination address. Nothing is really
 * encrypted: the card counts the bytes that it was asked to, and the peer gets
 * them as the card did.
 */
#include <linux/etherdevice.h>
#include <linux/module.h>
#include <net/rtnetlink.h>
#include <net/tls.h>
#include <net/xfrm.h>

enum { LRO_OFF, LRO_TYPED, LRO_UNTYPED };

static unsigned int lro;
module_param(lro, uint, 0644);
MODULE_PARM_DESC(lro, "1 to merge as vmxnet3 does, 2 without a gso_type as netxen does");

static unsigned long to_encrypt;
module_param(to_encrypt, ulong, 0644);
MODULE_PARM_DESC(to_encrypt, "bytes of the frames that came with a TLS socket or an IPsec state");

#define CARD_FEATURES	(NETIF_F_SG | NETIF_F_HW_CSUM | NETIF_F_RXCSUM | NETIF_F_HIGHDMA | \
			 NETIF_F_TSO | NETIF_F_TSO6)

struct card {
	struct net_device *dev;
	struct list_head node;
};

static LIST_HEAD(cards);

static bool card_must_encrypt(struct sk_buff *skb)
{
#ifdef CONFIG_TLS_DEVICE
	if (skb->sk && sk_fullsock(skb->sk) && skb->sk->sk_validate_xmit_skb)
		return true;
#endif
	return xfrm_offload(skb);
}

/* A card says where no header is, and that it has checked the sums. */
static void card_merge(struct sk_buff *skb)
{
	skb->ip_summed = CHECKSUM_UNNECESSARY;
	skb->csum = 0;
	skb->transport_header = U16_MAX;
	skb_shinfo(skb)->gso_segs = 0;
	if (lro == LRO_UNTYPED)
		skb_shinfo(skb)->gso_type = 0;
}

static netdev_tx_t card_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct card *peer;

	if (card_must_encrypt(skb))
		to_encrypt += skb->len;
	skb_orphan(skb);
	if (lro && skb_is_gso(skb) && !skb_unclone(skb, GFP_ATOMIC))
		card_merge(skb);

	guard(rcu)();
	list_for_each_entry_rcu(peer, &cards, node) {
		if (ether_addr_equal_unaligned(peer->dev->dev_addr, skb->data)) {
			dev_forward_skb(peer->dev, skb);
			return NETDEV_TX_OK;
		}
	}
	dev_kfree_skb_any(skb);
	return NETDEV_TX_OK;
}

static int card_init(struct net_device *dev)
{
	struct card *card = netdev_priv(dev);

	card->dev = dev;
	list_add_rcu(&card->node, &cards);
	return 0;
}

static void card_uninit(struct net_device *dev)
{
	struct card *card = netdev_priv(dev);

	list_del_rcu(&card->node);
}

static const struct net_device_ops card_netdev_ops = {
	.ndo_init	= card_init,
	.ndo_uninit	= card_uninit,
	.ndo_start_xmit	= card_xmit,
};

#ifdef CONFIG_TLS_DEVICE
static int card_add_tls(struct net_device *dev, struct sock *sk, enum tls_offload_ctx_dir dir,
			struct tls_crypto_info *keys, u32 sequence)
{
	return 0;
}

static void card_delete_tls(struct net_device *dev, struct tls_context *context,
			    enum tls_offload_ctx_dir dir)
{
}

static const struct tlsdev_ops card_tls_ops = {
	.tls_dev_add	= card_add_tls,
	.tls_dev_del	= card_delete_tls,
};
#endif

#ifdef CONFIG_XFRM_OFFLOAD
#if defined(HAVE_XDO_DEVICE)
static int card_add_state(struct net_device *dev, struct xfrm_state *x, struct netlink_ext_ack *ack)
#elif defined(HAVE_XDO_EXTACK)
static int card_add_state(struct xfrm_state *x, struct netlink_ext_ack *ack)
#else
static int card_add_state(struct xfrm_state *x)
#endif
{
	return 0;
}

#ifdef HAVE_XDO_DEVICE
static void card_delete_state(struct net_device *dev, struct xfrm_state *x)
#else
static void card_delete_state(struct xfrm_state *x)
#endif
{
}

#if defined(HAVE_XDO_DEVICE) || defined(HAVE_XDO_EXTACK)
#define HAVE_PACKET_OFFLOAD

static int card_add_policy(struct xfrm_policy *policy, struct netlink_ext_ack *ack)
{
	return 0;
}

static void card_delete_policy(struct xfrm_policy *policy)
{
}
#endif

static const struct xfrmdev_ops card_xfrm_ops = {
	.xdo_dev_state_add	= card_add_state,
	.xdo_dev_state_delete	= card_delete_state,
#ifdef HAVE_PACKET_OFFLOAD
	.xdo_dev_policy_add	= card_add_policy,
	.xdo_dev_policy_delete	= card_delete_policy,
#endif
};
#endif

static void card_setup(struct net_device *dev)
{
	ether_setup(dev);
	eth_hw_addr_random(dev);
	dev->netdev_ops = &card_netdev_ops;
	dev->needs_free_netdev = true;
	dev->priv_flags &= ~IFF_TX_SKB_SHARING;
	dev->priv_flags |= IFF_NO_QUEUE;
	dev->features = CARD_FEATURES;
#ifdef CONFIG_TLS_DEVICE
	dev->tlsdev_ops = &card_tls_ops;
	dev->features |= NETIF_F_HW_TLS_TX;
#endif
#ifdef CONFIG_XFRM_OFFLOAD
	dev->xfrmdev_ops = &card_xfrm_ops;
	dev->features |= NETIF_F_HW_ESP | NETIF_F_HW_ESP_TX_CSUM | NETIF_F_GSO_ESP;
#endif
	dev->hw_enc_features = dev->features;
}

static struct rtnl_link_ops card_link_ops __read_mostly = {
	.kind		= "lhpfcard",
	.priv_size	= sizeof(struct card),
	.setup		= card_setup,
};

static int __init card_module_init(void)
{
	return rtnl_link_register(&card_link_ops);
}

static void __exit card_module_exit(void)
{
	rtnl_link_unregister(&card_link_ops);
}

module_init(card_module_init);
module_exit(card_module_exit);
MODULE_ALIAS_RTNL_LINK("lhpfcard");
MODULE_DESCRIPTION("Card with LRO, and TLS and IPsec offload, for tests");
MODULE_LICENSE("GPL");
