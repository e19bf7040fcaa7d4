// SPDX-License-Identifier: GPL-2.0
/* Counting drops, and choosing the packets to drop when the qdisc is over a limit. */
#include "drop.h"
#include "flows.h"
#include "trace.h"

/* @minor is the VOQ's class, or 0 if the packet has none. The caller frees the packet. */
void lhpf_count_drop(struct Qdisc *sch, u32 minor, const struct sk_buff *skb,
		     enum lhpf_drop_cause cause)
{
	struct lhpf_pair pair = { TC_LHPF_INPUT(minor) - 1, TC_LHPF_OUTPUT(minor) - 1 };
	struct lhpf_qdisc *q = qdisc_priv(sch);

	lhpf_add_u64(&q->drops[cause], 1);
	qdisc_qstats_drop(sch);
	if (minor)
		lhpf_add_u32(&lhpf_queue(q->sw, pair)->drops, 1);
	lhpf_set_drop_reason(skb, cause);
	trace_lhpf_drop(sch, minor, qdisc_pkt_len(skb), cause);
}

static u32 lhpf_flow_bytes(void *sw, u32 number)
{
	return lhpf_flow_at(sw, number)->bytes;
}

static u32 lhpf_load_at(void *ctx, u32 index)
{
	const struct lhpf_switch *sw = ctx;

	return lhpf_voq_load(sw->flows, &sw->backlog->voqs[index]);
}

/*
 * The flow that is to lose a packet, and its VOQ's @index: the fattest, so that
 * a flood cannot push out other traffic. A flood of thin flows or of small packets
 * still could, so a VOQ with more than twice the load of that flow's VOQ loses in its place.
 */
static struct lhpf_flow *lhpf_victim(struct lhpf_switch *sw, u32 *index)
{
	struct lhpf_flows *flows = sw->flows;
	u32 number, fattest, load;

	number = lhpf_fattest(&flows->fattest, lhpf_flow_bytes, sw);
	*index = number < flows->size ? flows->entry[number].voq : number - flows->size;
	load = lhpf_load_at(sw, *index);
	if (load >= lhpf_fattest_ceiling(&flows->fattest_voq) / 2)
		return lhpf_flow_at(sw, number);

	fattest = lhpf_fattest(&flows->fattest_voq, lhpf_load_at, sw);
	if (load >= lhpf_load_at(sw, fattest) / 2)
		return lhpf_flow_at(sw, number);
	*index = fattest;
	return lhpf_flow_next(flows, &sw->queues[fattest], 0);
}

/*
 * Drops a flow's first packet, since its sender learns of that soonest. Some
 * flow must hold one. Returns the flow that lost.
 */
struct lhpf_flow *lhpf_drop_fattest(struct Qdisc *sch, enum lhpf_drop_cause cause,
				    struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct lhpf_switch *sw = q->sw;
	struct lhpf_flow *flow;
	struct lhpf_pair pair;
	struct sk_buff *skb;
	u32 index;

	flow = lhpf_victim(sw, &index);
	pair = lhpf_pair_at(sw->backlog, index);
	lhpf_sched_withdraw(sw->sched, lhpf_flow_number(sw, index, flow));
	skb = lhpf_pop(sch, pair, &sw->queues[index], flow);
	lhpf_count_drop(sch, lhpf_minor(pair), skb, cause);
	__qdisc_drop(skb, to_free);
	return flow;
}

/*
 * Returns whether @flow lost a packet. As a root, lhpf has no parent to tell
 * about what it drops.
 */
bool lhpf_enforce_limits(struct Qdisc *sch, const struct lhpf_flow *flow, struct sk_buff **to_free)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	enum lhpf_drop_cause cause;
	bool lost = false;

	while (lhpf_over_limits(q)) {
		cause = q->packets > q->opt.limit ? LHPF_DROP_LIMIT :
						    LHPF_DROP_MEMORY;
		lost |= lhpf_drop_fattest(sch, cause, to_free) == flow;
	}
	return lost;
}
