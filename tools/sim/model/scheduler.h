/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Crossbar schedulers that only the simulator has. Each runs the textbook switch:
 * one matching a slot, on packets that are one byte long.
 */
#ifndef SIM_SCHEDULER_H
#define SIM_SCHEDULER_H

#include <gsl/gsl_rng.h>

#include "lhpf/graph.h"

/* The first member of each one's own state. */
struct scheduler {
	const struct scheduler_kind *kind;
	const struct lhpf_graph *backlog;
	unsigned int parameter;		/* iterations, or slots in a window */
	gsl_rng *rng;
	void *table;			/* zeroed: @kind->voq_size bytes for each VOQ of a square */
};

struct scheduler_kind {
	size_t size, voq_size;
	void (*init)(struct scheduler *s);				/* may be NULL */
	void (*arrive)(struct scheduler *s, struct lhpf_pair pair);	/* may be NULL */
	/* Fills @pairs with the VOQs that send in the next slot, and returns how many. */
	unsigned int (*slot)(struct scheduler *s, struct lhpf_pair *pairs);
};

#define MAX_WINDOW 64	/* SW-QPS keeps a port's free slots in one word */

extern const struct scheduler_kind bvn_scheduler, islip_scheduler, ilqf_scheduler, qps_scheduler,
				   sw_qps_scheduler, serena_scheduler;

struct scheduler *scheduler_new(const struct scheduler_kind *kind, const struct lhpf_graph *backlog,
				unsigned int parameter, uint32_t seed);
void scheduler_free(struct scheduler *s);

/* The side of the square that holds the backlog. */
static inline unsigned int scheduler_ports(const struct scheduler *s)
{
	return max(s->backlog->ports[LHPF_IN], s->backlog->ports[LHPF_OUT]);
}

/* The packets in a VOQ; 0 for a pair of the square that has none. */
static inline u32 scheduler_queue(const struct scheduler *s, unsigned int in, unsigned int out)
{
	return lhpf_set_has(&s->backlog->peers[LHPF_IN][in], out) ?
	       lhpf_voq(s->backlog, (struct lhpf_pair){ in, out })->packets : 0;
}

/* An arbiter that takes the longest queue offered to it, and among equals any. Starts as zeros. */
struct arbiter {
	u32 longest;
	unsigned int ties, winner;
};

static inline void arbiter_offer(struct arbiter *a, gsl_rng *rng, unsigned int port, u32 length)
{
	if (length > a->longest)
		*a = (struct arbiter){ length, 1, port };
	else if (length == a->longest && !gsl_rng_uniform_int(rng, ++a->ties))
		a->winner = port;
}

#endif /* SIM_SCHEDULER_H */
