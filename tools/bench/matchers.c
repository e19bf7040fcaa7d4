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
 * Rounds take the matchers in turn, and each stretch or call counts with its
 * best time, so that a busy host costs rounds and not accuracy.
 */
#include <stdio.h>
#include <stdlib.h>

#include "../sim/traffic.h"
#include "../sim/util.h"
#include "clock.h"
#include "lemon.h"
#include "replay.h"

/* Slots times ports: far more branches than a predictor can remember. */
#define PORT_SLOTS	400000
#define SAMPLED_PORT_SLOTS 12000
#define STRETCHES	32

static const struct contender {
	const char *name;
	struct lhpf_policy policy;
} contenders[] = {
	{ "mvm", { .kind = TC_LHPF_POLICY_MVM } },
	{ "lhpf", { .kind = TC_LHPF_POLICY_LHPF } },
	{ "islip", { .kind = TC_LHPF_POLICY_ISLIP } },
};

static struct recording recording;
static struct replay replay;

static void keep_best(s64 *best, s64 time)
{
	if (!*best || time < *best)
		*best = time;
}

static double sum(const s64 *times, unsigned int count)
{
	s64 total = 0;

	while (count--)
		total += times[count];
	return (double)total;
}

/* With no @policy, times the upkeep of the graph alone. */
static void time_stretches(const struct lhpf_policy *policy, s64 *best)
{
	unsigned int slot = 0;

	replay_rewind(&replay, &recording);
	for (unsigned int i = 0; i < STRETCHES; i++) {
		unsigned int end = recording.slot_count * (i + 1) / STRETCHES;
		s64 start = clock_ns(CLOCK_THREAD_CPUTIME_ID);

		for (; slot < end; slot++) {
			replay_arrivals(&replay, slot);
			if (policy)
				replay_match(&replay, policy);
			replay_departures(&replay, slot);
		}
		keep_best(&best[i], clock_ns(CLOCK_THREAD_CPUTIME_ID) - start);
	}
}

/* An edge that weighs as much as its ends makes the two problems the same. */
static int ends_weight(unsigned int in, unsigned int out)
{
	return (int)(replay.graph.weight[LHPF_IN][in] + replay.graph.weight[LHPF_OUT][out]);
}

static long mvm_weight(void)
{
	const struct lhpf_matching *m = &replay.matcher.matching;
	struct lhpf_set matched = {};
	unsigned int in;
	long weight = 0;

	if (replay_match(&replay, &contenders[0].policy))
		matched = m->matched;
	while (lhpf_set_pop(&matched, &in, true))
		weight += ends_weight(in, m->mate[LHPF_IN][in]);
	return weight;
}

static s64 time_lemon(void)
{
	s64 start, time;

	lemon_clear();
	for (unsigned int in = 0; in < recording.ports; in++)
		for (unsigned int out = 0; out < recording.ports; out++)
			if (lhpf_voq(&replay.graph, (struct lhpf_pair){ in, out })->packets)
				lemon_add_edge(in, out, ends_weight(in, out));

	start = clock_ns(CLOCK_MONOTONIC);
	lemon_run();
	time = clock_ns(CLOCK_MONOTONIC) - start;

	if (lemon_weight() != mvm_weight())
		die("LEMON's matching weighs %ld, and mvm's %ld", lemon_weight(), mvm_weight());
	return time;
}

static s64 time_mwm(void)
{
	static const struct lhpf_policy mwm = { .kind = TC_LHPF_POLICY_MWM };
	s64 start = clock_ns(CLOCK_MONOTONIC);

	replay_match(&replay, &mwm);
	return clock_ns(CLOCK_MONOTONIC) - start;
}

static void time_samples(s64 (*time_one)(void), s64 *best, unsigned int samples)
{
	unsigned int stride = recording.slot_count / samples;

	replay_rewind(&replay, &recording);
	for (unsigned int slot = 0; slot < samples * stride; slot++) {
		replay_arrivals(&replay, slot);
		if (slot % stride == 0)
			keep_best(&best[slot / stride], time_one());
		replay_departures(&replay, slot);
	}
}

static void compete(unsigned int rounds)
{
	static s64 upkeep[STRETCHES], cheap[COUNT_OF(contenders)][STRETCHES];
	static s64 mwm[SAMPLED_PORT_SLOTS], lemon[SAMPLED_PORT_SLOTS];
	unsigned int samples = SAMPLED_PORT_SLOTS / recording.ports;
	double overhead = (double)clock_overhead();

	while (rounds--) {
		time_stretches(NULL, upkeep);
		for (size_t i = 0; i < COUNT_OF(contenders); i++)
			time_stretches(&contenders[i].policy, cheap[i]);
		time_samples(time_mwm, mwm, samples);
		time_samples(time_lemon, lemon, samples);
	}

	printf("{\"edges\": %.1f", recording.mean_edges);
	for (size_t i = 0; i < COUNT_OF(contenders); i++)
		printf(", \"%s\": %.1f", contenders[i].name,
		       (sum(cheap[i], STRETCHES) - sum(upkeep, STRETCHES)) / recording.slot_count);
	printf(", \"mwm\": %.1f, \"lemon\": %.1f}\n", sum(mwm, samples) / samples - overhead,
	       sum(lemon, samples) / samples - overhead);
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
	rounds = (unsigned int)argument("rounds", argv[4], 1, 1000);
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
