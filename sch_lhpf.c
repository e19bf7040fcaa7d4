// SPDX-License-Identifier: GPL-2.0
/*
 * lhpf: a virtual crossbar, scheduled heaviest port first
 *
 * A device's TX queues are the outputs of a crossbar whose inputs are virtual.
 * There is a virtual output queue, or VOQ, for each input and output pair.
 * In each slot a policy matches inputs to outputs, serving the most
 * congested ports first: Gupta, Sanghavi and Shroff, "Node Weighted
 * Scheduling". That carries any admissible load, and drains any backlog in the
 * least possible time.
 *
 * enqueue:
 *	pick the VOQ (qdisc/classify.h), and cut a long GSO packet
 *	(qdisc/pieces.h)
 *	append to its flow's queue there (qdisc/flows.h), and add to the two
 *	ports' weights (qdisc/queue.h)
 *	while over a limit, drop from the fattest flow
 *
 * dequeue:
 *	ask the scheduler for a VOQ (lhpf/sched.h): one with a packet for
 *	the express lane, or behind its floor, or else the next of a matching
 *	if there is none, set the timer for the next slot
 *	take a packet from the VOQ's next flow through CoDel (qdisc/aqm.h), and
 *	charge both its ports
 *
 * include/lhpf/ knows nothing of skbs, and also builds in user space.
 *
 * The module also has a link type, which brings other devices' packets to one
 * such qdisc (link/device.h).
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

static int lhpf_change(struct Qdisc *sch, struct nlattr *nest,
		       struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_options opt = q->opt;

	return lhpf_parse_options(sch, &opt, nest, extack) ?:
	       lhpf_commit(sch, &opt, extack);
}

static int lhpf_init(struct Qdisc *sch, struct nlattr *nest,
		     struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_options opt = lhpf_defaults;
	int err;

	qdisc_watchdog_init(&q->watchdog, sch);
	lhpf_aqm_init(q);
	sch->flags |= LHPF_QDISC_FLAGS;
	q->link = lhpf_link_napi(qdisc_dev(sch));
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
	if (q->fabric)
		vfree(q->fabric->flows);
	lhpf_fabric_free(q->fabric);
	q->fabric = NULL;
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
