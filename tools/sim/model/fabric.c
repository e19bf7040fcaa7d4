// SPDX-License-Identifier: GPL-2.0
/*
 * The core runs with a rate of one byte a nanosecond on every port, so a slot
 * of the simulator is slot_bytes ns on the core's clock.
 */
#include <math.h>
#include <stdlib.h>

#include "fabric.h"
#include "fifo.h"
#include "scheduler.h"

/* As in the core's objects, which call the hooks of the fabric that is being served. */
#define LHPF_HOOKS
#include "lhpf/sched.h"

__thread const struct lhpf_hooks *lhpf_hooks;

/* Edge weights are integers: fixed point, with as many fraction bits as fit. */
#define MAX_EDGE_WEIGHT		0x1p60
#define FRACTION_SCALE		0x1p28
#define FRACTION_SCALE_CONVEX	0x1p10	/* for alpha above 1 */
/* More than 255 logarithms together, so that mwm-0+ puts size first. */
#define PAIR_BONUS		(0x1p13 * FRACTION_SCALE)
#define CACHED_WEIGHTS		4096

struct fabric {
	struct lhpf_sched *sched;
	const struct lhpf_graph *backlog;
	struct lhpf_hooks hooks;
	struct policy policy;
	struct observer *observer;
	uint64_t slot;
	uint32_t slot_bytes, packet_bytes;

	struct packet_pool pool;
	struct fifo *fifos;	/* NULL if all packets are of @packet_bytes, and only counted */
	struct departure *departures;
	size_t departed, room;

	struct scheduler *scheduler;		/* if the policy has its own */
	s64 output_credit[TC_LHPF_MAX_PORTS];	/* oq: bytes */
	s64 savings;				/* oq: the credit that may last into a slot */
	s64 edge_weight[CACHED_WEIGHTS];	/* by a VOQ's bytes */
};

static void observe_start(void *context, const struct lhpf_matching *m)
{
	struct observer *observer = ((struct fabric *)context)->observer;

	observer->start(observer, m);
}

static void observe_path(void *context, const struct lhpf_matching *m, unsigned int side,
			 unsigned int root)
{
	struct observer *observer = ((struct fabric *)context)->observer;

	observer->path(observer, m, side, root);
}

static s64 compute_edge_weight(const struct policy *policy, u32 bytes)
{
	double scale = policy->alpha > 1 ? FRACTION_SCALE_CONVEX : FRACTION_SCALE;

	if (policy->sim == POLICY_MWM_ZERO_PLUS)
		return llround(PAIR_BONUS + log(bytes) * FRACTION_SCALE);
	return llround(fmin(pow(bytes, policy->alpha) * scale, MAX_EDGE_WEIGHT));
}

static s64 weigh_edge(const struct lhpf_voq *voq, const void *context)
{
	const struct fabric *f = context;

	return voq->bytes < CACHED_WEIGHTS ? f->edge_weight[voq->bytes] :
					     compute_edge_weight(&f->policy, voq->bytes);
}

static void give_parts(struct fabric *f, const struct fabric_options *options)
{
	struct lhpf_port_options own = LHPF_PORT_DEFAULTS;

	for (unsigned int side = 0; side < LHPF_SIDES; side++) {
		for (unsigned int port = 0; port < TC_LHPF_MAX_PORTS; port++) {
			if (options->parts[side][port] && port >= f->backlog->ports[side])
				die("--parts names %s %u, but there are only %u",
				    side == LHPF_IN ? "input" : "output", port + 1, f->backlog->ports[side]);
			own.parts = options->parts[side][port] ?: 1;
			lhpf_sched_set_port(f->sched, side, port, &own);
		}
	}
}

