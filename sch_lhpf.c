// SPDX-License-Identifier: GPL-2.0
/*
 * lhpf: a virtual crossbar, scheduled heaviest port first
 *
 * A device's TX queues are the outputs of a crossbar whose inputs are virtual. There
 * is a virtual output queue, or VOQ, for each input and output pair, and each port has
 * a token bucket. In each slot a policy matches inputs to outputs, serving the most
 * congested ports first: Gupta, Sanghavi and Shroff, "Node Weighted Scheduling".
 *
 * With the option textbook that is the paper's switch, which carries any admissible
 * load, and drains any backlog in the least possible time. The default gives up some
 * of that for what TCP needs: a guaranteed rate for each VOQ, and fq_codel inside it.
 *
 * enqueue (src/qdisc/enqueue.c):
 *	pick the VOQ (classify.c), and cut a long GSO packet (pieces.c)
 *	append to its flow's queue there, and tell the scheduler (flows.c)
 *	while over a limit, drop from the fattest flow (drop.c)
 *
 * dequeue (src/qdisc/dequeue.c):
 *	ask the scheduler for a VOQ (include/lhpf/sched.h), or else set the timer
 *	pick a flow by deficit round robin (drr.c), and its packet by CoDel (aqm.c)
 *	tell the scheduler, which takes tokens from both ports
 *
 * src/sched/ and src/match/ know nothing of skbs, and also build in user space.
 * src/link/ is a link type, which brings other devices' packets to one such qdisc.
 */

#include <linux/module.h>
#include <linux/vmalloc.h>

#include "lhpf/link.h"

#include "src/qdisc/aqm.h"
#include "src/qdisc/classes.h"
#include "src/qdisc/commit.h"
#include "src/qdisc/dequeue.h"
#include "src/qdisc/enqueue.h"
#include "src/qdisc/options.h"
#include "src/qdisc/stats.h"
#include "src/qdisc/switch.h"

static int lhpf_change(struct Qdisc *sch, struct nlattr *nest, struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_options opt = q->opt;

	return lhpf_parse_options(sch, &opt, nest, extack) ?:
	       lhpf_commit(sch, &opt, extack);
}

static int lhpf_init(struct Qdisc *sch, struct nlattr *nest, struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_options opt = lhpf_defaults;
	int err;

	qdisc_watchdog_init(&q->watchdog, sch);
	lhpf_aqm_init(q);
	sch->flags |= LHPF_QDISC_FLAGS;
	q->napi = lhpf_link_napi(qdisc_dev(sch));
	get_random_bytes(q->chain_key, sizeof(q->chain_key));
	get_random_bytes(&q->share_key, sizeof(q->share_key));

	if (sch->parent != TC_H_ROOT) {
		NL_SET_ERR_MSG(extack,
			       "lhpf: it drives all of a device's TX queues, and cannot be a child; attach it at root");
		return -EOPNOTSUPP;
	}

	opt.outputs = clamp_t(u32, qdisc_dev(sch)->real_num_tx_queues, 1,
			      TC_LHPF_MAX_PORTS);
	opt.inputs = opt.outputs;
	if (nest) {
		err = lhpf_parse_options(sch, &opt, nest, extack);
		if (err)
			return err;
	}

	return tcf_block_get(&q->block, &q->filter_list, sch, extack) ?:
	       lhpf_commit(sch, &opt, extack);
}

static void lhpf_destroy(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	qdisc_watchdog_cancel(&q->watchdog);
	tcf_block_put(q->block);
	if (q->sw)
		vfree(q->sw->flows);
	lhpf_switch_free(q->sw);
	q->sw = NULL;
}

static int lhpf_dump(struct Qdisc *sch, struct sk_buff *skb)
{
	struct nlattr *nest = nla_nest_start_noflag(skb, TCA_OPTIONS);
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (!nest || lhpf_put_options(skb, &q->opt))
		return -EMSGSIZE;
	return nla_nest_end(skb, nest);
}

static struct Qdisc_ops lhpf_qdisc_ops __read_mostly = {
	.cl_ops		= &lhpf_class_ops,
	.id		= "lhpf",
	.priv_size	= sizeof(struct lhpf_qdisc),
	.enqueue	= lhpf_enqueue,
	.dequeue	= lhpf_dequeue,
	.peek		= qdisc_peek_dequeued,
	.init		= lhpf_init,
	.reset		= lhpf_reset,
	.destroy	= lhpf_destroy,
	.change		= lhpf_change,
	.dump		= lhpf_dump,
	.dump_stats	= lhpf_dump_stats,
	.owner		= THIS_MODULE,
};
MODULE_ALIAS_NET_SCH("lhpf");

static int __init lhpf_module_init(void)
{
	int err = register_qdisc(&lhpf_qdisc_ops);

	if (err)
		return err;
	err = lhpf_link_register();
	if (err)
		unregister_qdisc(&lhpf_qdisc_ops);
	return err;
}

static void __exit lhpf_module_exit(void)
{
	lhpf_link_unregister();
	unregister_qdisc(&lhpf_qdisc_ops);
}

module_init(lhpf_module_init);
module_exit(lhpf_module_exit);

MODULE_DESCRIPTION("Virtual crossbar qdisc with node-weighted scheduling");
MODULE_LICENSE("GPL");
MODULE_VERSION(LHPF_VERSION);
