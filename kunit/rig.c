// SPDX-License-Identifier: GPL-2.0
#include "rig.h"

static void rig_assert(struct rig *r, bool holds, const char *fault)
{
	KUNIT_ASSERT_TRUE_MSG(r->test, holds,
			      "%s (seed %u, %u x %u, policy %u, rate %llu, quantum %u%s, at %lld)",
			      fault, test_seed, r->ports[LHPF_IN], r->ports[LHPF_OUT],
			      r->params.policy.kind, r->params.rate, r->sched->record.quantum,
			      r->params.textbook ? ", textbook" : "", r->now);
}

static size_t pool_size(void)
{
	return lhpf_sched_size(TC_LHPF_MAX_PORTS, TC_LHPF_MAX_PORTS);
}

struct rig *rig_new(struct kunit *test)
{
	struct rig *r = test_alloc(test, sizeof(*r));

	r->test = test;
	r->random = test_seed;
	r->pool = test_alloc(test, pool_size());
	r->queues = test_alloc(test, sizeof(*r->queues) * MAX_VOQS);
	return r;
}

void rig_reset(struct rig *r, u32 inputs, u32 outputs, u64 rate)
{
	/* At the very end of the pool, a sanitizer sees an overrun. */
	size_t size = lhpf_sched_size(inputs, outputs);
	void *memory = memset((char *)r->pool + pool_size() - size, 0, size);

	r->now = 1000 * MSEC;
	r->ports[LHPF_IN] = inputs;
	r->ports[LHPF_OUT] = outputs;
	r->refill = false;
	r->packets = 0;
	r->free = 0;
	r->used = 0;
	r->busy_count = 0;
	lhpf_set_clear(&r->stopped);
	memset(r->port, 0, sizeof(r->port));
	memset(r->queues, 0, sizeof(*r->queues) * inputs * outputs);
	r->params = (struct lhpf_params){
		.rate = rate, .mtu = RIG_MTU, .guard = MSEC, .share = 50, .express = true,
		.side_rate = LHPF_NO_SIDE_RATES,
	};
	r->sched = lhpf_sched_init(memory, inputs, outputs);
	rig_configure(r);
}

/* Rounded down. */
static s64 wire_time(u64 bytes, u64 rate)
{
	return (s64)div64_u64(bytes * NSEC_PER_SEC, rate);
}

/* A faster port owes the same bytes, and a slower one the same time. */
static void change_rate(struct rig_port *port, u64 rate, s64 now)
{
	if (!rate || port->debt_end <= now)
		port->debt_end = 0;
	else if (rate > port->rate)
		port->debt_end = now + 1 +
				 (s64)div64_u64((port->debt_end - now) * port->rate, rate);
	port->rate = rate;
}

void rig_configure(struct rig *r)
{
	u64 fastest = 0;

	lhpf_sched_configure(r->sched, &r->params, r->now);
	for (u32 side = 0; side < LHPF_SIDES; side++) {
		for (u32 i = 0; i < r->ports[side]; i++) {
			struct rig_port *port = &r->port[side][i];
			u64 rate = r->sched->options[side][i].rate;

			if (rate == TC_LHPF_RATE_DEFAULT)
				rate = r->params.rate;
			change_rate(port, rate, r->now);
			port->burst = r->sched->options[side][i].burst;
			if (port->burst == TC_LHPF_BURST_DEFAULT)
				port->burst = r->params.burst;
			port->burst_end = 0;
			port->longest = 0;
			fastest = max(fastest, rate);
		}
	}
	r->slot_ns = fastest ? wire_time(r->sched->record.quantum, fastest) + 1 : 0;
}

void rig_textbook(struct rig *r)
{
	r->params.textbook = true;
	r->params.express = false;
	r->params.guard = LHPF_GUARD_OFF;
	rig_configure(r);
}

struct lhpf_pair rig_busy_pair(const struct rig *r, u32 which)
{
	return (struct lhpf_pair){ r->busy[which] / r->ports[LHPF_OUT],
				   r->busy[which] % r->ports[LHPF_OUT] };
}

static u32 flow_of(const struct rig *r, struct lhpf_pair pair)
{
	return pair.in * r->ports[LHPF_OUT] + pair.out;
}

void rig_offer(struct rig *r, struct lhpf_pair pair)
{
	lhpf_sched_withdraw(r->sched, flow_of(r, pair));
	lhpf_sched_offer(r->sched, pair,
			 r->packet[rig_queue(r, pair.in, pair.out)->head].len, flow_of(r, pair));
}

