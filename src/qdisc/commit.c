/* SPDX-License-Identifier: GPL-2.0 */
/* Changing the options: allocate outside the lock, then commit under it. */
#ifndef LHPF_COMMIT_H
#define LHPF_COMMIT_H

#include "check.h"
#include "options.h"

/*
 * Allocates what @opt needs afresh: a fabric with its table, a table alone, or
 * nothing. If it fails, nothing is left.
 */
static int lhpf_prepare(const struct lhpf_qdisc *q, const struct lhpf_options *opt,
			struct lhpf_fabric **fabric, struct lhpf_flows **flows,
			struct netlink_ext_ack *extack)
{
	if (opt->inputs != q->opt.inputs || opt->outputs != q->opt.outputs) {
		*fabric = lhpf_fabric_alloc(opt->inputs, opt->outputs);
		if (!*fabric) {
			NL_SET_ERR_MSG(extack,
				       "lhpf: no memory for the VOQs; lower inputs or outputs");
			return -ENOMEM;
		}
	} else if (lhpf_table_size(opt) == q->fabric->flows->size &&
		   opt->diffserv == q->opt.diffserv) {
		return 0;
	}

	*flows = lhpf_flows_alloc(lhpf_table_size(opt), opt->inputs * opt->outputs,
				  opt->diffserv);
	if (!*flows) {
		lhpf_fabric_free(*fabric);
		NL_SET_ERR_MSG(extack, "lhpf: no memory for the flow queues; lower flows");
		return -ENOMEM;
	}
	return 0;
}

/* Moves into what lhpf_prepare() made, and leaves the old in its place. */
static void lhpf_install(struct lhpf_qdisc *q, const struct lhpf_options *opt,
			 struct lhpf_fabric **fabric, struct lhpf_flows **flows)
{
	struct lhpf_fabric *old = q->fabric;
	struct lhpf_flows *table = *flows;

	if (old && table) {
		lhpf_flows_gather(old);
		*flows = old->flows;
	} else {
		*flows = NULL;
	}
	if (*fabric) {
		if (old)
			lhpf_fabric_move(*fabric, old);
		swap(*fabric, q->fabric);
	}
	if (table) {
		table->queues = q->fabric->queues;
		q->fabric->flows = table;
	}
	lhpf_hosts_change(q, opt);
}

/* Puts checked options into force. If it fails, nothing has changed. */
static int lhpf_commit(struct Qdisc *sch, const struct lhpf_options *opt,
		       struct netlink_ext_ack *extack)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_fabric *fabric = NULL;
	struct lhpf_flows *flows = NULL;
	struct sk_buff *to_free = NULL;
	int err;

	err = lhpf_prepare(q, opt, &fabric, &flows, extack);
	if (err)
		return err;

	sch_tree_lock(sch);
	lhpf_install(q, opt, &fabric, &flows);
	if (!q->opt.hold && opt->hold)
		lhpf_orphan_all(q->fabric);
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
	lhpf_fabric_free(fabric);
	lhpf_warn_of_options(q, extack);
	return 0;
}

#endif /* LHPF_COMMIT_H */
