// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "../sim/traffic.h"
#include "../sim/util.h"
#include "replay.h"

#define WARM_UP_SLOTS	10000
#define SEED		1

struct recorder {
	struct recording *recording;
	struct traffic *traffic;
	size_t count, room;
	struct replay fabric;
};

static void note(struct recorder *r, struct lhpf_pair pair)
{
	if (r->count == r->room) {
		r->room = 2 * r->room + 1;
		r->recording->pairs = xresize(r->recording->pairs, r->room, sizeof(pair));
	}
	r->recording->pairs[r->count++] = pair;
}

/* One slot of the paper's switch under mvm. A packet weighs 1. */
static void record_slot(struct recorder *r, struct slot *slot)
{
	static const struct lhpf_policy mvm = { .kind = TC_LHPF_POLICY_MVM };
	const struct lhpf_matching *m = &r->fabric.matcher.matching;
	const struct arrival *arrivals;
	size_t count = traffic_next(r->traffic, &arrivals);
	struct lhpf_set matched = {};
	unsigned int in;

	for (size_t i = 0; i < count; i++) {
		struct lhpf_pair pair = { arrivals[i].input, arrivals[i].output };

		lhpf_graph_add(&r->fabric.graph, pair, 1, 1, 0);
		note(r, pair);
	}
	slot->arrivals_end = r->count;
	r->recording->mean_edges += r->fabric.graph.edges;

	if (replay_match(&r->fabric, &mvm))
		matched = m->matched;
	while (lhpf_set_pop(&matched, &in, true)) {
		struct lhpf_pair pair = { in, m->mate[LHPF_IN][in] };

		lhpf_graph_remove(&r->fabric.graph, pair, 1, 0);
		note(r, pair);
	}
	slot->departures_end = r->count;
}

void record(struct recording *recording, const char *traffic, double load,
	    unsigned int ports, unsigned int slots)
{
	static const struct size_mix one_size = { 1, { MIN_PACKET }, { 1 } };
	struct recorder *r = xcalloc(1, sizeof(*r));
	struct pattern pattern;

	*recording = (struct recording){
		.ports = ports,
		.slot_count = slots,
		.initial = xcalloc((size_t)ports * ports, sizeof(*recording->initial)),
		.slots = xcalloc(slots, sizeof(*recording->slots)),
	};
	pattern_init(&pattern, traffic, ports, &(struct matrix_format){});
	r->recording = recording;
	r->traffic = traffic_new(&pattern, load, &one_size, MIN_PACKET, SEED);
	lhpf_graph_init(&r->fabric.graph, r->fabric.voqs, ports, ports);

	for (unsigned int i = 0; i < WARM_UP_SLOTS; i++) {
		record_slot(r, recording->slots);
		r->count = 0;
	}
	for (unsigned int i = 0; i < ports * ports; i++)
		recording->initial[i] = r->fabric.voqs[i].packets;

	recording->mean_edges = 0;
	for (unsigned int i = 0; i < slots; i++)
		record_slot(r, &recording->slots[i]);
	recording->mean_edges /= slots;

	traffic_free(r->traffic);
	pattern_free(&pattern);
	free(r);
}

void recording_free(struct recording *recording)
{
	free(recording->initial);
	free(recording->slots);
	free(recording->pairs);
}

void replay_rewind(struct replay *replay, const struct recording *recording)
{
	unsigned int ports = recording->ports;

	memset(replay, 0, sizeof(*replay));
	replay->recording = recording;
	lhpf_graph_init(&replay->graph, replay->voqs, ports, ports);
	for (unsigned int i = 0; i < ports * ports; i++) {
		struct lhpf_pair pair = { i / ports, i % ports };
		unsigned int packets = recording->initial[i];

		if (packets)
			lhpf_graph_add(&replay->graph, pair, packets, packets, 0);
	}
}

void replay_arrivals(struct replay *replay, unsigned int slot)
{
	const struct recording *recording = replay->recording;

	while (replay->next_pair < recording->slots[slot].arrivals_end)
		lhpf_graph_add(&replay->graph, recording->pairs[replay->next_pair++], 1, 1, 0);
}

void replay_departures(struct replay *replay, unsigned int slot)
{
	const struct recording *recording = replay->recording;

	while (replay->next_pair < recording->slots[slot].departures_end)
		lhpf_graph_remove(&replay->graph, recording->pairs[replay->next_pair++], 1, 0);
}

bool replay_match(struct replay *replay, const struct lhpf_policy *policy)
{
	return lhpf_match(&replay->matcher, &replay->graph, policy, NULL, LHPF_NO_DEADLINE);
}
