// SPDX-License-Identifier: GPL-2.0
/*
 * The link type "lhpf": a device whose root qdisc serves other devices.
 *
 * The link hooks each member (members.c) at netfilter's ingress and egress, after
 * every chain there. A hook gives a packet its class (hooks.c), saves the state that
 * this overwrites (saved.c), and queues it. The link hands it back at the very next
 * step (path.c). Every firewall, filter and program therefore sees it once, with the
 * conntrack entry, mark and priority that it had.
 *
 * This file has the device's own life.
 */
#include <linux/etherdevice.h>
#include <linux/module.h>

#include "lhpf/link.h"

#include "compat.h"
#include "hooks.h"
#include "members.h"
#include "netlink.h"
#include "path.h"

/* A GSO packet is cut by these. The member does whatever the pieces still need. */
#define LHPF_LINK_FEATURES (NETIF_F_SG | NETIF_F_FRAGLIST | NETIF_F_HIGHDMA |		\
			    NETIF_F_HW_CSUM | NETIF_F_SCTP_CRC |			\
			    NETIF_F_GSO_SOFTWARE | NETIF_F_GSO_ENCAP_ALL)

static bool lhpf_net_has_link(const struct net *net)
{
	const struct lhpf_link *link;

	list_for_each_entry(link, &lhpf_links, node)
		if (net_eq(dev_net(link->dev), net))
			return true;
	return false;
}

static int lhpf_link_init(struct net_device *dev)
{
	struct lhpf_link *link = netdev_priv(dev);
	int err;

	if (!lhpf_net_has_link(dev_net(dev))) {
		err = lhpf_unskip_register(dev_net(dev));
		if (err)
			return err;
	}
	list_add(&link->node, &lhpf_links);
	netif_napi_add(dev, &link->napi, lhpf_link_poll);
	/* Sending on one link can lead to another. */
	netdev_lockdep_set_classes(dev);
	return 0;
}

/* The core waits for RCU's readers between this and freeing the link. */
static void lhpf_link_uninit(struct net_device *dev)
{
	struct lhpf_link *link = netdev_priv(dev);

	lhpf_members_remove_all(link);
	skb_queue_purge(&link->ready);
	list_del(&link->node);
	if (!lhpf_net_has_link(dev_net(dev)))
		lhpf_unskip_unregister(dev_net(dev));
}

static int lhpf_link_open(struct net_device *dev)
{
	struct lhpf_link *link = netdev_priv(dev);

	napi_enable(&link->napi);
	netif_tx_start_all_queues(dev);
	return 0;
}

static int lhpf_link_stop(struct net_device *dev)
{
	struct lhpf_link *link = netdev_priv(dev);

	napi_disable(&link->napi);
	DEV_STATS_ADD(dev, tx_dropped, skb_queue_len_lockless(&link->ready));
	skb_queue_purge(&link->ready);
	return 0;
}

static const struct net_device_ops lhpf_netdev_ops = {
	.ndo_init		= lhpf_link_init,
	.ndo_uninit		= lhpf_link_uninit,
	.ndo_open		= lhpf_link_open,
	.ndo_stop		= lhpf_link_stop,
	.ndo_start_xmit		= lhpf_link_xmit,
	.ndo_features_check	= passthru_features_check,
};

/* What takes packets from the qdisc of @dev, if that is a link; or NULL. */
struct napi_struct *lhpf_link_napi(struct net_device *dev)
{
	struct lhpf_link *link = netdev_priv(dev);

	return dev->netdev_ops == &lhpf_netdev_ops ? &link->napi : NULL;
}