static struct fabric *fabric_create(const struct policy *policy,
				    const struct fabric_options *options, unsigned int inputs,
				    unsigned int outputs, uint32_t slot_bytes)
{
	struct fabric *f = xcalloc(1, sizeof(*f));
	struct lhpf_params params = {
		.policy = { .kind = policy->kind, .start = policy->start, .lazy = policy->lazy },
		.rate = NSEC_PER_SEC,
		.side_rate = LHPF_NO_SIDE_RATES,
		.quantum = slot_bytes,
		.mtu = slot_bytes,
		.guard = options->guard == NO_GUARD ? LHPF_GUARD_OFF : options->guard * slot_bytes,
		.share = options->share,
		.express = options->express,
		.textbook = !options->paced,
	};

	f->policy = *policy;
	f->slot_bytes = slot_bytes;
	/* As much as a crossbar's port may have, or oq would be no bound for those. */
	f->savings = options->paced ? (LHPF_SAVED_SLOTS + LHPF_LATE_SLOTS) * (s64)slot_bytes : 0;
	for (unsigned int out = 0; out < outputs; out++)
		f->output_credit[out] = f->savings;
	f->sched = lhpf_sched_init(xcalloc(1, lhpf_sched_size(inputs, outputs)), inputs, outputs);
	f->backlog = lhpf_sched_backlog(f->sched);
	f->hooks.context = f;
	give_parts(f, options);
	lhpf_sched_configure(f->sched, &params, 0);
	if (policy->scheduler)
		f->scheduler = scheduler_new(policy->scheduler, f->backlog, policy->parameter,
					     options->seed);
	if (policy->sim == POLICY_MWM_ALPHA || policy->sim == POLICY_MWM_ZERO_PLUS) {
		f->hooks.weigh = weigh_edge;
		for (u32 bytes = 1; bytes < CACHED_WEIGHTS; bytes++)
			f->edge_weight[bytes] = compute_edge_weight(policy, bytes);
	}
	return f;
}

struct fabric *fabric_new(const struct policy *policy, const struct fabric_options *options,
			  unsigned int inputs, unsigned int outputs, uint32_t slot_bytes)
{
	struct fabric *f = fabric_create(policy, options, inputs, outputs, slot_bytes);

	f->fifos = xcalloc((size_t)inputs * outputs, sizeof(*f->fifos));
	return f;
}

struct fabric *fabric_counting(const struct policy *policy, const struct fabric_options *options,
			       unsigned int inputs, unsigned int outputs, uint32_t slot_bytes,
			       uint32_t packet_bytes)
{
	struct fabric *f = fabric_create(policy, options, inputs, outputs, slot_bytes);

	f->packet_bytes = packet_bytes;
	return f;
}

/* An output-queued switch keeps one queue an output, in the first input's row. */
struct lhpf_pair fabric_queue(const struct fabric *f, struct lhpf_pair pair)
{
	if (f->policy.sim == POLICY_OQ)
		pair.in = 0;
	return pair;
}

/* Each VOQ is one flow. */
static inline void queue_packets(struct fabric *f, struct lhpf_pair pair, uint32_t packets,
				 uint32_t bytes, s64 now)
{
	pair = fabric_queue(f, pair);
	if (lhpf_sched_add(f->sched, pair, packets, bytes, now)->packets == 1)
		lhpf_sched_offer(f->sched, pair, bytes, lhpf_voq_index(f->backlog, pair));
}

struct fabric *fabric_preloaded(const struct policy *policy, const struct fabric_options *options,
				const struct matrix *counts)
{
	struct fabric *f;

	if (matrix_sum(counts) > MAX_SLOTS)
		die("%.0f packets are too many; the limit is %.0f", matrix_sum(counts), MAX_SLOTS);
	f = fabric_counting(policy, options, counts->inputs, counts->outputs, 1, 1);
	for (unsigned int in = 0; in < counts->inputs; in++) {
		for (unsigned int out = 0; out < counts->outputs; out++) {
			u32 packets = (u32)*matrix_cell(counts, in, out);

			if (packets)
				queue_packets(f, (struct lhpf_pair){ in, out }, packets, packets, 0);
		}
	}
	return f;
}

void fabric_free(struct fabric *f)
{
	scheduler_free(f->scheduler);
	free(f->sched);
	free(f->pool.packets);
	free(f->fifos);
	free(f->departures);
	free(f);
}

static s64 time_now(const struct fabric *f)
{
	return (s64)f->slot * f->slot_bytes;
}

static inline void arrive(struct fabric *f, struct lhpf_pair pair, uint32_t packets, uint32_t bytes)
{
	if (f->scheduler && f->scheduler->kind->arrive)
		f->scheduler->kind->arrive(f->scheduler, pair);
	queue_packets(f, pair, packets, bytes, time_now(f));
}

void fabric_add(struct fabric *f, struct lhpf_pair pair, uint32_t bytes, uint32_t tag)
{
	struct packet packet = { .slot = f->slot, .tag = tag, .bytes = bytes, .input = pair.in };

	fifo_push(&f->pool, &f->fifos[lhpf_voq_index(f->backlog, fabric_queue(f, pair))], packet);
	arrive(f, pair, 1, bytes);
}

