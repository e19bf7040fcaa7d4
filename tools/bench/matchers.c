// SPDX-License-Identifier: GPL-2.0
/*
 * bench-matchers TRAFFIC LOAD PORTS ROUNDS: ns a matching, as JSON. TRAFFIC is
 * a pattern of the simulator, or "four" for random graphs, which have no LOAD.
 *
 * The cheap policies take less time than reading a clock. They run on every
 * slot, timed in stretches on the thread's CPU clock, less the time of the same
 * stretch with no matching. mwm and LEMON run on an even sample of the slots,
 * and each call is timed alone; building LEMON's graph is not timed.
 *
 * The matchers take each stretch in turn, a millisecond or so apart, so that a
 * host whose speed drifts treats them alike. A stretch counts with its median
 * over the rounds.
 */
#include <gsl/gsl_statistics_double.h>
#include <stdio.h>
#include <stdlib.h>

#include "../sim/model/traffic.h"
#include "../sim/util.h"
#include "clock.h"
#include "lemon.h"
#include "replay.h"

/* Slots times ports: far more branches than a predictor can remember. */
#define PORT_SLOTS	400000
#define STRETCHES	32
#define SLOTS_A_SAMPLE	32
#define MAX_ROUNDS	1000

enum { UPKEEP, GREEDY, MVM, LHPF, ISLIP, MWM, LEMON, CONTENDERS };

static s64 time_mwm(struct replay *replay);
static s64 time_lemon(struct replay *replay);

static const struct contender {
	const char *name;
	struct lhpf_policy policy;
	s64 (*time_one)(struct replay *replay);	/* NULL if it runs on every slot */
} contenders[CONTENDERS] = {
	[UPKEEP] = { "upkeep" },
	[GREEDY] = { "greedy" },
	[MVM] = { "mvm", { .kind = TC_LHPF_POLICY_MVM } },
	[LHPF] = { "lhpf", { .kind = TC_LHPF_POLICY_LHPF } },
	[ISLIP] = { "islip", { .kind = TC_LHPF_POLICY_ISLIP } },
	[MWM] = { "mwm", { .kind = TC_LHPF_POLICY_MWM }, time_mwm },
	[LEMON] = { "lemon", .time_one = time_lemon },
};

static struct recording recording;

/* An edge that weighs as much as its ends makes the two problems the same. */
static int ends_weight(const struct lhpf_graph *g, unsigned int in, unsigned int out)
{
	return (int)(g->weight[LHPF_IN][in] + g->weight[LHPF_OUT][out]);
}

static long mvm_weight(struct replay *replay)
{
	const struct lhpf_matching *m = &replay->matcher.matching;
	struct lhpf_set matched = {};
	unsigned int in;
	long weight = 0;

	if (replay_match(replay, &contenders[MVM].policy))
		matched = m->matched;
	while (lhpf_set_pop(&matched, &in))
		weight += ends_weight(&replay->graph, in, m->mate[LHPF_IN][in]);
	return weight;
}

static s64 time_lemon(struct replay *replay)
{
	const struct lhpf_graph *g = &replay->graph;
	s64 start, time;
	long expected;

	lemon_clear();
	for (unsigned int in = 0; in < recording.ports; in++)
		for (unsigned int out = 0; out < recording.ports; out++)
			if (lhpf_voq(g, (struct lhpf_pair){ in, out })->packets)
				lemon_add_edge(in, out, ends_weight(g, in, out));

	start = clock_ns(CLOCK_MONOTONIC);
	lemon_run();
	time = clock_ns(CLOCK_MONOTONIC) - start;

	expected = mvm_weight(replay);
	if (lemon_weight() != expected)
		die("LEMON's matching weighs %ld, and mvm's %ld", lemon_weight(), expected);
	return time;
}

static s64 time_mwm(struct replay *replay)
{
	s64 start = clock_ns(CLOCK_MONOTONIC);

	replay_match(replay, &contenders[MWM].policy);
	return clock_ns(CLOCK_MONOTONIC) - start;
}