void rig_stop(struct rig *r, u32 out, bool stopped)
{
	if (stopped)
		lhpf_set_add(&r->stopped, out);
	else
		lhpf_set_del(&r->stopped, out);
}

void rig_add(struct rig *r, u32 in, u32 out, u32 packets, u32 len)
{
	struct rig_queue *q = rig_queue(r, in, out);

	rig_assert(r, r->packets + packets <= RIG_PACKETS, "the rig is full");
	for (; packets; packets--) {
		u32 index = r->free ? r->free : ++r->used;

		if (r->free)
			r->free = r->packet[index].next;
		r->packet[index] = (struct rig_packet){ .len = len };
		if (q->packets++) {
			r->packet[q->tail].next = index;
		} else {
			q->head = index;
			r->busy[r->busy_count++] = q - r->queues;
		}
		q->tail = index;
		r->packets++;
		r->port[LHPF_IN][in].queued += len;
		r->port[LHPF_OUT][out].queued += len;
		lhpf_sched_add(r->sched, (struct lhpf_pair){ in, out }, 1, len, r->now);
		if (q->packets == 1)
			rig_offer(r, (struct lhpf_pair){ in, out });
	}
}

/* Returns the packet's length. */
static u32 pop(struct rig *r, struct lhpf_pair pair)
{
	struct rig_queue *q = rig_queue(r, pair.in, pair.out);
	u32 index = q->head, len = r->packet[index].len, which = 0;

	q->head = r->packet[index].next;
	r->packet[index].next = r->free;
	r->free = index;
	r->packets--;
	r->port[LHPF_IN][pair.in].queued -= len;
	r->port[LHPF_OUT][pair.out].queued -= len;
	if (!--q->packets) {
		while (r->busy[which] != q - r->queues)
			which++;
		r->busy[which] = r->busy[--r->busy_count];
	}
	lhpf_sched_remove(r->sched, pair, len);
	return len;
}

void rig_drop(struct rig *r, struct lhpf_pair pair)
{
	lhpf_sched_withdraw(r->sched, flow_of(r, pair));
	pop(r, pair);
}

static void charge(struct rig *r, struct rig_port *port, u32 len)
{
	s64 time;

	if (r->params.textbook)
		rig_assert(r, port->slot != r->sched->record.counters.slots,
			   "a slot used a port twice");
	port->slot = r->sched->record.counters.slots;
	port->sent += len;
	if (!port->rate)
		return;

	time = wire_time(len, port->rate);
	port->longest = max(port->longest, max(len, min(r->params.mtu, r->sched->record.quantum)));
	port->debt_end = max(port->debt_end, r->now) + time + 1;
	port->burst_end = max(port->burst_end, r->now) + time;
	rig_assert(r, port->burst_end - r->now <= BURST_QUANTA * r->slot_ns +
		   wire_time(port->burst + BURST_PACKETS * port->longest, port->rate),
		   "a port exceeded its rate by more than the stated burst");
}

static s64 last_debt_end(const struct rig *r)
{
	s64 last = 0;

	for (u32 side = 0; side < LHPF_SIDES; side++)
		for (u32 i = 0; i < r->ports[side]; i++)
			last = max(last, r->port[side][i].debt_end);
	return last;
}

/* When some VOQ has both wires free and its output running, or LHPF_NEVER. */
static s64 first_chance(const struct rig *r)
{
	s64 first = LHPF_NEVER;

	for (u32 which = 0; which < r->busy_count && first > r->now; which++) {
		struct lhpf_pair pair = rig_busy_pair(r, which);
		s64 chance = max(r->port[LHPF_IN][pair.in].debt_end,
				 r->port[LHPF_OUT][pair.out].debt_end);

		if (!lhpf_set_has(&r->stopped, pair.out))
			first = min(first, chance);
	}
	return max(first, r->now);
}

static void check_sleep(struct rig *r)
{
	s64 wake = rig_wake_time(r), chance = first_chance(r);

	rig_assert(r, wake > r->now || !r->slot_ns, "the timer is already due");
	if (!r->packets)
		rig_assert(r, wake == LHPF_NEVER, "an idle scheduler wants a timer");
	if (chance == LHPF_NEVER)
		return;

	rig_assert(r, r->slot_ns, "a packet waits though no port has a rate");
	/* A textbook slot lasts as long as its longest packet, at any port. */
	if (r->params.textbook)
		chance = max(chance, max(last_debt_end(r), r->sched->slots.end));
	rig_assert(r, wake <= chance + r->slot_ns, "it sleeps while a VOQ could send");
}

