/* SPDX-License-Identifier: GPL-2.0 */
/* A matching under construction, and the greedy passes that add to it. */
#ifndef LHPF_MATCHING_H
#define LHPF_MATCHING_H

#include "lhpf/match.h"
#include "mset.h"

/* Matches what it can of the free inputs in @among, each to the output after its last. */
void lhpf_grow(struct lhpf_matching *m, const struct lhpf_graph *g, const struct lhpf_set *among);

/*
 * Makes a matching of pins alone into a maximal one in which no leaf has a path.
 * Returns a weight that every matching's threshold is above, or 0.
 */
u64 lhpf_grow_from_leaves(struct lhpf_matching *m, const struct lhpf_graph *g);

static inline void __lhpf_add_pair(struct lhpf_matching *m, struct lhpf_pair pair, bool wide)
{
	m->mate[LHPF_IN][pair.in] = pair.out;
	m->mate[LHPF_OUT][pair.out] = pair.in;
	lhpf_mset_del(&m->free[LHPF_IN], pair.in, wide);
	lhpf_mset_del(&m->free[LHPF_OUT], pair.out, wide);
	m->size++;
}

/* Matches two free ports. */
static inline void lhpf_add_pair(struct lhpf_matching *m, struct lhpf_pair pair)
{
	__lhpf_add_pair(m, pair, true);
}

/*
 * A port's weight and number in one value, so that min() and max() pick a port
 * without a branch. Numbers count from the side's rotor, so that ties rotate.
 */
static inline u64 lhpf_rank(const struct lhpf_matching *m, const struct lhpf_graph *g,
			    unsigned int side, unsigned int port)
{
	return g->weight[side][port] << 8 | (u8)(port - m->rotor[side]);
}

static inline u64 lhpf_rank_weight(u64 rank)
{
	return rank >> 8;
}

static inline unsigned int lhpf_rank_port(const struct lhpf_matching *m, unsigned int side,
					  u64 rank)
{
	return (u8)(rank + m->rotor[side]);
}

/* A pass keeps the free ports and its count in registers until it ends. */
static inline void lhpf_grow_end(struct lhpf_matching *m, const struct lhpf_set *inputs,
				 const struct lhpf_set *outputs, unsigned int added, bool wide)
{
	lhpf_mset_copy(&m->free[LHPF_IN], inputs, wide);
	lhpf_mset_copy(&m->free[LHPF_OUT], outputs, wide);
	m->size += added;
	m->augmenting += added;
}

static inline void lhpf_observe_start(const struct lhpf_matching *m)
{
	if (lhpf_hooks && lhpf_hooks->start)
		lhpf_hooks->start(lhpf_hooks->context, m);
}

static inline void lhpf_observe_path(const struct lhpf_matching *m, unsigned int side,
				     unsigned int root)
{
	if (lhpf_hooks && lhpf_hooks->path)
		lhpf_hooks->path(lhpf_hooks->context, m, side, root);
}

#endif /* LHPF_MATCHING_H */