/* Returns ns a slot, the upkeep of the graph included. */
static double time_slots(struct replay *replay, unsigned int contender,
			 unsigned int first, unsigned int end)
{
	s64 start = clock_ns(CLOCK_THREAD_CPUTIME_ID);

	for (unsigned int slot = first; slot < end; slot++) {
		replay_arrivals(replay, slot);
		if (contender == GREEDY)
			replay_greedy(replay);
		else if (contender != UPKEEP)
			replay_match(replay, &contenders[contender].policy);
		replay_departures(replay, slot);
	}
	return (double)(clock_ns(CLOCK_THREAD_CPUTIME_ID) - start) / (end - first);
}

/* Returns ns a call. The first sample only warms the caches. */
static double time_samples(struct replay *replay, s64 (*time_one)(struct replay *replay),
			   unsigned int first, unsigned int end)
{
	s64 overhead = clock_overhead(), total = 0;
	unsigned int samples = 0;

	for (unsigned int slot = first; slot < end; slot++) {
		replay_arrivals(replay, slot);
		if (slot == first) {
			time_one(replay);
		} else if ((slot - first) % SLOTS_A_SAMPLE == 0) {
			total += time_one(replay) - overhead;
			samples++;
		}
		replay_departures(replay, slot);
	}
	return (double)total / samples;
}

_Static_assert(PORT_SLOTS / TC_LHPF_MAX_PORTS / STRETCHES > SLOTS_A_SAMPLE,
	       "each stretch needs a sample");

/* Takes each contender through one stretch, and fills @ns with its time a slot. */
static void time_stretch(struct replay *replays, unsigned int stretch, double *ns)
{
	unsigned int first = recording.slot_count * stretch / STRETCHES;
	unsigned int end = recording.slot_count * (stretch + 1) / STRETCHES;

	/* A spare replay goes first, so that none pays to fetch the recording. */
	time_slots(&replays[CONTENDERS], UPKEEP, first, end);
	ns[UPKEEP] = time_slots(&replays[UPKEEP], UPKEEP, first, end);
	for (unsigned int i = UPKEEP + 1; i < CONTENDERS; i++) {
		const struct contender *c = &contenders[i];

		ns[i] = c->time_one ? time_samples(&replays[i], c->time_one, first, end) :
				      time_slots(&replays[i], i, first, end) - ns[UPKEEP];
	}
}

static void compete(unsigned int rounds)
{
	static double ns[STRETCHES][MAX_ROUNDS][CONTENDERS];
	static struct replay replays[CONTENDERS + 1];

	for (unsigned int round = 0; round < rounds; round++) {
		for (unsigned int i = 0; i < COUNT_OF(replays); i++)
			replay_rewind(&replays[i], &recording);
		for (unsigned int stretch = 0; stretch < STRETCHES; stretch++)
			time_stretch(replays, stretch, ns[stretch][round]);
	}

	printf("{\"edges\": %.1f", recording.mean_edges);
	for (unsigned int i = 0; i < CONTENDERS; i++) {
		double sum = 0;

		for (unsigned int stretch = 0; stretch < STRETCHES; stretch++)
			sum += gsl_stats_median(&ns[stretch][0][i], CONTENDERS, rounds);
		printf(", \"%s\": %.1f", contenders[i].name, sum / STRETCHES);
	}
	printf("}\n");
}

static double argument(const char *name, const char *text, double least, double most)
{
	char *end;
	double value = strtod(text, &end);

	if (*end || !(value >= least && value <= most))
		die("%s must be from %g to %g, not \"%s\"", name, least, most, text);
	return value;
}

int main(int argc, char **argv)
{
	unsigned int ports, rounds;

	if (argc != 5)
		die("usage: bench-matchers TRAFFIC LOAD PORTS ROUNDS");
	ports = (unsigned int)argument("ports", argv[3], 2, TC_LHPF_MAX_PORTS);
	rounds = (unsigned int)argument("rounds", argv[4], 1, MAX_ROUNDS);
	if (!strcmp(argv[1], "four"))
		record_four(&recording, ports, PORT_SLOTS / ports);
	else if (pattern_is_builtin(argv[1]))
		record(&recording, argv[1], argument("load", argv[2], 0.01, 1), ports,
		       PORT_SLOTS / ports);
	else
		die("there is no traffic pattern \"%s\"", argv[1]);
	compete(rounds);
	recording_free(&recording);
	return 0;
}
