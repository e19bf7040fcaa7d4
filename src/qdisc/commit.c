// SPDX-License-Identifier: GPL-2.0
/* Changing the options: allocate outside the lock, then commit under it. */
#include <linux/vmalloc.h>

#include "aqm.h"
#include "check.h"
#include "commit.h"
#include "drop.h"
#include "flows.h"
#include "hosts.h"
#include "options.h"
#include "switch.h"

/* Puts the options, the port rates and the device's MTU into force. */
void lhpf_apply_options(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_flows *flows = q->sw->flows;
	struct lhpf_sched *s = q->sw->sched;
	const struct lhpf_options *opt = &q->opt;
	struct net_device *dev = qdisc_dev(sch);
	struct lhpf_params params = {
		.policy = { .kind = opt->policy, .start = opt->start, .lazy = opt->lazy },
		.rate = opt->rate,
		.side_rate = { opt->side_rate[LHPF_IN], opt->side_rate[LHPF_OUT] },
		.quantum = opt->quantum,
		.guard = opt->guard == TC_LHPF_GUARD_OFF ?
			 LHPF_GUARD_OFF : (s64)opt->guard * NSEC_PER_USEC,
		.piece = opt->piece,
		.burst = opt->burst,
		.share = opt->share,
		.express = opt->express,
		.textbook = opt->textbook,
	};
	/* However short a packet is, memory_limit counts its buffer. */
	u32 packet_load = max_t(u32, opt->memory_limit / (opt->limit ?: 1), SKB_TRUESIZE(0));
	s64 now = ktime_get_ns();
	struct lhpf_sched_stats stats;
	bool by_flow;

	q->dev_mtu = READ_ONCE(dev->mtu);
	params.mtu = clamp_t(u32, psched_mtu(dev), TC_LHPF_MIN_QUANTUM,
			     TC_LHPF_MAX_QUANTUM);
	lhpf_aqm_configure(q, params.mtu);
	lhpf_sched_configure(s, &params, now);
	lhpf_sched_stats(s, &stats);

	/* Without priority for sparse flows, nothing else lets a VOQ's packets pass. */
	by_flow = opt->flows == TC_LHPF_FLOWS_AUTO ? stats.sparse_priority : opt->flows;
	flows->quantum = params.mtu;
	if (!flows->sorted || by_flow != flows->in_force || packet_load != flows->packet_load) {
		flows->packet_load = packet_load;
		lhpf_flows_merge(q->sw);
		lhpf_flows_sort(q->sw, by_flow);
	}

	/* Packets may be due sooner now, and nothing else would send them. */
	if (q->packets && !opt->hold)
		qdisc_watchdog_schedule_ns(&q->watchdog, now);
}

/*
 * Allocates what @opt needs afresh: a switch with its table, a table alone, or
 * nothing. If it fails, nothing is left.
 */
static int lhpf_prepare(const struct lhpf_qdisc *q, const struct lhpf_options *opt,
			struct lhpf_switch **sw, struct lhpf_flows **flows,
			struct netlink_ext_ack *extack)
{
	if (opt->inputs != q->opt.inputs || opt->outputs != q->opt.outputs) {
		*sw = lhpf_switch_alloc(opt->inputs, opt->outputs);
		if (!*sw) {
			NL_SET_ERR_MSG(extack,
				       "lhpf: no memory for the VOQs; lower inputs or outputs");
			return -ENOMEM;
		}
	} else if (lhpf_table_size(opt) == q->sw->flows->size &&
		   opt->diffserv == q->opt.diffserv) {
		return 0;
	}

	*flows = lhpf_flows_alloc(lhpf_table_size(opt), opt->inputs * opt->outputs,
				  opt->diffserv);
	if (!*flows) {
		lhpf_switch_free(*sw);
		NL_SET_ERR_MSG(extack, "lhpf: no memory for the flow queues; lower flows");
		return -ENOMEM;
	}
	return 0;
}

/* Moves into what lhpf_prepare() made, and leaves the old in its place. */
static void lhpf_install(struct lhpf_qdisc *q, const struct lhpf_options *opt,
			 struct lhpf_switch **sw, struct lhpf_flows **flows)
{
	struct lhpf_switch *old = q->sw;
	struct lhpf_flows *table = *flows;

	if (old && table) {
		lhpf_flows_merge(old);
		*flows = old->flows;
	} else {
		*flows = NULL;
	}
	if (*sw) {
		if (old)
			lhpf_switch_move(*sw, old);
		swap(*sw, q->sw);
	}
	if (table) {
		table->queues = q->sw->queues;
		q->sw->flows = table;
	}
	lhpf_hosts_change(q, opt);
}

/* Puts checked options into force. If it fails, nothing has changed. */
int lhpf_commit(struct Qdisc *sch, const struct lhpf_options *opt, struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_switch *sw = NULL;
	struct lhpf_flows *flows = NULL;
	struct sk_buff *to_free = NULL;
	int err;

	err = lhpf_prepare(q, opt, &sw, &flows, extack);
	if (err)
		return err;

	sch_tree_lock(sch);
	lhpf_install(q, opt, &sw, &flows);
	if (!q->opt.hold && opt->hold)
		lhpf_orphan_all(q->sw);
	if (q->opt.hold && !opt->hold)
		q->released_at = ktime_get_ns();
	q->opt = *opt;
	/* Some kernels bound the packets that wait for the lock by this. */
	WRITE_ONCE(sch->limit, opt->limit);
	lhpf_apply_options(sch);
	lhpf_enforce_limits(sch, NULL, &to_free);
	lhpf_check(sch);
	sch_tree_unlock(sch);

	lhpf_free_dropped(sch, to_free);
	vfree(flows);
	lhpf_switch_free(sw);
	lhpf_warn_of_options(q, extack);
	return 0;
}
