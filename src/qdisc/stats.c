// SPDX-License-Identifier: GPL-2.0
/* Dumping statistics. Counters are read beside the data path, mostly without its lock. */
#include "drr.h"
#include "stats.h"

static_assert(TCA_LHPF_STATS_DROP_LIMIT + LHPF_DROP_RESET ==
	      TCA_LHPF_STATS_DROP_RESET);
static_assert((int)TCA_LHPF_STATS_PAD == (int)TCA_LHPF_CLASS_STATS_PAD);

/* On a 32-bit machine a counter's halves could be read on both sides of a carry. */
static void lhpf_counters_lock(struct Qdisc *sch)
{
	if (BITS_PER_LONG < 64)
		sch_tree_lock(sch);
}

static void lhpf_counters_unlock(struct Qdisc *sch)
{
	if (BITS_PER_LONG < 64)
		sch_tree_unlock(sch);
}

/* Puts each of @values after the pad, up to @last, under its own index. */
static int lhpf_put_app_stats(struct sk_buff *skb, const u64 *values, int last)
{
	struct nlattr *nest = nla_nest_start_noflag(skb, TCA_STATS_APP);
	int attr;

	if (!nest)
		return -EMSGSIZE;

	for (attr = TCA_LHPF_STATS_PAD + 1; attr <= last; attr++) {
		if (nla_put_u64_64bit(skb, attr, values[attr],
				      TCA_LHPF_STATS_PAD)) {
			nla_nest_cancel(skb, nest);
			return -EMSGSIZE;
		}
	}
	nla_nest_end(skb, nest);
	return 0;
}

static void lhpf_read_stats(const struct lhpf_qdisc *q, u64 *values)
{
	const struct lhpf_flows *flows = q->sw->flows;
	struct lhpf_sched_stats stats;
	int cause;

	lhpf_sched_stats(q->sw->sched, &stats);
	values[TCA_LHPF_STATS_SLOTS] = stats.counters.slots;
	values[TCA_LHPF_STATS_MATCHINGS] = stats.counters.matchings;
	values[TCA_LHPF_STATS_MATCHED_PAIRS] = stats.counters.matched_pairs;
	values[TCA_LHPF_STATS_LAST_MATCHING] = stats.counters.last_matching;
	values[TCA_LHPF_STATS_MAX_MATCHING] = stats.counters.max_matching;
	values[TCA_LHPF_STATS_AUGMENTING] = stats.counters.augmenting;
	values[TCA_LHPF_STATS_ABSORBING] = stats.counters.absorbing;
	values[TCA_LHPF_STATS_THRESHOLD] = stats.threshold;
	values[TCA_LHPF_STATS_GUARD_PINS] = stats.counters.guard_pins;
	values[TCA_LHPF_STATS_EXPRESS] = stats.counters.express;
	values[TCA_LHPF_STATS_ECN_MARKS] = READ_ONCE(q->ecn_marks);
	values[TCA_LHPF_STATS_GSO_SPLITS] = READ_ONCE(q->gso_splits);
	values[TCA_LHPF_STATS_GSO_SEGMENTS] = READ_ONCE(q->gso_segments);
	values[TCA_LHPF_STATS_TXQ_STOPPED] = stats.counters.txq_stopped;
	values[TCA_LHPF_STATS_STOLEN] = READ_ONCE(q->stolen);
	values[TCA_LHPF_STATS_MEMORY_USED] = READ_ONCE(q->memory);
	values[TCA_LHPF_STATS_BUSY_VOQS] = stats.busy_voqs;
	values[TCA_LHPF_STATS_QUANTUM] = stats.quantum;
	values[TCA_LHPF_STATS_GUARD_LOANS] = stats.counters.guard_loans;
	values[TCA_LHPF_STATS_EXPRESS_ACKS] = stats.counters.express_acks;
	values[TCA_LHPF_STATS_FLOW_QUEUES] = READ_ONCE(flows->in_force) ? flows->size : 0;
	values[TCA_LHPF_STATS_FLOW_COLLISIONS] = READ_ONCE(q->sw->flow_collisions);
	values[TCA_LHPF_STATS_HOST_BINDINGS] = READ_ONCE(q->host_bindings);
	values[TCA_LHPF_STATS_HOST_OVERFLOWS] = READ_ONCE(q->host_overflows);
	for (cause = 0; cause < LHPF_DROP_CAUSES; cause++)
		values[TCA_LHPF_STATS_DROP_LIMIT + cause] = READ_ONCE(q->drops[cause]);
}

int lhpf_dump_stats(struct Qdisc *sch, struct gnet_dump *d)
{
	u64 values[TCA_LHPF_STATS_MAX + 1] = {};

	lhpf_counters_lock(sch);
	lhpf_read_stats(qdisc_priv(sch), values);
	lhpf_counters_unlock(sch);
	return lhpf_put_app_stats(d->skb, values, TCA_LHPF_STATS_MAX);
}

/* A class's counters. A port's are summed here, which costs packets nothing. */
struct lhpf_class_totals {
	struct gnet_stats_queue queue;
	struct lhpf_counters counted;
	u32 delay_max;
	s64 oldest;
};