static void lhpf_link_setup(struct net_device *dev)
{
	struct lhpf_link *link = netdev_priv(dev);

	ether_setup(dev);
	eth_hw_addr_random(dev);
	dev->netdev_ops = &lhpf_netdev_ops;
	dev->needs_free_netdev = true;
	dev->flags = IFF_NOARP;
	dev->priv_flags &= ~IFF_TX_SKB_SHARING;
	dev->priv_flags |= IFF_NO_QUEUE | IFF_NO_RX_HANDLER;
	/* The qdisc sizes its quantum by the MTU, which the link does not enforce. */
	dev->min_mtu = 0;
	dev->max_mtu = 0;

	dev->vlan_features = LHPF_LINK_FEATURES;
	dev->mpls_features = LHPF_LINK_FEATURES;
	dev->features = LHPF_LINK_FEATURES | NETIF_F_HW_VLAN_CTAG_TX | NETIF_F_HW_VLAN_STAG_TX;
	dev->hw_enc_features = dev->features;
	lhpf_link_set_flags(dev);
	netif_set_tso_max_size(dev, GSO_MAX_SIZE);
	netif_keep_dst(dev);

	link->dev = dev;
	xa_init_flags(&link->members, XA_FLAGS_ACCOUNT);
	xa_init_flags(&link->inputs, XA_FLAGS_ACCOUNT);
	skb_queue_head_init(&link->ready);
}

static int lhpf_link_create(struct net_device *dev, struct nlattr *data[],
			    struct netlink_ext_ack *extack)
{
	int err;

	/* Before registering, so that the link is announced whole or not at all. */
	err = lhpf_changelink(dev, NULL, data, extack) ?: register_netdevice(dev);
	if (err) {
		lhpf_members_remove_all(netdev_priv(dev));
		synchronize_net();
	}
	return err;
}

#ifdef LHPF_HAVE_NEWLINK_PARAMS
static int lhpf_newlink(struct net_device *dev, struct rtnl_newlink_params *params,
			struct netlink_ext_ack *extack)
{
	return lhpf_link_create(dev, params->data, extack);
}
#else
static int lhpf_newlink(struct net *net, struct net_device *dev, struct nlattr *tb[],
			struct nlattr *data[], struct netlink_ext_ack *extack)
{
	return lhpf_link_create(dev, data, extack);
}
#endif

static struct rtnl_link_ops lhpf_link_ops __read_mostly = {
	.kind		= LHPF_LINK_KIND,
	.priv_size	= sizeof(struct lhpf_link),
	.setup		= lhpf_link_setup,
	.maxtype	= IFLA_LHPF_MAX,
	.policy		= lhpf_link_policy,
	.newlink	= lhpf_newlink,
	.changelink	= lhpf_changelink,
	.get_size	= lhpf_link_get_size,
	.fill_info	= lhpf_link_fill_info,
};
MODULE_ALIAS_RTNL_LINK(LHPF_LINK_KIND);

/*
 * Deleting a link deletes the devices on top of it, which may own more links.
 * Only the outermost call does the work, so that no chain can fill the stack.
 */
static void lhpf_end_links_of(const struct net_device *owner)
{
	static LIST_HEAD(ending);
	static bool at_work;
	struct lhpf_link *link;

	list_for_each_entry(link, &lhpf_links, node)
		if (link->owner == owner->ifindex && net_eq(dev_net(link->dev), dev_net(owner)) &&
		    link->dev->reg_state == NETREG_REGISTERED)
			unregister_netdevice_queue(link->dev, &ending);
	if (at_work)
		return;

	at_work = true;
	while (!list_empty(&ending)) {
		LIST_HEAD(batch);

		list_splice_init(&ending, &batch);
		unregister_netdevice_many(&batch);
	}
	at_work = false;
}

/* A device that moves to another namespace is unregistered from this one. */
static int lhpf_device_event(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *dev = netdev_notifier_info_to_dev(info);
	struct lhpf_member *member;

	/* The event is repeated for a device that lingers, whose ifindex is free. */
	if (event != NETDEV_UNREGISTER || dev->reg_state == NETREG_UNREGISTERED)
		return NOTIFY_DONE;

	member = lhpf_member_of(dev);
	if (member)
		lhpf_member_remove(member);
	lhpf_end_links_of(dev);
	return NOTIFY_DONE;
}

static struct notifier_block lhpf_notifier = {
	.notifier_call = lhpf_device_event,
};

int __init lhpf_link_register(void)
{
	int err = register_netdevice_notifier(&lhpf_notifier);

	if (err)
		return err;
	err = rtnl_link_register(&lhpf_link_ops);
	if (err)
		unregister_netdevice_notifier(&lhpf_notifier);
	return err;
}

void lhpf_link_unregister(void)
{
	rtnl_link_unregister(&lhpf_link_ops);
	unregister_netdevice_notifier(&lhpf_notifier);
}
