/* SPDX-License-Identifier: GPL-2.0 */
/* One policy under one load: run it, and measure. */
#ifndef SIM_SIMULATE_H
#define SIM_SIMULATE_H

#include "../jobs.h"
#include "../output/report.h"
#include "fabric.h"
#include "stats.h"
#include "traffic.h"

#define DEFAULT_PRECISION	0.01

struct scenario {
	struct policy policy;
	const struct pattern *pattern;
	double load;
	struct fabric_options fabric;
	struct size_mix sizes;
	uint32_t quantum;	/* bytes a slot; 0 for the largest packet */
	uint32_t seed;
	uint32_t slots;		/* warm-up included; 0 to run until @precision is met */
	uint32_t max_slots;	/* 0 for the default */
	double precision;	/* the margin that is good enough, over the mean */
};

enum ending { ENDED_SLOTS, ENDED_PRECISE, ENDED_CAP, ENDED_GROWTH, ENDED_FULL };

/* Figures cover the slots after the warm-up. */
struct result {
	enum ending ending;
	uint32_t slots, warmup;
	double offered, throughput;	/* shares of the inputs' capacity */
	double p99_delay, max_delay;
	uint64_t max_backlog, final_backlog;
	bool growing;
	struct batches batches;
};

struct run {
	struct scenario scenario;
	struct result result;
	void (*progress)(const struct run *run);	/* if set, called now and then */
};

/* Packets of one size on the textbook switch, with seed 1. */
struct scenario scenario_default(void);
void simulate(struct run *run);
void simulate_all(struct run *runs, size_t count, const struct workers *workers);

/* What a reader must know before trusting the figures, in a word or two; or "". */
const char *run_caveat(const struct run *run);
json_object *run_record(const struct run *run);

#endif /* SIM_SIMULATE_H */
