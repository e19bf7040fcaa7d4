// SPDX-License-Identifier: GPL-2.0
/*
 * Snapshots of a device's packets, just before a link's hooks and just after.
 *
 * Write "IFINDEX COSTUME" to lhpfwitness in debugfs, and read the snapshots from
 * the same open file. Before is a netfilter hook. After is the very next thing
 * that the kernel calls: an rx_handler, or the tc filter "witness", which the
 * test adds at the device's egress.
 */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/netfilter.h>
#include <linux/rtnetlink.h>
#include <linux/vmalloc.h>
#include <net/pkt_cls.h>

#include "witness.h"

#define LOG_SIZE	(16 << 20)

/* There is one witness. RTNL guards its start and its end. */
static struct file *owner;
static struct net_device *watched;
static netdevice_tracker tracker;
static struct nf_hook_ops hooks[NF_NETDEV_NUMHOOKS];
static enum costume costume;

static DEFINE_SPINLOCK(log_lock);
static char *log;
static size_t log_used;
static bool log_full;

static void record(const char *point, const struct sk_buff *skb)
{
	spin_lock_bh(&log_lock);
	if (log_used + SNAPSHOT_TEXT + skb->len > LOG_SIZE)
		log_full = true;
	else
		log_used += snapshot_write(log + log_used, point, skb);
	spin_unlock_bh(&log_lock);
}

static unsigned int before_link(void *priv, struct sk_buff *skb, const struct nf_hook_state *state)
{
	bool received = state->hook == NF_NETDEV_INGRESS;

	costume_put_on(costume, skb, received);
	record(received ? "entry before" : "exit before", skb);
	return NF_ACCEPT;
}

static rx_handler_result_t after_entry(struct sk_buff **skb)
{
	record("entry after", *skb);
	costume_take_off(costume, *skb);
	return RX_HANDLER_PASS;
}

static int after_exit(struct sk_buff *skb, const struct tcf_proto *tp, struct tcf_result *res)
{
	if (skb->dev == READ_ONCE(watched)) {
		record("exit after", skb);
		costume_take_off(costume, skb);
	}
	return TC_ACT_UNSPEC;
}

static int start(struct net_device *dev)
{
	int hook, err;

	for (hook = 0; hook < NF_NETDEV_NUMHOOKS; hook++)
		hooks[hook] = (struct nf_hook_ops){
			.hook = before_link, .dev = dev, .pf = NFPROTO_NETDEV, .hooknum = hook,
			.priority = INT_MAX - 1,
		};
	log_used = 0;
	log_full = false;
	err = netdev_rx_handler_register(dev, after_entry, NULL);
	if (err)
		return err;
	err = nf_register_net_hooks(dev_net(dev), hooks, ARRAY_SIZE(hooks));
	if (err) {
		netdev_rx_handler_unregister(dev);
		return err;
	}
	netdev_hold(dev, &tracker, GFP_KERNEL);
	WRITE_ONCE(watched, dev);
	return 0;
}

static ssize_t witness_write(struct file *file, const char __user *from, size_t len, loff_t *at)
{
	unsigned int ifindex, wanted;
	struct net_device *dev;
	char words[32] = "";
	int err = -EBUSY;

	if (len >= sizeof(words) || copy_from_user(words, from, len) ||
	    sscanf(words, "%u %u", &ifindex, &wanted) != 2)
		return -EINVAL;

	rtnl_lock();
	if (!owner) {
		dev = __dev_get_by_index(current->nsproxy->net_ns, ifindex);
		costume = wanted;
		err = dev ? start(dev) : -ENODEV;
		if (!err)
			owner = file;
	}
	rtnl_unlock();
	return err ?: len;
}

static ssize_t witness_read(struct file *file, char __user *to, size_t len, loff_t *at)
{
	size_t used;
	bool full;

	spin_lock_bh(&log_lock);
	used = log_used;
	full = log_full;
	spin_unlock_bh(&log_lock);
	return full ? -ENOSPC : simple_read_from_buffer(to, len, at, log, used);
}

static int witness_release(struct inode *inode, struct file *file)
{
	struct net_device *dev;

	rtnl_lock();
	if (owner == file) {
		dev = watched;
		WRITE_ONCE(watched, NULL);
		nf_unregister_net_hooks(dev_net(dev), hooks, ARRAY_SIZE(hooks));
		netdev_rx_handler_unregister(dev);	/* and waits for RCU's readers */
		netdev_put(dev, &tracker);
		owner = NULL;
	}
	rtnl_unlock();
	return 0;
}

static const struct file_operations witness_fops = {
	.owner		= THIS_MODULE,
	.write		= witness_write,
	.read		= witness_read,
	.release	= witness_release,
};

/* The filter has no settings, and no state. */
static int filter_init(struct tcf_proto *tp)
{
	return 0;
}

static void filter_destroy(struct tcf_proto *tp, bool rtnl_held, struct netlink_ext_ack *extack)
{
}

static void *filter_get(struct tcf_proto *tp, u32 handle)
{
	return NULL;
}

static int filter_change(struct net *net, struct sk_buff *request, struct tcf_proto *tp,
			 unsigned long base, u32 handle, struct nlattr **tca, void **filter,
			 u32 flags, struct netlink_ext_ack *extack)
{
	return 0;
}

static struct tcf_proto_ops filter_ops __read_mostly = {
	.kind		= "witness",
	.owner		= THIS_MODULE,
	.classify	= after_exit,
	.init		= filter_init,
	.get		= filter_get,
	.change		= filter_change,
	.destroy	= filter_destroy,
};

static struct dentry *entry;

static int __init witness_init(void)
{
	int err = costume_init();

	if (err)
		return err;
	log = vmalloc(LOG_SIZE);
	err = log ? register_tcf_proto_ops(&filter_ops) : -ENOMEM;
	if (err) {
		vfree(log);
		costume_exit();
		return err;
	}
	entry = debugfs_create_file("lhpfwitness", 0600, NULL, NULL, &witness_fops);
	return 0;
}

static void __exit witness_exit(void)
{
	debugfs_remove(entry);
	unregister_tcf_proto_ops(&filter_ops);
	vfree(log);
	costume_exit();
}

module_init(witness_init);
module_exit(witness_exit);
MODULE_DESCRIPTION("Snapshots of packets on either side of a link, for tests");
MODULE_LICENSE("GPL");
