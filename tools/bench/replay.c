// SPDX-License-Identifier: GPL-2.0
#include <gsl/gsl_rng.h>
#include <stdlib.h>

#include "../sim/model/traffic.h"
#include "../sim/util.h"
#include "replay.h"

#define WARM_UP_SLOTS	10000
#define SEED		1
#define FOUR		4
#define FOUR_LONGEST	100

struct recorder {
	struct recording *recording;
	struct traffic *traffic;
	size_t count, room;
	struct replay model;
};

static void note(struct recorder *r, struct lhpf_pair pair)
{
	if (r->count == r->room) {
		r->room = 2 * r->room + 1;
		r->recording->packets = xresize(r->recording->packets, r->room,
						sizeof(struct packet));
	}
	r->recording->packets[r->count++] = (struct packet){ pair, 1 };
}

/* One slot of the paper's switch under mvm. A packet weighs 1. */
static void record_slot(struct recorder *r, struct slot *slot)
{
	static const struct lhpf_policy mvm = { .kind = TC_LHPF_POLICY_MVM };
	const struct lhpf_matching *m = &r->model.matcher.matching;
	const struct arrival *arrivals;
	size_t count = traffic_next(r->traffic, &arrivals);
	struct lhpf_set matched = {};
	unsigned int in;

	for (size_t i = 0; i < count; i++) {
		struct lhpf_pair pair = { arrivals[i].input, arrivals[i].output };

		lhpf_graph_add(&r->model.graph, pair, 1, 1);
		note(r, pair);
	}
	slot->arrivals_end = r->count;
	r->recording->mean_edges += r->model.graph.edges;

	if (replay_match(&r->model, &mvm))
		matched = m->matched;
	while (lhpf_set_pop(&matched, &in)) {
		struct lhpf_pair pair = { in, m->mate[LHPF_IN][in] };

		lhpf_graph_remove(&r->model.graph, pair, 1);
		note(r, pair);
	}
	slot->departures_end = r->count;
}

static void recording_init(struct recording *recording, unsigned int ports, unsigned int slots)
{
	*recording = (struct recording){
		.ports = ports,
		.slot_count = slots,
		.initial = xcalloc((size_t)ports * ports, sizeof(*recording->initial)),
		.slots = xcalloc(slots, sizeof(*recording->slots)),
	};
}

void record(struct recording *recording, const char *traffic, double load,
	    unsigned int ports, unsigned int slots)
{
	static const struct size_mix one_size = { 1, { MIN_PACKET }, { 1 } };
	struct recorder *r = xcalloc(1, sizeof(*r));
	struct pattern pattern;

	recording_init(recording, ports, slots);
	pattern_init(&pattern, traffic, ports);
	r->recording = recording;
	r->traffic = traffic_new(&pattern, load, &one_size, MIN_PACKET, SEED);
	lhpf_graph_init(&r->model.graph, r->model.voqs, ports, ports);

	for (unsigned int i = 0; i < WARM_UP_SLOTS; i++) {
		record_slot(r, recording->slots);
		r->count = 0;
	}
	for (unsigned int i = 0; i < ports * ports; i++)
		recording->initial[i] = r->model.voqs[i].packets;

	recording->mean_edges = 0;
	for (unsigned int i = 0; i < slots; i++)
		record_slot(r, &recording->slots[i]);
	recording->mean_edges /= slots;

	traffic_free(r->traffic);
	pattern_free(&pattern);
	free(r);
}

static struct packet fresh_voq(gsl_rng *rng, const struct packet *held, unsigned int in,
			       unsigned int ports)
{
	for (;;) {
		unsigned int out = gsl_rng_uniform_int(rng, ports), i = 0;

		while (i < FOUR && !(held[i].weight && held[i].pair.out == out))
			i++;
		if (i == FOUR)
			return (struct packet){ { in, out },
						1 + gsl_rng_uniform_int(rng, FOUR_LONGEST) };
	}
}

void record_four(struct recording *recording, unsigned int ports, unsigned int slots)
{
	struct packet held[TC_LHPF_MAX_PORTS][FOUR] = {};
	gsl_rng *rng = gsl_rng_alloc(gsl_rng_mt19937);
	size_t count = 0;

	if (ports < FOUR)
		die("four VOQs an input need four ports");
	gsl_rng_set(rng, SEED);
	recording_init(recording, ports, slots);
	recording->packets = xcalloc(2UL * ports * slots, sizeof(struct packet));
	recording->mean_edges = FOUR * ports;

	for (unsigned int slot = 0; slot < slots; slot++) {
		for (unsigned int in = 0; in < ports; in++) {
			held[in][slot % FOUR] = fresh_voq(rng, held[in], in, ports);
			recording->packets[count++] = held[in][slot % FOUR];
		}
		recording->slots[slot].arrivals_end = count;
		for (unsigned int in = 0; in < ports; in++) {
			struct packet *oldest = &held[in][(slot + 1) % FOUR];

			if (oldest->weight)
				recording->packets[count++] = *oldest;
			oldest->weight = 0;
		}
		recording->slots[slot].departures_end = count;
	}
	gsl_rng_free(rng);
}

void recording_free(struct recording *recording)
{
	free(recording->initial);
	free(recording->slots);
	free(recording->packets);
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
			lhpf_graph_add(&replay->graph, pair, packets, packets);
	}
}

void replay_arrivals(struct replay *replay, unsigned int slot)
{
	const struct recording *recording = replay->recording;

	while (replay->next < recording->slots[slot].arrivals_end) {
		struct packet packet = recording->packets[replay->next++];

		lhpf_graph_add(&replay->graph, packet.pair, 1, packet.weight);
	}
}

void replay_departures(struct replay *replay, unsigned int slot)
{
	const struct recording *recording = replay->recording;

	while (replay->next < recording->slots[slot].departures_end) {
		struct packet packet = recording->packets[replay->next++];

		lhpf_graph_remove(&replay->graph, packet.pair, packet.weight);
	}
}

bool replay_match(struct replay *replay, const struct lhpf_policy *policy)
{
	return lhpf_match(&replay->matcher, &replay->graph, policy, NULL, NULL);
}
