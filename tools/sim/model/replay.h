/* SPDX-License-Identifier: GPL-2.0 */
/* One policy on traffic that has times: replay it until all has left, and measure. */
#ifndef SIM_REPLAY_H
#define SIM_REPLAY_H

#include "fabric.h"
#include "feed.h"
#include "flows.h"

#define BACKLOG_BINS 256

struct replay_setup {
	struct policy policy;
	struct fabric_options fabric;
	const struct matrix *ports;	/* its cells are not used */
	const struct flow_list *list;	/* of bytes; not empty */
	/* The flows' packets. Without them, each flow is at its sender as it starts. */
	struct feed *(*open_feed)(const void *recording);
	const void *recording;

	double rate;			/* bytes a second, of each port */
	double delay;			/* seconds from the switch to a receiver */
	uint32_t slot_bytes;
	uint32_t packet_bytes;		/* of each packet; 0 if they differ */
	uint32_t limit;			/* as in a scenario */
	/* If not 0, times are slots, and packets are measured as in a run of so many. */
	uint32_t slots;
};

/* Of a flow or a coflow. Seconds count from the first start. */
struct completion {
	double start, finish;	/* NAN for the finish if every packet was lost */
	double alone;		/* the time that it would take with the switch to itself */
	double bytes;
	uint64_t drops;
};

struct replay_result {
	struct completion *flows, *coflows;	/* allocated, in the list's order */

	/* Figures for single packets, over the slots after the warm-up. */
	double slots, warmup;
	uint64_t arrivals, packets, drops;
	double offered, throughput;			/* shares of the inputs' capacity */
	double mean_delay, p99_delay, max_delay;	/* slots; NAN without a feed */
	double mean_backlog;
	uint64_t max_backlog, final_backlog;

	double bin_slots;
	uint32_t backlog[BACKLOG_BINS];		/* the most packets in each span of @bin_slots */
};

struct replay {
	struct replay_setup setup;
	struct replay_result result;
};

static inline double replay_slot_seconds(const struct replay_setup *setup)
{
	return setup->slot_bytes / setup->rate;
}

/* Exits if the backlog outgrows the simulator. */
void replay_run(struct replay *replay);
void replay_free(struct replay *replay);

#endif /* SIM_REPLAY_H */
