/* SPDX-License-Identifier: GPL-2.0 */
/* A recorded sequence of slots, which shows every matcher the same graphs. */
#ifndef BENCH_REPLAY_H
#define BENCH_REPLAY_H

#include <stddef.h>

#include "lhpf/match.h"

struct packet {
	struct lhpf_pair pair;
	u16 weight;
};

/* Where a slot's packets end: first those that came, then those that left. */
struct slot {
	size_t arrivals_end, departures_end;
};

struct recording {
	unsigned int ports, slot_count;
	unsigned int *initial;		/* packets in each VOQ after the warm-up */
	struct slot *slots;
	struct packet *packets;
	double mean_edges;
};

struct replay {
	const struct recording *recording;
	size_t next;
	struct lhpf_graph graph;
	struct lhpf_matcher matcher;
	struct lhpf_voq voqs[TC_LHPF_MAX_PORTS * TC_LHPF_MAX_PORTS];
};

void record(struct recording *recording, const char *traffic, double load,
	    unsigned int ports, unsigned int slots);
/* Random graphs with four VOQs at each input, one of them new in each slot. */
void record_four(struct recording *recording, unsigned int ports, unsigned int slots);
void recording_free(struct recording *recording);

void replay_rewind(struct replay *replay, const struct recording *recording);
void replay_arrivals(struct replay *replay, unsigned int slot);
void replay_departures(struct replay *replay, unsigned int slot);
/* With the policy chosen at run time, as in the module. */
bool replay_match(struct replay *replay, const struct lhpf_policy *policy);
/* mvm less its searches: a maximal matching, which may not be the heaviest. */
void replay_greedy(struct replay *replay);

#endif /* BENCH_REPLAY_H */
