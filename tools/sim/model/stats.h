/* SPDX-License-Identifier: GPL-2.0 */
/* Delay statistics in constant memory, however long the run. */
#ifndef SIM_STATS_H
#define SIM_STATS_H

#include <stdbool.h>
#include <stdint.h>

#define CONFIDENCE	0.99
#define MAX_BATCHES	64

/* Exact below 2 << HISTOGRAM_BITS slots, and within 0.1 % above. */
#define HISTOGRAM_BITS	10
#define HISTOGRAM_SIZE	((64 - HISTOGRAM_BITS + 1) << HISTOGRAM_BITS)

struct histogram {
	uint64_t worst;
	uint64_t counts[HISTOGRAM_SIZE];
};

static inline void histogram_add(struct histogram *h, uint64_t delay)
{
	unsigned int shift = 63 - HISTOGRAM_BITS - __builtin_clzll(delay | 1 << HISTOGRAM_BITS);

	h->counts[((uint64_t)shift << HISTOGRAM_BITS) + (delay >> shift)]++;
	if (delay > h->worst)
		h->worst = delay;
}

/* The least delay that @fraction of the packets did not exceed. */
uint64_t histogram_quantile(const struct histogram *h, double fraction);

struct batch {
	double packets, bytes, delay;	/* sums over the packets sent */
	double arrivals, backlog;	/* sums over the slots, in packets */
};

/* Batches of equal length. When they run out, neighbours merge. Starts as zeros. */
struct batches {
	unsigned int count;		/* complete ones; the next is being filled */
	unsigned int doublings;		/* a batch is 1 << doublings slots long */
	uint64_t filled;
	struct batch batch[MAX_BATCHES];
};

struct estimate {
	double mean;
	double margin;	/* half the confidence interval; NAN with too few batches */
};

/* Returns whether @slot completed a batch. */
bool batches_add(struct batches *b, const struct batch *slot);
struct batch batches_total(const struct batches *b);
struct estimate batches_delay(const struct batches *b);
/* Bytes sent in a slot, over the complete batches. */
struct estimate batches_throughput(const struct batches *b);
/* For two runs on the same arrivals: the mean delay of @a less that of @b, and over it. */
struct estimate batches_delay_difference(const struct batches *a, const struct batches *b);
struct estimate batches_delay_ratio(const struct batches *a, const struct batches *b);
/* Whether the batches are long enough for batches_delay()'s margin to be trusted. */
bool batches_independent(const struct batches *b);
bool batches_backlog_grows(const struct batches *b);

#endif /* SIM_STATS_H */