/* When a VOQ's oldest packet arrived, or @latest if that is earlier. */
static s64 lhpf_oldest_arrival(struct Qdisc *sch, struct lhpf_queue *queue, s64 latest)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	const struct lhpf_flow *flow = NULL;

	sch_tree_lock(sch);
	while ((flow = lhpf_flow_after(q->sw->flows, queue, flow))) {
		if (flow->tail)
			latest = min(latest, lhpf_cb(flow->tail->next)->arrival);
	}
	sch_tree_unlock(sch);
	return latest;
}

static void lhpf_add_counters(struct lhpf_counters *sum, const struct lhpf_queue *queue)
{
	sum->bytes += READ_ONCE(queue->bytes);
	sum->packets += READ_ONCE(queue->packets);
	sum->delay_sum += READ_ONCE(queue->delay_sum);
	sum->drops += READ_ONCE(queue->drops);
}

/* Restarts a port's counters, but not its VOQs', which its peers count too. */
void lhpf_zero_port(struct lhpf_switch *sw, u32 side, u32 port)
{
	struct lhpf_counters base = {};
	u32 peer;

	for (peer = 0; peer < sw->backlog->ports[!side]; peer++)
		lhpf_add_counters(&base, lhpf_queue(sw, lhpf_pair_of(side, port, peer)));
	sw->zeroed[side][port] = base;
}

static void lhpf_subtract_counters(struct lhpf_counters *sum, const struct lhpf_counters *base)
{
	sum->bytes -= base->bytes;
	sum->packets -= base->packets;
	sum->delay_sum -= base->delay_sum;
	sum->drops -= base->drops;
}

static void lhpf_add_voq_totals(struct lhpf_class_totals *sum, struct Qdisc *sch,
				struct lhpf_pair pair)
{
	struct lhpf_switch *sw = ((struct lhpf_qdisc *)qdisc_priv(sch))->sw;
	const struct lhpf_voq *voq = lhpf_voq(sw->backlog, pair);
	struct lhpf_queue *queue = lhpf_queue(sw, pair);
	u32 packets = READ_ONCE(voq->packets);

	sum->queue.qlen += packets;
	sum->queue.backlog += READ_ONCE(voq->bytes);
	lhpf_counters_lock(sch);
	lhpf_add_counters(&sum->counted, queue);
	lhpf_counters_unlock(sch);
	sum->delay_max = max_t(u32, sum->delay_max, READ_ONCE(queue->delay_max));
	if (packets)
		sum->oldest = lhpf_oldest_arrival(sch, queue, sum->oldest);
}

static u64 lhpf_delay_to_us(u64 delay)
{
	return mul_u64_u32_div(delay, 1 << CODEL_SHIFT, NSEC_PER_USEC);
}

int lhpf_dump_class_stats(struct Qdisc *sch, unsigned long cl, struct gnet_dump *d)
{
	const struct lhpf_qdisc *q = qdisc_priv(sch);
	const struct lhpf_sched *s = q->sw->sched;
	u64 values[TCA_LHPF_CLASS_STATS_MAX + 1] = {};
	int last = TCA_LHPF_CLASS_STATS_HEAD_DELAY;
	struct gnet_stats_basic_sync basic;
	struct lhpf_class_totals sum = {};
	struct lhpf_port_stats stats;
	s64 now = ktime_get_ns();
	u32 side, port, peer;

	sum.oldest = now;
	if (lhpf_class_port(cl, &side, &port)) {
		for (peer = 0; peer < q->sw->backlog->ports[!side]; peer++)
			lhpf_add_voq_totals(&sum, sch, lhpf_pair_of(side, port, peer));
		if (q->sw->zeroed[side])
			lhpf_subtract_counters(&sum.counted, &q->sw->zeroed[side][port]);
		lhpf_counters_lock(sch);
		stats = lhpf_sched_port_stats(s, side, port);
		lhpf_counters_unlock(sch);
		values[TCA_LHPF_CLASS_STATS_WEIGHT] = stats.weight;
		values[TCA_LHPF_CLASS_STATS_RATE] = stats.rate;
		last = TCA_LHPF_CLASS_STATS_MAX;
	} else {
		lhpf_add_voq_totals(&sum, sch,
				    lhpf_pair_of(side, port, TC_LHPF_OUTPUT(cl) - 1));
	}

	values[TCA_LHPF_CLASS_STATS_DELAY_SUM] = lhpf_delay_to_us(sum.counted.delay_sum);
	values[TCA_LHPF_CLASS_STATS_DELAY_MEAN] =
		div64_u64(lhpf_delay_to_us(sum.counted.delay_sum), sum.counted.packets ?: 1);
	values[TCA_LHPF_CLASS_STATS_DELAY_MAX] = lhpf_delay_to_us(sum.delay_max);
	values[TCA_LHPF_CLASS_STATS_HEAD_DELAY] =
		div_u64(now - sum.oldest, NSEC_PER_USEC);

	sum.queue.drops = sum.counted.drops;
	gnet_stats_basic_sync_init(&basic);
	u64_stats_set(&basic.bytes, sum.counted.bytes);
	u64_stats_set(&basic.packets, sum.counted.packets);
	if (gnet_stats_copy_basic(d, NULL, &basic, false) < 0 ||
	    gnet_stats_copy_queue(d, NULL, &sum.queue, sum.queue.qlen) < 0)
		return -EMSGSIZE;
	return lhpf_put_app_stats(d->skb, values, last);
}
