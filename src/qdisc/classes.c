// SPDX-License-Identifier: GPL-2.0
/*
 * Ports and VOQs as tc classes. A class is known by its minor number alone, so
 * nothing that a filter holds can outlive a change of port counts.
 */
#include "check.h"
#include "classes.h"
#include "commit.h"
#include "hosts.h"
#include "options.h"
#include "stats.h"
#include "switch.h"

/* Finds any class, or the core would refuse a change without saying why. */
static unsigned long lhpf_find(struct Qdisc *sch, u32 classid)
{
	return TC_H_MIN(classid);
}

static bool lhpf_class_exists(const struct lhpf_qdisc *q, unsigned long cl)
{
	return cl && TC_LHPF_INPUT(cl) <= q->opt.inputs &&
	       TC_LHPF_OUTPUT(cl) <= q->opt.outputs;
}

/* Reads the options in @nest over those in @options, and whether to @zero the counters. */
static int lhpf_parse_port(const struct nlattr *nest, struct lhpf_port_options *options, bool *zero,
			   struct netlink_ext_ack *extack)
{
	struct nlattr *tb[TCA_LHPF_MAX + 1] = {};
	int attr, given = 0, err = 0;

	if (nest)
		err = nla_parse_nested(tb, TCA_LHPF_MAX, nest, lhpf_nla_policy, extack);
	for (attr = TCA_LHPF_PAD + 1; attr <= TCA_LHPF_MAX && !err; attr++) {
		if (!tb[attr])
			continue;
		given++;
		switch (attr) {
		case TCA_LHPF_RATE64:
			options->rate = nla_get_u64(tb[attr]);
			err = lhpf_check_port_rate(options->rate, tb[attr], extack);
			break;
		case TCA_LHPF_BURST:
			options->burst = nla_get_u32(tb[attr]);
			if (options->burst != TC_LHPF_BURST_DEFAULT)
				err = lhpf_check_burst(options->burst, tb[attr], extack);
			break;
		case TCA_LHPF_PARTS:
			options->parts = nla_get_u32(tb[attr]);
			break;
		case TCA_LHPF_ZERO:
			*zero = nla_get_u32(tb[attr]);
			break;
		default:
			NL_SET_ERR_MSG_ATTR(extack, tb[attr],
					    "lhpf: a port takes rate, burst, parts and zero; set other options on the qdisc");
			return -EINVAL;
		}
	}
	if (err || given)
		return err;
	NL_SET_ERR_MSG(extack, "lhpf: a port needs a rate, a burst, parts or zero");
	return -EINVAL;
}

static int lhpf_change_class(struct Qdisc *sch, u32 classid, u32 parent, struct nlattr **tca,
			     unsigned long *cl, struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_sched *s = q->sw->sched;
	struct lhpf_port_options options;
	bool zero = false;
	u32 side, port;
	int err;

	if (!lhpf_class_exists(q, *cl)) {
		NL_SET_ERR_MSG(extack,
			       "lhpf: no such port; name input II as H:II00 or output OO as H:00OO, in hex, or raise inputs or outputs");
		return -ENOENT;
	}
	if (!lhpf_class_port(*cl, &side, &port)) {
		NL_SET_ERR_MSG(extack,
			       "lhpf: a VOQ has no rate of its options; name its input as H:II00 or its output as H:00OO");
		return -EINVAL;
	}
	options = *lhpf_sched_port(s, side, port);
	err = lhpf_parse_port(tca[TCA_OPTIONS], &options, &zero, extack);
	if (err)
		return err;
	if (zero && lhpf_zeroed_alloc(q->sw)) {
		NL_SET_ERR_MSG(extack, "lhpf: no memory to restart the port's counters");
		return -ENOMEM;
	}

	sch_tree_lock(sch);
	if (zero)
		lhpf_zero_port(q->sw, side, port);
	lhpf_sched_set_port(s, side, port, &options);
	if (!lhpf_port_has_options(&options))
		lhpf_set_del(&q->named[side], port);
	else if (lhpf_host_unbind(q, side, port))
		NL_SET_ERR_MSG(extack,
			       "lhpf: the host that had this port moves to another; to give it these options, add a filter that names the port");
	lhpf_apply_options(sch);
	lhpf_check(sch);
	sch_tree_unlock(sch);
	lhpf_warn_of_ports(q, extack);
	return 0;
}

static int lhpf_delete_class(struct Qdisc *sch, unsigned long cl, struct netlink_ext_ack *extack)
{
	NL_SET_ERR_MSG(extack,
		       "lhpf: classes follow inputs and outputs and cannot be deleted; to undo a port's rate, change it to default");
	return -EOPNOTSUPP;
}

static int lhpf_graft(struct Qdisc *sch, unsigned long cl, struct Qdisc *new, struct Qdisc **old,
		      struct netlink_ext_ack *extack)
{
	NL_SET_ERR_MSG(extack,
		       "lhpf: classes take no child qdiscs; put the other qdisc on another device");
	return -EOPNOTSUPP;
}

static struct Qdisc *lhpf_leaf(struct Qdisc *sch, unsigned long cl)
{
	return NULL;
}

static struct tcf_block *lhpf_tcf_block(struct Qdisc *sch, unsigned long cl,
					struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);

	if (!cl)
		return q->block;
	NL_SET_ERR_MSG(extack,
		       "lhpf: classes take no filters; give the qdisc's handle as the parent");
	return NULL;
}

