/* SPDX-License-Identifier: GPL-2.0 */
/* One policy under one load: run it, and measure. */
#ifndef SIM_SIMULATE_H
#define SIM_SIMULATE_H

#include "../jobs.h"
#include "fabric.h"
#include "stats.h"
#include "traffic.h"

#define DEFAULT_PRECISION	0.01
#define DEFAULT_PACKET		1500
#define WARMUP_DIVISOR		10	/* a tenth of the run */
#define NO_LIMIT		UINT32_MAX

struct scenario {
	struct policy policy;
	const struct pattern *pattern;
	double load;
	struct fabric_options fabric;
	struct size_mix sizes;
	uint32_t quantum;	/* bytes a slot; 0 for the largest packet */
	uint32_t limit;		/* packets that may wait beyond a slot, in all; or NO_LIMIT */
	bool by_voq;		/* measure each VOQ too */
	uint32_t slots;		/* warm-up included; 0 to run until @precision is met */
	uint32_t max_slots;	/* 0 for the default */
	double precision;	/* the margin that is good enough, over the mean */
};

enum ending { ENDED_SLOTS, ENDED_PRECISE, ENDED_CAP, ENDED_GROWTH, ENDED_FULL };

struct voq_result {
	uint64_t packets, delay;	/* sums over the packets sent */
	uint64_t arrivals, drops;
	uint32_t max_delay;
	double offered, throughput;	/* shares of one port's capacity */
};

/* Figures cover the slots after the warm-up. */
struct result {
	enum ending ending;
	uint32_t slots, warmup;
	double offered, throughput;	/* shares of the inputs' capacity */
	double throughput_margin;
	double p99_delay, max_delay;
	uint64_t max_backlog, final_backlog;
	uint64_t arrivals, drops;
	bool growing;
	struct batches batches;
	struct voq_result *voqs;	/* allocated, row by row; NULL unless asked for */
};

struct run {
	struct scenario scenario;
	struct result result;
};

/* Packets of one size on the textbook switch, with seed 1. */
struct scenario scenario_default(void);
/* Bytes that a port sends in a slot. */
uint32_t scenario_quantum(const struct scenario *scenario);
void simulate_all(struct run *runs, size_t count, const struct workers *workers);

typedef void arrival_visitor(uint32_t slot, const struct arrival *arrival);

/* Shows to @visit the arrivals of a run of @scenario->slots. */
void simulate_arrivals(const struct scenario *scenario, arrival_visitor *visit);

#endif /* SIM_SIMULATE_H */
