// SPDX-License-Identifier: GPL-2.0
/*
 * A multi-queue loopback device for the selftests.
 *
 * No software device in the kernel lets a test stop one TX queue, or tells it
 * which queue a packet left on. This one receives each packet that it sends,
 * with the TX queue in the last two bytes of the source address, and stops a
 * queue when the credit that the test gave it runs out.
 */
#include <linux/etherdevice.h>
#include <linux/ethtool.h>
#include <linux/interrupt.h>
#include <linux/module.h>
#include <linux/netdevice.h>
#include <net/rtnetlink.h>

#define LHPFTEST_MAX_QUEUES	512
#define LHPFTEST_NO_LIMIT	(-1)

/* The argument of SIOCDEVPRIVATE, held in the ifreq itself. */
struct lhpftest_request {
	u32 queue;
	s32 credit;
};

struct lhpftest {
	/* Packets that each queue will still take; under its xmit lock. */
	s32 credit[LHPFTEST_MAX_QUEUES];
	struct sk_buff_head looped;
	struct tasklet_struct receiver;
};

/*
 * A filter may send the packet on, so it cannot be received under the xmit
 * lock. netif_rx() would drop whatever exceeds netdev_max_backlog in a burst.
 */
static void lhpftest_receive(struct tasklet_struct *tasklet)
{
	struct lhpftest *priv = from_tasklet(priv, tasklet, receiver);
	struct sk_buff *skb;

	while ((skb = skb_dequeue(&priv->looped)))
		netif_receive_skb(skb);
}

static netdev_tx_t lhpftest_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct lhpftest *priv = netdev_priv(dev);
	u16 queue = skb_get_queue_mapping(skb);

	if (priv->credit[queue] > 0 && !--priv->credit[queue])
		netif_stop_subqueue(dev, queue);

	if (skb_ensure_writable(skb, ETH_HLEN)) {
		dev_kfree_skb_any(skb);
		return NETDEV_TX_OK;
	}
	skb->data[2 * ETH_ALEN - 2] = queue >> 8;
	skb->data[2 * ETH_ALEN - 1] = queue & 0xff;

	if (!__dev_forward_skb(dev, skb)) {
		skb->pkt_type = PACKET_OTHERHOST;
		skb_record_rx_queue(skb, queue % dev->real_num_rx_queues);
		skb_queue_tail(&priv->looped, skb);
		tasklet_schedule(&priv->receiver);
	}
	return NETDEV_TX_OK;
}

static int lhpftest_ioctl(struct net_device *dev, struct ifreq *ifr,
			  void __user *data, int cmd)
{
	struct lhpftest *priv = netdev_priv(dev);
	struct lhpftest_request request;
	struct netdev_queue *txq;

	if (cmd != SIOCDEVPRIVATE)
		return -EOPNOTSUPP;
	if (!ns_capable(dev_net(dev)->user_ns, CAP_NET_ADMIN))
		return -EPERM;
	memcpy(&request, &ifr->ifr_ifru, sizeof(request));
	if (request.queue >= dev->num_tx_queues)
		return -ERANGE;

	txq = netdev_get_tx_queue(dev, request.queue);
	__netif_tx_lock_bh(txq);
	priv->credit[request.queue] = request.credit;
	if (request.credit)
		netif_tx_wake_queue(txq);
	else
		netif_tx_stop_queue(txq);
	__netif_tx_unlock_bh(txq);
	return 0;
}

static int lhpftest_init(struct net_device *dev)
{
	struct lhpftest *priv = netdev_priv(dev);
	unsigned int queue;

	if (dev->num_tx_queues > LHPFTEST_MAX_QUEUES)
		return -ERANGE;
	for (queue = 0; queue < dev->num_tx_queues; queue++)
		priv->credit[queue] = LHPFTEST_NO_LIMIT;
	skb_queue_head_init(&priv->looped);
	tasklet_setup(&priv->receiver, lhpftest_receive);
	return 0;
}

static void lhpftest_uninit(struct net_device *dev)
{
	struct lhpftest *priv = netdev_priv(dev);

	tasklet_kill(&priv->receiver);
	skb_queue_purge(&priv->looped);
}

static void lhpftest_get_channels(struct net_device *dev,
				  struct ethtool_channels *channels)
{
	channels->max_rx = dev->num_rx_queues;
	channels->rx_count = dev->real_num_rx_queues;
	channels->max_tx = dev->num_tx_queues;
	channels->tx_count = dev->real_num_tx_queues;
}

static int lhpftest_set_channels(struct net_device *dev,
				 struct ethtool_channels *channels)
{
	return netif_set_real_num_tx_queues(dev, channels->tx_count);
}

static const struct net_device_ops lhpftest_netdev_ops = {
	.ndo_init		= lhpftest_init,
	.ndo_uninit		= lhpftest_uninit,
	.ndo_start_xmit		= lhpftest_xmit,
	.ndo_siocdevprivate	= lhpftest_ioctl,
};

static const struct ethtool_ops lhpftest_ethtool_ops = {
	.get_channels	= lhpftest_get_channels,
	.set_channels	= lhpftest_set_channels,
};

static void lhpftest_setup(struct net_device *dev)
{
	ether_setup(dev);
	eth_hw_addr_random(dev);
	dev->netdev_ops = &lhpftest_netdev_ops;
	dev->ethtool_ops = &lhpftest_ethtool_ops;
	dev->needs_free_netdev = true;
	dev->flags |= IFF_NOARP;
	dev->priv_flags &= ~IFF_TX_SKB_SHARING;
	dev->max_mtu = ETH_MAX_MTU;
	dev->hw_features = NETIF_F_SG | NETIF_F_HW_CSUM | NETIF_F_GSO_SOFTWARE;
	dev->features = dev->hw_features;
}

static struct rtnl_link_ops lhpftest_link_ops __read_mostly = {
	.kind		= "lhpftest",
	.priv_size	= sizeof(struct lhpftest),
	.setup		= lhpftest_setup,
};

static int __init lhpftest_module_init(void)
{
	return rtnl_link_register(&lhpftest_link_ops);
}

static void __exit lhpftest_module_exit(void)
{
	rtnl_link_unregister(&lhpftest_link_ops);
}

module_init(lhpftest_module_init);
module_exit(lhpftest_module_exit);
MODULE_ALIAS_RTNL_LINK("lhpftest");
MODULE_DESCRIPTION("Loopback device with stoppable TX queues, for tests");
MODULE_LICENSE("GPL");
