// SPDX-License-Identifier: GPL-2.0
/*
 * The greedy passes: first the leaves, then the rest.
 *
 * A leaf is a port with one edge, and the port at the other end is its hub.
 * At moderate load many ports are leaves, and they need no search.
 *
 * Of a hub's leaves, only the heaviest is ever worth matching. It starts out
 * matched, and a heavier port that needs the hub will find it by an absorbing
 * path. So a leaf that is unmatched, at any time after that, has no path. A
 * leaf keeps its hub against a branching port that weighs just the same.
 */
#include "matching.h"

/*
 * Each leaf of @rivals takes its hub from the leaf that holds it, if it ranks
 * higher. Adds the losers to @lost and takes their number from @added. Returns
 * the weight of the heaviest loser.
 */
static __always_inline u64 lhpf_leaves_contest(struct lhpf_matching *m, const struct lhpf_graph *g,
					       unsigned int side, const struct lhpf_set *rivals,
					       struct lhpf_set *lost, unsigned int *added,
					       bool wide)
{
	u64 rival, holder, loser, heaviest = 0;
	unsigned int leaf, hub;

	lhpf_mset_for_each(leaf, rivals, wide) {
		hub = m->mate[side][leaf];
		rival = lhpf_rank(m, g, side, leaf);
		holder = lhpf_rank(m, g, side, m->mate[!side][hub]);
		loser = min(rival, holder);
		m->mate[!side][hub] = lhpf_rank_port(m, side, max(rival, holder));
		lhpf_mset_add(lost, lhpf_rank_port(m, side, loser), wide);
		heaviest = max(heaviest, loser);
		--*added;
	}
	return lhpf_rank_weight(heaviest);
}

/*
 * Matches each free hub to its heaviest leaf on @side. No port but the pinned
 * ones and the other side's leaves and hubs may be matched yet.
 *
 * Returns the weight of the heaviest leaf that lost to another, or 0.
 */
static __always_inline u64 lhpf_match_leaves(struct lhpf_matching *m, const struct lhpf_graph *g,
					     unsigned int side, bool wide)
{
	struct lhpf_set leaves, hubs, taken, rivals, lost;
	unsigned int leaf, hub, i, added = 0;
	u64 bit, runner_up;

	if (!lhpf_mset_andnot(&leaves, &m->free[side], &g->branching[side], wide) ||
	    !lhpf_mset_any(&m->free[!side], wide))
		return 0;

	lhpf_mset_copy(&hubs, &m->free[!side], wide);
	lhpf_mset_clear(&taken, wide);
	lhpf_mset_clear(&rivals, wide);
	lhpf_mset_clear(&lost, wide);

	/* Most hubs have one leaf, so the last takes it and weights can wait. */
	lhpf_mset_for_each(leaf, &leaves, wide) {
		hub = lhpf_mset_first(&g->peers[side][leaf], wide);
		i = lhpf_word_of(hub, wide);
		bit = g->peers[side][leaf].word[i];
		/* Only a pin takes a hub before its leaves do. */
		if (unlikely(!(hubs.word[i] & bit))) {
			lhpf_mset_add(&lost, leaf, wide);
			continue;
		}
		lhpf_mset_add_if(&rivals, m->mate[!side][hub],
				 taken.word[i] & bit, wide);
		taken.word[i] |= bit;
		m->mate[side][leaf] = hub;
		m->mate[!side][hub] = leaf;
		added++;
	}
	runner_up = lhpf_leaves_contest(m, g, side, &rivals, &lost, &added, wide);

	lhpf_mset_andnot(&m->free[!side], &hubs, &taken, wide);
	lhpf_mset_andnot(&m->free[side], &m->free[side], &leaves, wide);
	lhpf_mset_merge(&m->free[side], &lost, wide);
	m->size += added;
	m->augmenting += added;
	lhpf_mset_for_each(hub, &taken, wide)
		lhpf_observe_path(m, side, m->mate[!side][hub]);
	return runner_up;
}

/*
 * The greedy pass, which adds edges to a matching and moves none. It leaves few
 * ports to search from. The matching stays maximal through the searches: a
 * port gives way only if it has no free peer.
 */
static __always_inline void __lhpf_grow(struct lhpf_matching *m, const struct lhpf_graph *g,
					const struct lhpf_set *among, bool wide)
{
	struct lhpf_set inputs, outputs, left, choice;
	unsigned int in, out, added = 0;

	if (!lhpf_mset_and(&inputs, &m->free[LHPF_IN], &among[LHPF_IN], wide) ||
	    !lhpf_mset_any(&m->free[LHPF_OUT], wide))
		return;

	lhpf_mset_copy(&left, &m->free[LHPF_IN], wide);
	lhpf_mset_copy(&outputs, &m->free[LHPF_OUT], wide);
	lhpf_mset_for_each_after(in, &inputs, m->rotor[LHPF_IN], wide) {
		if (unlikely(!lhpf_mset_and(&choice, &g->peers[LHPF_IN][in],
					    &outputs, wide))) {
			/* An incast may have hundreds of inputs still to go. */
			if (wide && !lhpf_mset_any(&outputs, wide))
				goto done;
			continue;
		}
		out = lhpf_mset_take_after(&outputs, &choice,
					   m->mate[LHPF_IN][in], wide);
		m->mate[LHPF_IN][in] = out;
		m->mate[LHPF_OUT][out] = in;
		lhpf_mset_del(&left, in, wide);
		added++;
		lhpf_observe_path(m, LHPF_IN, in);
	}
done:
	lhpf_grow_end(m, &left, &outputs, added, wide);
}

static noinline_for_stack void lhpf_grow_wide(struct lhpf_matching *m, const struct lhpf_graph *g,
					      const struct lhpf_set *among)
{
	__lhpf_grow(m, g, among, true);
}

void lhpf_grow(struct lhpf_matching *m, const struct lhpf_graph *g, const struct lhpf_set *among)
{
	if (m->wide)
		lhpf_grow_wide(m, g, among);
	else
		__lhpf_grow(m, g, among, false);
}

static __always_inline u64 __lhpf_grow_from_leaves(struct lhpf_matching *m,
						   const struct lhpf_graph *g, bool wide)
{
	u64 input = lhpf_match_leaves(m, g, LHPF_IN, wide);
	u64 output = lhpf_match_leaves(m, g, LHPF_OUT, wide);

	if (wide)
		lhpf_grow_wide(m, g, g->branching);
	else
		__lhpf_grow(m, g, g->branching, false);
	return max(input, output);
}

static noinline_for_stack u64 lhpf_grow_from_leaves_wide(struct lhpf_matching *m,
							 const struct lhpf_graph *g)
{
	return __lhpf_grow_from_leaves(m, g, true);
}

u64 lhpf_grow_from_leaves(struct lhpf_matching *m, const struct lhpf_graph *g)
{
	return m->wide ? lhpf_grow_from_leaves_wide(m, g) : __lhpf_grow_from_leaves(m, g, false);
}
