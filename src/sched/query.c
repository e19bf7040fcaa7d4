// SPDX-License-Identifier: GPL-2.0
/* The calls of lhpf/sched.h that only read: pieces, ports and statistics. */
#include "state.h"

u32 lhpf_sched_piece(const struct lhpf_sched *s, struct lhpf_pair pair)
{
	return lhpf_pair_piece(&s->buckets, pair);
}

/* What waits at a port counts as spent. */
bool lhpf_sched_covers(const struct lhpf_sched *s, struct lhpf_pair pair, u32 len, s64 now)
{
	const struct lhpf_bucket *bucket;
	unsigned int side;
	u32 piece;

	for (side = 0; side < LHPF_SIDES; side++) {
		bucket = lhpf_bucket_at(&s->buckets, side, pair);
		piece = bucket->params.piece;
		if (len <= piece)
			continue;
		if (!piece || !bucket->params.burst ||
		    lhpf_burst_left(bucket, now) <
		    lhpf_port_bytes(&s->graph, side, lhpf_pair_port(pair, side)) + len - piece)
			return false;
	}
	return true;
}

int lhpf_sched_most_rested(const struct lhpf_sched *s, unsigned int side,
			   const struct lhpf_set *among)
{
	const struct lhpf_bucket *buckets = s->buckets.port[side];
	s64 oldest = LHPF_NEVER;
	unsigned int port;
	int best = -1;

	lhpf_set_for_each(port, among) {
		if (buckets[port].empty_until < oldest) {
			oldest = buckets[port].empty_until;
			best = port;
		}
	}
	return best;
}

const struct lhpf_graph *lhpf_sched_backlog(const struct lhpf_sched *s)
{
	return &s->graph;
}

const struct lhpf_port_options *lhpf_sched_port(const struct lhpf_sched *s, unsigned int side,
						unsigned int port)
{
	return &s->options[side][port];
}

struct lhpf_port_stats lhpf_sched_port_stats(const struct lhpf_sched *s, unsigned int side,
					     unsigned int port)
{
	u64 weight = READ_ONCE(s->graph.weight[side][port]);

	return (struct lhpf_port_stats){
		.rate = lhpf_port_rate(s, side, port),
		.weight = weight >> READ_ONCE(s->record.weight_shift),
	};
}

/* It is worked out on demand, from the present weights, as it costs a scan. */
static u64 lhpf_threshold(const struct lhpf_sched *s, u64 matchings)
{
	const struct lhpf_record *r = &s->record;
	struct lhpf_set left_out[LHPF_SIDES];
	unsigned int side, i;

	if (READ_ONCE(r->all_matched))
		return !!matchings;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (i = 0; i < LHPF_SET_WORDS; i++)
			left_out[side].word[i] = READ_ONCE(r->left_out[side].word[i]);
	}
	return (lhpf_max_weight(&s->graph, left_out) >> READ_ONCE(r->weight_shift)) + 1;
}

void lhpf_sched_stats(const struct lhpf_sched *s, struct lhpf_sched_stats *stats)
{
	const struct lhpf_sched_counters *c = &s->record.counters;
	u64 lone = READ_ONCE(s->record.lone_matchings);

	stats->counters = (struct lhpf_sched_counters){
		.slots = READ_ONCE(c->slots),
		.matchings = READ_ONCE(c->matchings) + lone,
		.matched_pairs = READ_ONCE(c->matched_pairs) + lone,
		.last_matching = READ_ONCE(c->last_matching),
		.max_matching = READ_ONCE(c->max_matching) ?: !!lone,
		.augmenting = READ_ONCE(c->augmenting) + lone,
		.absorbing = READ_ONCE(c->absorbing),
		.guard_pins = READ_ONCE(c->guard_pins),
		.guard_loans = READ_ONCE(c->guard_loans),
		.express = READ_ONCE(c->express),
		.express_acks = READ_ONCE(c->express_acks),
		.txq_stopped = READ_ONCE(c->txq_stopped),
	};
	stats->threshold = lhpf_threshold(s, stats->counters.matchings);
	stats->quantum = READ_ONCE(s->record.quantum);
	stats->busy_voqs = READ_ONCE(s->graph.edges);
	stats->slot_used = READ_ONCE(s->slots.used);
	stats->sparse_priority = READ_ONCE(s->sparse.allowance);
	stats->guarantees = READ_ONCE(s->guarantees.inverse_share);
}
