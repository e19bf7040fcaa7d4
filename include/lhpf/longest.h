/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The busy VOQs in a heap, with the one that holds most packets on top, so
 * that a full fabric finds its victim without a scan. Lengths change by one
 * packet at a time, so an entry seldom moves.
 */
#ifndef LHPF_LONGEST_H
#define LHPF_LONGEST_H

#include "graph.h"

/**
 * struct lhpf_longest - the heap; both arrays have an entry for each VOQ
 * @heap: VOQ indices
 * @place: 1 + where a VOQ is in @heap, or 0 if it is not there
 * @size: entries in @heap
 */
struct lhpf_longest {
	u16 *heap;
	u16 *place;
	u32 size;
};

static __always_inline void lhpf_longest_put(struct lhpf_longest *l,
					     unsigned int index,
					     unsigned int at)
{
	l->heap[at] = index;
	l->place[index] = at + 1;
}

/* Call when VOQ @index has gained packets. */
static inline void lhpf_longest_grew(struct lhpf_longest *l,
				     const struct lhpf_voq *voqs,
				     unsigned int index)
{
	unsigned int at = l->place[index] ? l->place[index] - 1U : l->size++;
	u32 packets = voqs[index].packets;
	unsigned int above;

	while (at) {
		above = (at - 1) / 2;
		if (voqs[l->heap[above]].packets >= packets)
			break;
		lhpf_longest_put(l, l->heap[above], at);
		at = above;
	}
	lhpf_longest_put(l, index, at);
}

/* Call when VOQ @index has lost one packet. */
static inline void lhpf_longest_shrank(struct lhpf_longest *l,
				       const struct lhpf_voq *voqs,
				       unsigned int index)
{
	unsigned int at = l->place[index] - 1, below;
	u32 packets = voqs[index].packets;

	if (!packets) {
		/*
		 * It held one packet, so all below it do. The last entry takes
		 * its place, and can only need to rise from there.
		 */
		l->place[index] = 0;
		if (at == --l->size)
			return;
		index = l->heap[l->size];
		l->place[index] = at + 1;
		lhpf_longest_grew(l, voqs, index);
		return;
	}

	/* Nothing below it can be longer by more than one packet. */
	while ((below = 2 * at + 1) < l->size) {
		if (voqs[l->heap[below]].packets <= packets &&
		    (++below == l->size ||
		     voqs[l->heap[below]].packets <= packets))
			break;
		lhpf_longest_put(l, l->heap[below], at);
		at = below;
	}
	lhpf_longest_put(l, index, at);
}

/* The index of the longest VOQ. One must be busy. */
static inline unsigned int lhpf_longest(const struct lhpf_longest *l)
{
	return l->heap[0];
}

#endif /* LHPF_LONGEST_H */
