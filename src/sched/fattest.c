// SPDX-License-Identifier: GPL-2.0
/* The search for the queue that is to lose a packet; see lhpf/fattest.h. */
#include "lhpf/fattest.h"

/*
 * Lays out the tree in @nodes, which must be zeroed, and returns how many it
 * takes. With NULL it only counts.
 */
u32 lhpf_fattest_init(struct lhpf_fattest *f, u32 queues, u32 *nodes)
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

/* Returns the index of a fattest queue. Some queue must hold a byte. */
u32 lhpf_fattest(struct lhpf_fattest *f, u32 (*bytes_of)(void *ctx, u32 index), void *ctx)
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