void fabric_add_count(struct fabric *f, struct lhpf_pair pair, uint32_t packets)
{
	arrive(f, pair, packets, packets * f->packet_bytes);
}

static inline struct departure take_first(struct fabric *f, struct lhpf_pair pair)
{
	struct packet packet = { .slot = f->slot, .bytes = f->packet_bytes, .input = pair.in };

	if (f->fifos)
		packet = fifo_pop(&f->pool, &f->fifos[lhpf_voq_index(f->backlog, pair)]);
	lhpf_sched_remove(f->sched, pair, packet.bytes);
	pair.in = packet.input;
	return (struct departure){ pair, packet.bytes, (uint32_t)f->slot - packet.slot, packet.tag };
}

/* Sends the first packet of a VOQ, and returns its bytes. */
static inline uint32_t depart(struct fabric *f, struct lhpf_pair pair)
{
	if (f->departed == f->room) {
		f->room = 2 * f->room + TC_LHPF_MAX_PORTS;
		f->departures = xresize(f->departures, f->room, sizeof(*f->departures));
	}
	f->departures[f->departed] = take_first(f, pair);
	return f->departures[f->departed++].bytes;
}

static void serve_core(struct fabric *f)
{
	const struct lhpf_choice *choice;

	lhpf_hooks = f->observer || f->hooks.weigh ? &f->hooks : NULL;
	while ((choice = lhpf_sched_next(f->sched, time_now(f))))
		lhpf_sched_sent(f->sched, depart(f, choice->pair));
	lhpf_hooks = NULL;
}

static void serve_scheduler(struct fabric *f)
{
	struct lhpf_pair pairs[TC_LHPF_MAX_PORTS];
	unsigned int count = f->scheduler->kind->slot(f->scheduler, pairs);

	/* One that plans ahead may name a packet that has since been dropped. */
	for (unsigned int i = 0; i < count; i++)
		if (lhpf_voq(f->backlog, pairs[i])->packets)
			depart(f, pairs[i]);
}

static void serve_outputs(struct fabric *f)
{
	for (unsigned int out = 0; out < f->backlog->ports[LHPF_OUT]; out++) {
		struct lhpf_pair queue = { 0, out };
		s64 *credit = &f->output_credit[out];

		*credit = min(*credit, f->savings) + f->slot_bytes;
		while (*credit > 0 && lhpf_voq(f->backlog, queue)->packets)
			*credit -= depart(f, queue);
	}
}

size_t fabric_slot(struct fabric *f, const struct departure **departures)
{
	f->departed = 0;
	if (f->policy.sim == POLICY_OQ)
		serve_outputs(f);
	else if (f->scheduler)
		serve_scheduler(f);
	else
		serve_core(f);
	f->slot++;
	*departures = f->departures;
	return f->departed;
}

void fabric_rest(struct fabric *f, uint32_t slots)
{
	for (unsigned int out = 0; f->policy.sim == POLICY_OQ && out < f->backlog->ports[LHPF_OUT]; out++)
		f->output_credit[out] += (s64)slots * f->slot_bytes;
	f->slot += slots;
}

struct departure fabric_drop(struct fabric *f)
{
	const struct lhpf_graph *g = f->backlog;
	unsigned int side = LHPF_IN, hub = 0, port;
	struct lhpf_pair longest;

	for (unsigned int each = 0; each < LHPF_SIDES; each++) {
		lhpf_set_for_each(port, &g->busy[each]) {
			if (g->weight[each][port] > g->weight[side][hub]) {
				side = each;
				hub = port;
			}
		}
	}
	longest = lhpf_pair_of(side, hub, 0);
	lhpf_set_for_each(port, &g->peers[side][hub]) {
		if (lhpf_voq(g, lhpf_pair_of(side, hub, port))->bytes > lhpf_voq(g, longest)->bytes)
			longest = lhpf_pair_of(side, hub, port);
	}
	return take_first(f, longest);
}

const struct lhpf_graph *fabric_backlog(const struct fabric *f)
{
	return f->backlog;
}

void fabric_observe(struct fabric *f, struct observer *observer)
{
	f->observer = observer;
	f->hooks.start = observer ? observe_start : NULL;
	f->hooks.path = observer ? observe_path : NULL;
}
