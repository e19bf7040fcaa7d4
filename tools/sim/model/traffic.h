/* SPDX-License-Identifier: GPL-2.0 */
/* Arrivals: who sends to whom, how often, and packets of what size. */
#ifndef SIM_TRAFFIC_H
#define SIM_TRAFFIC_H

#include <stdbool.h>
#include <stdint.h>

#include "matrix.h"

#define MAX_LOAD	10.0
#define LOAD_ROUNDING	1e-9	/* a sum of rates this near 1 is 1 */
#define MAX_BURST	1e6
#define MAX_SIZES	16
#define MIN_PACKET	40
#define MAX_PACKET	65535

struct size_mix {
	unsigned int count;
	unsigned int bytes[MAX_SIZES];
	double weight[MAX_SIZES];	/* relative, by number of packets */
};

unsigned int size_mix_largest(const struct size_mix *mix);

enum sources {
	SOURCES_BY_INPUT,	/* each draws its packets' outputs */
	SOURCES_BY_VOQ,		/* independent, so an input may get several packets in a slot */
	SOURCES_ZIPF,		/* the same, in the paper's bursts */
};

/* Rates at load 1, at which the busiest port is exactly full. */
struct pattern {
	char *name;
	struct matrix shares;
	double own_load;	/* of a file, as it was written; otherwise 0 */
	enum sources sources;
	double burst;		/* the mean of geometric bursts, in packets; 0 for the pattern's own */
};

bool pattern_is_builtin(const char *name);
void pattern_init(struct pattern *pattern, const char *builtin, unsigned int ports);
/* Takes over @rates, which must not all be 0. */
void pattern_from_rates(struct pattern *pattern, const char *name, const struct matrix *rates);
void pattern_free(struct pattern *pattern);

struct arrival {
	uint8_t input, output;	/* from 0 */
	uint16_t bytes;
};

struct traffic;

/* Load 1 is @slot_bytes a slot. The arrivals depend on nothing but these arguments. */
struct traffic *traffic_new(const struct pattern *pattern, double load,
			    const struct size_mix *sizes, unsigned int slot_bytes, uint32_t seed);
void traffic_free(struct traffic *traffic);
/* The next slot's arrivals, valid until the next call. */
size_t traffic_next(struct traffic *traffic, const struct arrival **arrivals);

#endif /* SIM_TRAFFIC_H */
