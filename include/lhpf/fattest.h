/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Finds the queue that holds most bytes, without a scan and at next to no cost
 * while nobody asks.
 *
 * A tree over the queues keeps, in each node, a ceiling for all beneath it.
 * Growth raises ceilings; shrinking does nothing. A search follows the highest
 * ones down, and lowers each that it finds too high.
 */
#ifndef LHPF_FATTEST_H
#define LHPF_FATTEST_H

#include "env.h"

#define LHPF_FANOUT		8

/* Enough for 8^6 queues. */
#define LHPF_FATTEST_LEVELS	6

/**
 * struct lhpf_fattest - the tree
 * @queues: how many
 * @levels: level 0 lies over the queues, and the last is the root alone
 * @level: each one's ceilings, in bytes, padded with zeroes to whole groups
 */
struct lhpf_fattest {
	u32 queues;
	u32 levels;
	u32 *level[LHPF_FATTEST_LEVELS];
};

u32 lhpf_fattest_init(struct lhpf_fattest *f, u32 queues, u32 *nodes);
u32 lhpf_fattest(struct lhpf_fattest *f, u32 (*bytes_of)(void *ctx, u32 index), void *ctx);

/* Call when queue @index has grown to @bytes. */
static inline void lhpf_fattest_grew(struct lhpf_fattest *f, u32 index, u32 bytes)
{
	u32 level = 0;

	do {
		index /= LHPF_FANOUT;
		if (f->level[level][index] >= bytes)
			return;
		f->level[level][index] = bytes;
	} while (++level < f->levels);
}

/* No queue holds more than this. */
static inline u32 lhpf_fattest_ceiling(const struct lhpf_fattest *f)
{
	return f->level[f->levels - 1][0];
}

#endif /* LHPF_FATTEST_H */
