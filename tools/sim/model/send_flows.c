// SPDX-License-Identifier: GPL-2.0
/*
 * Senders that have each flow whole as it starts, and queue it at once. Under a
 * limit they cannot: each input then sends at its rate, and sends again what was
 * dropped. Flows that share an input or a VOQ take turns, a packet each.
 */
#include <math.h>
#include <stdlib.h>
#include <sys/queue.h>

#include "../util.h"
#include "senders.h"
#include "simulate.h"

struct transfer {
	STAILQ_ENTRY(transfer) at_input, at_queue;	/* while it has packets there */
	uint32_t unsent, queued;			/* packets */
	double began;
};

STAILQ_HEAD(turns, transfer);

struct flow_senders {
	struct senders senders;
	struct transfer *transfers;	/* by flow */
	uint32_t *order;		/* the flows, by their starts */
	size_t started;
	uint64_t unsent, queued;	/* packets of them all */
	/* As the fabric counts them: the fewer, the more flows fit in its 32 bits. */
	uint32_t packet_bytes, slot_bytes;
	struct turns *queues, inputs[TC_LHPF_MAX_PORTS];
	int64_t credit[TC_LHPF_MAX_PORTS];	/* of an input, in those bytes */
};

static int compare_starts(const void *first, const void *second, void *flows)
{
	uint32_t a = *(const uint32_t *)first, b = *(const uint32_t *)second;
	double gap = ((struct flow *)flows)[a].start - ((struct flow *)flows)[b].start;

	return gap ? (gap > 0) - (gap < 0) : (a > b) - (a < b);
}

static const struct flow *flow_of(const struct flow_senders *f, const struct transfer *t)
{
	return &f->senders.setup->list->flows[t - f->transfers];
}

static double next_start(const struct flow_senders *f)
{
	const struct flow_list *list = f->senders.setup->list;

	return f->started == list->count ? INFINITY :
	       timescale_slots(f->senders.scale, list->flows[f->order[f->started]].start);
}

static void flows_open(struct senders *s)
{
	const struct replay_setup *setup = s->setup;
	size_t count = setup->list->count, voqs = (size_t)setup->ports->inputs * setup->ports->outputs;
	struct flow_senders *f = (struct flow_senders *)s;

	f->packet_bytes = setup->fabric.paced ? TC_LHPF_MIN_QUANTUM : 1;
	f->slot_bytes = lround((double)f->packet_bytes * setup->slot_bytes / setup->packet_bytes);
	s->fabric = fabric_counting(&setup->policy, &setup->fabric, setup->ports->inputs,
				    setup->ports->outputs, f->slot_bytes, f->packet_bytes);
	f->transfers = xcalloc(count, sizeof(*f->transfers));
	f->order = xcalloc(count, sizeof(*f->order));
	for (size_t i = 0; i < count; i++)
		f->order[i] = i;
	qsort_r(f->order, count, sizeof(*f->order), compare_starts, setup->list->flows);
	f->queues = xcalloc(voqs, sizeof(*f->queues));
	for (size_t i = 0; i < voqs; i++)
		STAILQ_INIT(&f->queues[i]);
	for (size_t i = 0; i < TC_LHPF_MAX_PORTS; i++)
		STAILQ_INIT(&f->inputs[i]);
	s->next = next_start(f);
}

static struct turns *turns_at(const struct flow_senders *f, struct lhpf_pair queue)
{
	return &f->queues[queue.in * f->senders.setup->ports->outputs + queue.out];
}

static void hold(struct flow_senders *f, struct transfer *t, uint32_t packets)
{
	if (!t->unsent)
		STAILQ_INSERT_TAIL(&f->inputs[flow_of(f, t)->port[INPUTS]], t, at_input);
	t->unsent += packets;
	f->unsent += packets;
}

static void enqueue(struct flow_senders *f, struct transfer *t, uint32_t packets)
{
	struct lhpf_pair pair = { flow_of(f, t)->port[INPUTS], flow_of(f, t)->port[OUTPUTS] };
	struct turns *turns = turns_at(f, fabric_queue(f->senders.fabric, pair));

	f->queued += packets;
	if (f->queued * f->packet_bytes > UINT32_MAX)
		die("%s: more than %u packets wait; give a larger --unit", f->senders.setup->policy.name,
		    UINT32_MAX / f->packet_bytes);
	if (!t->queued)
		STAILQ_INSERT_TAIL(turns, t, at_queue);
	t->queued += packets;
	fabric_add_count(f->senders.fabric, pair, packets);
}

static void send_for_a_slot(struct flow_senders *f, unsigned int input)
{
	struct turns *turns = &f->inputs[input];
	int64_t *credit = &f->credit[input];

	for (*credit = min(*credit, 0) + f->slot_bytes; *credit > 0 && !STAILQ_EMPTY(turns);
	     *credit -= f->packet_bytes) {
		struct transfer *t = STAILQ_FIRST(turns);

		STAILQ_REMOVE_HEAD(turns, at_input);
		f->unsent--;
		if (--t->unsent)
			STAILQ_INSERT_TAIL(turns, t, at_input);
		enqueue(f, t, 1);
	}
}

static uint32_t packets_in(const struct flow_senders *f, const struct transfer *t)
{
	return (uint32_t)ceil(flow_of(f, t)->amount / f->senders.setup->packet_bytes);
}

static struct offer flows_offer(struct senders *s, double now)
{
	struct flow_senders *f = (struct flow_senders *)s;
	struct offer offer = { 0 };
	uint64_t before = f->queued;

	while (next_start(f) <= now + SAME_TIME) {
		struct transfer *t = &f->transfers[f->order[f->started]];

		t->began = fmin(next_start(f), now);
		f->started++;
		offer.bytes += flow_of(f, t)->amount;
		if (s->setup->limit == NO_LIMIT)
			enqueue(f, t, packets_in(f, t));
		else
			hold(f, t, packets_in(f, t));
	}
	for (unsigned int input = 0; f->unsent && input < s->setup->ports->inputs; input++)
		send_for_a_slot(f, input);
	s->next = f->unsent ? now : next_start(f);
	offer.packets = f->queued - before;
	return offer;
}

static struct transfer *take_turn(struct flow_senders *f, struct lhpf_pair queue)
{
	struct turns *turns = turns_at(f, queue);
	struct transfer *t = STAILQ_FIRST(turns);

	STAILQ_REMOVE_HEAD(turns, at_queue);
	f->queued--;
	if (--t->queued)
		STAILQ_INSERT_TAIL(turns, t, at_queue);
	return t;
}

static struct parcel flows_sent(struct senders *s, const struct departure *packet)
{
	struct flow_senders *f = (struct flow_senders *)s;
	struct transfer *t = take_turn(f, packet->pair);
	double bytes = s->setup->packet_bytes;

	if (!t->queued && !t->unsent)
		bytes = flow_of(f, t)->amount - bytes * (packets_in(f, t) - 1);
	return (struct parcel){ t - f->transfers, bytes, t->began };
}

static uint32_t flows_dropped(struct senders *s, const struct departure *packet)
{
	struct flow_senders *f = (struct flow_senders *)s;
	struct transfer *t = take_turn(f, packet->pair);

	hold(f, t, 1);
	s->next = 0;
	return t - f->transfers;
}

static void flows_close(struct senders *s)
{
	struct flow_senders *f = (struct flow_senders *)s;

	free(f->transfers);
	free(f->order);
	free(f->queues);
}

const struct senders_kind flow_senders = {
	.size = sizeof(struct flow_senders), .open = flows_open, .offer = flows_offer,
	.sent = flows_sent, .dropped = flows_dropped, .close = flows_close,
};