/* Counts a filter that names class @cl, which keeps hosts from being bound to its ports. */
static void lhpf_count_filter(struct lhpf_qdisc *q, unsigned long cl, int change)
{
	if (TC_LHPF_INPUT(cl))
		atomic_add(change, &q->filters[LHPF_IN][TC_LHPF_INPUT(cl) - 1]);
	if (TC_LHPF_OUTPUT(cl))
		atomic_add(change, &q->filters[LHPF_OUT][TC_LHPF_OUTPUT(cl) - 1]);
}

/* The core holds the qdisc lock here, but not when it unbinds. */
static unsigned long lhpf_bind_tcf(struct Qdisc *sch, unsigned long parent, u32 classid)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	unsigned long cl = TC_H_MIN(classid);

	if (TC_H_MAJ(classid) && TC_H_MAJ(classid) != sch->handle)
		return 0;
	lhpf_count_filter(q, cl, 1);
	if (TC_LHPF_INPUT(cl))
		lhpf_host_unbind(q, LHPF_IN, TC_LHPF_INPUT(cl) - 1);
	if (TC_LHPF_OUTPUT(cl))
		lhpf_host_unbind(q, LHPF_OUT, TC_LHPF_OUTPUT(cl) - 1);
	return cl;
}

static void lhpf_unbind_tcf(struct Qdisc *sch, unsigned long cl)
{
	lhpf_count_filter(qdisc_priv(sch), cl, -1);
}

/* Copies a port's address under the lock, since packets rebind ports. */
static struct lhpf_address lhpf_port_address(struct Qdisc *sch, u32 side, u32 port)
{
	const struct lhpf_qdisc *q = qdisc_priv(sch);
	const struct lhpf_hosts *hosts = &q->sw->hosts[side];
	struct lhpf_address address = {};

	if (!lhpf_binds_hosts(&q->opt, side))
		return address;
	sch_tree_lock(sch);
	if (lhpf_set_has(&hosts->bound, port))
		address = hosts->address[port];
	sch_tree_unlock(sch);
	return address;
}

static int lhpf_put_port_options(struct sk_buff *skb, const struct lhpf_port_options *options)
{
	return (options->rate != TC_LHPF_RATE_DEFAULT &&
		nla_put_u64_64bit(skb, TCA_LHPF_RATE64, options->rate, TCA_LHPF_PAD)) ||
	       (options->burst != TC_LHPF_BURST_DEFAULT &&
		nla_put_u32(skb, TCA_LHPF_BURST, options->burst)) ||
	       (options->parts != 1 && nla_put_u32(skb, TCA_LHPF_PARTS, options->parts));
}

static int lhpf_dump_class(struct Qdisc *sch, unsigned long cl, struct sk_buff *skb,
			   struct tcmsg *tcm)
{
	const struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_address address;
	struct nlattr *nest;
	u32 side, port;

	/* The core dumps a class's statistics only after this succeeds. */
	if (!lhpf_class_exists(q, cl))
		return -ENOENT;

	tcm->tcm_handle |= TC_H_MIN(cl);
	if (!lhpf_class_port(cl, &side, &port))
		return 0;
	address = lhpf_port_address(sch, side, port);
	if (!lhpf_port_has_options(lhpf_sched_port(q->sw->sched, side, port)) && !address.len)
		return 0;

	nest = nla_nest_start_noflag(skb, TCA_OPTIONS);
	if (!nest)
		return -EMSGSIZE;
	/* A port with options of its own is reserved, and has no address. */
	if (address.len ? nla_put(skb, TCA_LHPF_ADDRESS, address.len, address.bytes) :
	    lhpf_put_port_options(skb, lhpf_sched_port(q->sw->sched, side, port)))
		return -EMSGSIZE;
	return nla_nest_end(skb, nest);
}

static bool lhpf_class_in_use(const struct lhpf_qdisc *q, u32 input, u32 output)
{
	const struct lhpf_queue *queue;
	struct lhpf_pair pair;

	if (!input || !output)
		return input || output;
	pair = lhpf_pair_of(LHPF_IN, input - 1, output - 1);
	queue = lhpf_queue(q->sw, pair);
	return READ_ONCE(lhpf_voq(q->sw->backlog, pair)->packets) ||
	       READ_ONCE(queue->packets) || READ_ONCE(queue->drops);
}

/*
 * Counts every class, in use or not, so that a dump resumes at the right one
 * in its next message whatever the traffic has done meanwhile.
 */
static void lhpf_walk(struct Qdisc *sch, struct qdisc_walker *arg)
{
	const struct lhpf_qdisc *q = qdisc_priv(sch);
	u32 row = q->opt.outputs + 1;
	u32 i, input, output;

	if (arg->stop)
		return;

	i = max(arg->skip - arg->count, 0);
	for (arg->count += i; i < (q->opt.inputs + 1) * row; i++) {
		input = i / row;
		output = i % row;
		if (!lhpf_class_in_use(q, input, output))
			arg->count++;
		else if (!tc_qdisc_stats_dump(sch, TC_LHPF_MINOR(input, output), arg))
			break;
	}
}

const struct Qdisc_class_ops lhpf_class_ops = {
	.graft		= lhpf_graft,
	.leaf		= lhpf_leaf,
	.find		= lhpf_find,
	.change		= lhpf_change_class,
	.delete		= lhpf_delete_class,
	.walk		= lhpf_walk,
	.tcf_block	= lhpf_tcf_block,
	.bind_tcf	= lhpf_bind_tcf,
	.unbind_tcf	= lhpf_unbind_tcf,
	.dump		= lhpf_dump_class,
	.dump_stats	= lhpf_dump_class_stats,
};
