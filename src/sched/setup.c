// SPDX-License-Identifier: GPL-2.0
/* Setting up a scheduler: from options and rates to each part's own terms. */
#include "steps.h"

/* The automatic quantum grows so that slots come no faster than twice this. */
#define LHPF_SLOTS_PER_SEC	4000

/* Fraction bits of a weight where ports differ in rate. */
#define LHPF_WEIGHT_SHIFT	8

/* Without rates there is no time to measure the guard by, only slots. */
#define LHPF_UNTIMED_GUARD	4

/* Each VOQ has a backlog, a deadline and two virtual times. */
size_t lhpf_sched_size(unsigned int inputs, unsigned int outputs)
{
	return sizeof(struct lhpf_sched) +
	       (sizeof(struct lhpf_voq) + 3 * sizeof(u64)) * inputs * outputs;
}

struct lhpf_sched *lhpf_sched_init(void *memory, unsigned int inputs, unsigned int outputs)
{
	struct lhpf_sched *s = memory;
	struct lhpf_voq *voqs = (struct lhpf_voq *)(s + 1);
	size_t count = (size_t)inputs * outputs;
	unsigned int side, port;

	lhpf_graph_init(&s->graph, voqs, inputs, outputs);
	s->guarantees.deadline = (s64 *)(voqs + count);
	s->fq.vtime[LHPF_IN] = (u64 *)(s->guarantees.deadline + count);
	s->fq.vtime[LHPF_OUT] = s->fq.vtime[LHPF_IN] + count;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < LHPF_SET_BITS; port++)
			s->options[side][port] = LHPF_PORT_DEFAULTS;
	}
	return s;
}

void lhpf_sched_inherit(struct lhpf_sched *s, const struct lhpf_sched *old)
{
	const u32 *ports = s->graph.ports;
	const struct lhpf_voq *voq;
	struct lhpf_pair was, pair;
	unsigned int side, port;

	s->record = old->record;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < min(ports[side], old->graph.ports[side]); port++) {
			s->options[side][port] = old->options[side][port];
			s->buckets.port[side][port] = old->buckets.port[side][port];
		}
	}
	lhpf_for_each_edge(was, &old->graph) {
		voq = lhpf_voq(&old->graph, was);
		pair = lhpf_pair_of(LHPF_IN, was.in % ports[LHPF_IN], was.out % ports[LHPF_OUT]);
		lhpf_graph_add(&s->graph, pair, voq->packets, voq->bytes);
	}
}

void lhpf_sched_set_port(struct lhpf_sched *s, unsigned int side, unsigned int port,
			 const struct lhpf_port_options *options)
{
	s->options[side][port] = *options;
}

/* Finds the least and the greatest rate. Both are 0 if no port has one. */
static void lhpf_rate_range(const struct lhpf_sched *s, u64 *slowest, u64 *fastest)
{
	unsigned int side, port;
	u64 rate;

	*slowest = 0;
	*fastest = 0;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < s->graph.ports[side]; port++) {
			rate = lhpf_port_rate(s, side, port);
			if (rate && (!*slowest || rate < *slowest))
				*slowest = rate;
			*fastest = max(*fastest, rate);
		}
	}
}

/* Whole packets, so that full-sized ones keep in step with the slots. */
static u32 lhpf_auto_quantum(u64 rate, u32 mtu)
{
	u64 bytes = min(div64_u64(rate, LHPF_SLOTS_PER_SEC), (u64)TC_LHPF_MAX_QUANTUM);

	return max((u32)bytes / mtu, 1U) * mtu;
}

void lhpf_configure_slots(struct lhpf_sched *s, s64 now)
{
	struct lhpf_record *r = &s->record;
	struct lhpf_slots *sl = &s->slots;
	u64 slowest;

	lhpf_rate_range(s, &slowest, &s->fastest);
	WRITE_ONCE(r->weight_shift, slowest == s->fastest ? 0 : LHPF_WEIGHT_SHIFT);
	WRITE_ONCE(r->quantum, s->params.quantum ?: lhpf_auto_quantum(s->fastest, s->params.mtu));
	WRITE_ONCE(r->all_matched, true);

	sl->timed = s->fastest;
	sl->len = lhpf_duration(lhpf_byte_cost(s->fastest ?: NSEC_PER_SEC), r->quantum);
	sl->now = now;
	sl->end = now;
	lhpf_slot_close(sl, s->graph.edges ? now : LHPF_NEVER);
}

/* A port weighs the time that it needs to drain. */
static u32 lhpf_weight_scale(u64 rate, u64 fastest, u32 shift)
{
	if (!rate)
		return 1U << shift;
	return min(div64_u64((fastest << shift) + rate / 2, rate), LHPF_MAX_SCALE);
}

static void lhpf_configure_port(struct lhpf_sched *s, unsigned int side, unsigned int port,
				lhpf_tune_fn *tune)
{
	const struct lhpf_port_options *options = &s->options[side][port];
	u64 rate = lhpf_port_rate(s, side, port);
	struct lhpf_bucket_params params = {
		.rate = rate,
		.byte_cost = rate ? lhpf_byte_cost(rate) : 0,
		.parts = options->parts,
	};

	if (tune)
		tune(s, options, &params);
	lhpf_bucket_configure(&s->buckets, side, port, &params);
	/* Other rates make other quanta. */
	s->fq.port[side][port].max_lag = 0;
	lhpf_graph_rescale(&s->graph, side, port,
			   lhpf_weight_scale(rate, s->fastest, s->record.weight_shift));
}

void lhpf_configure_ports(struct lhpf_sched *s, s64 earned, lhpf_tune_fn *tune, s64 now)
{
	const struct lhpf_params *p = &s->params;
	bool timed = s->slots.timed;
	unsigned int side, port;

	lhpf_buckets_configure(&s->buckets, earned, now);
	for (side = 0; side < LHPF_SIDES; side++) {
		for (port = 0; port < s->graph.ports[side]; port++)
			lhpf_configure_port(s, side, port, tune);
	}
	lhpf_sparse_configure(&s->sparse, p->express && timed ? s->slots.len : 0, now);
	lhpf_guarantees_configure(s, p->guard == LHPF_GUARD_OFF ? 0 : p->share,
				  timed ? p->guard : min(p->guard, LHPF_UNTIMED_GUARD * earned),
				  now);
}
