// SPDX-License-Identifier: GPL-2.0
/*
 * A filter for the selftests that frees each marked packet, and answers
 * TC_ACT_CONSUMED. The action ct does that to fragments, but only kernels that
 * lack a later fix let a qdisc have it.
 */
#include <linux/module.h>
#include <net/pkt_cls.h>

static int consume_classify(struct sk_buff *skb, const struct tcf_proto *tp,
			    struct tcf_result *res)
{
	if (!skb->mark)
		return TC_ACT_UNSPEC;
	consume_skb(skb);
	return TC_ACT_CONSUMED;
}

static int consume_init(struct tcf_proto *tp)
{
	return 0;
}

static void consume_destroy(struct tcf_proto *tp, bool rtnl_held,
			    struct netlink_ext_ack *extack)
{
}

static void *consume_get(struct tcf_proto *tp, u32 handle)
{
	return NULL;
}

static int consume_change(struct net *net, struct sk_buff *request,
			  struct tcf_proto *tp, unsigned long base, u32 handle,
			  struct nlattr **tca, void **filter, u32 flags,
			  struct netlink_ext_ack *extack)
{
	return 0;
}

static struct tcf_proto_ops consume_ops __read_mostly = {
	.kind		= "consume",
	.classify	= consume_classify,
	.init		= consume_init,
	.destroy	= consume_destroy,
	.get		= consume_get,
	.change		= consume_change,
	.owner		= THIS_MODULE,
};

static int __init consume_module_init(void)
{
	return register_tcf_proto_ops(&consume_ops);
}

static void __exit consume_module_exit(void)
{
	unregister_tcf_proto_ops(&consume_ops);
}

module_init(consume_module_init);
module_exit(consume_module_exit);
MODULE_ALIAS("net-cls-consume");
MODULE_DESCRIPTION("Filter that consumes marked packets, for tests");
MODULE_LICENSE("GPL");
