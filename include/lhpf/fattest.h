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

/*
 * Lays out the tree in @nodes, which must be zeroed, and returns how many it
 * takes. With NULL it only counts.
 */
static inline u32 lhpf_fattest_init(struct lhpf_fattest *f, u32 queues, u32 *nodes)
{
	u32 width = queues, used = 0;

	f->queues = queues;
	f->levels = 0;
	do {
		width = DIV_ROUND_UP(width, LHPF_FANOUT);
		f->level[f->levels++] = nodes ? nodes + used : NULL;
		used += DIV_ROUND_UP(width, LHPF_FANOUT) * LHPF_FANOUT;
	} while (width > 1);
	return used;
}

/* Call when queue @index has grown to @bytes. */
static __always_inline void lhpf_fattest_grew(struct lhpf_fattest *f, u32 index,
					      u32 bytes)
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

/* Returns the index of a fattest queue. Some queue must hold a byte. */
static __always_inline u32 lhpf_fattest(struct lhpf_fattest *f,
					u32 (*bytes_of)(void *ctx, u32 index),
					void *ctx)
{
	u32 level = f->levels - 1, at = 0, first, end, i, best, most, bytes;

	for (;;) {
		first = at * LHPF_FANOUT;
		end = level ? first + LHPF_FANOUT : min(first + LHPF_FANOUT, f->queues);
		for (i = first, best = first, most = 0; i < end; i++) {
			bytes = level ? f->level[level - 1][i] : bytes_of(ctx, i);
			if (bytes > most) {
				most = bytes;
				best = i;
			}
		}

		/* On the way down, every ceiling is as high as the root's. */
		if (most < f->level[level][at]) {
			f->level[level][at] = most;
			if (level < f->levels - 1) {
				level++;
				at /= LHPF_FANOUT;
				continue;
			}
		}
		if (!level--)
			return best;
		at = best;
	}
}

#endif /* LHPF_FATTEST_H */