static void send_granted(struct rig *r)
{
	struct lhpf_pair pair = r->sched->choice.pair;
	u32 len;

	rig_assert(r, pair.in < r->ports[LHPF_IN] && pair.out < r->ports[LHPF_OUT] &&
		   rig_queue(r, pair.in, pair.out)->packets, "it chose an empty VOQ");
	rig_assert(r, !lhpf_set_has(&r->stopped, pair.out), "it chose a stopped output");

	len = pop(r, pair);
	if (r->sched->choice.reason == LHPF_BY_SPARSE_FLOW)
		rig_assert(r, len <= LHPF_SPARSE_BYTES && r->sched->choice.flow == flow_of(r, pair),
			   "a packet that was not offered had priority");
	lhpf_sched_sent(r->sched, len);
	rig_queue(r, pair.in, pair.out)->sent += len;
	charge(r, &r->port[LHPF_IN][pair.in], len);
	charge(r, &r->port[LHPF_OUT][pair.out], len);
	if (r->refill)
		rig_add(r, pair.in, pair.out, 1, len);
}

bool rig_send(struct rig *r)
{
	lhpf_sched_stop(r->sched, &r->stopped, r->now);
	if (!lhpf_sched_next(r->sched, r->now)) {
		check_sleep(r);
		return false;
	}
	send_granted(r);
	return true;
}

bool rig_try_sparse(struct rig *r, struct lhpf_pair pair, u32 len)
{
	bool refill = r->refill, taken;

	r->refill = false;
	rig_add(r, pair.in, pair.out, 1, len);
	taken = lhpf_choose_sparse(r->sched);
	if (taken)
		send_granted(r);
	else
		rig_drop(r, pair);
	r->refill = refill;
	return taken;
}

void rig_run(struct rig *r, s64 duration, u32 lateness)
{
	s64 end = r->now + duration;

	for (;;) {
		while (rig_send(r))
			;
		if (rig_wake_time(r) > end - lateness)
			break;
		r->now = rig_wake_time(r) + random_below(&r->random, lateness + 1);
	}
	r->now = end;
	cond_resched();
}

void rig_drain(struct rig *r)
{
	/* Each busy port may wake it once for nothing. */
	u32 patience = 2 * (r->ports[LHPF_IN] + r->ports[LHPF_OUT]), wakes = 0;

	while (r->packets) {
		if (rig_send(r)) {
			wakes = 0;
			continue;
		}
		rig_assert(r, rig_wake_time(r) != LHPF_NEVER && ++wakes <= patience,
			   "it has stalled");
		r->now = rig_wake_time(r);
	}
	cond_resched();
}

void rig_audit(struct rig *r)
{
	const struct lhpf_graph *g = &r->sched->graph;

	rig_assert(r, lhpf_sched_sound(r->sched), "the self-check fails");
	rig_assert(r, g->edges == r->busy_count, "the count of edges is wrong");
	for (u32 which = 0; which < r->busy_count; which++) {
		struct lhpf_pair pair = rig_busy_pair(r, which);
		const struct rig_queue *q = &r->queues[r->busy[which]];
		const struct lhpf_voq *voq = lhpf_voq(g, pair);

		rig_assert(r, voq->packets == q->packets, "a VOQ is wrong");
		rig_assert(r, g->edges > 1 || lhpf_voq(g, lhpf_lone_edge(g)) == voq,
			   "the lone edge is wrong");
		rig_assert(r, lhpf_set_has(&g->peers[LHPF_IN][pair.in], pair.out) &&
			   lhpf_set_has(&g->peers[LHPF_OUT][pair.out], pair.in),
			   "an edge is missing");
	}
	for (u32 side = 0; side < LHPF_SIDES; side++) {
		u32 edges = 0;

		for (u32 i = 0; i < r->ports[side]; i++) {
			u64 queued = r->port[side][i].queued;

			rig_assert(r, g->scale[side][i] &&
				   g->weight[side][i] == queued * g->scale[side][i] &&
				   lhpf_set_has(&g->busy[side], i) == !!queued,
				   "a port's weight is wrong");
			rig_assert(r, g->degree[side][i] ==
				   lhpf_set_count(&g->peers[side][i]) &&
				   lhpf_set_has(&g->branching[side], i) ==
				   (g->degree[side][i] > 1),
				   "a port's degree is wrong");
			edges += g->degree[side][i];
		}
		rig_assert(r, edges == r->busy_count, "there is an edge too many");
	}
}
