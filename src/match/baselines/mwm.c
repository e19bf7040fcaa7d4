// SPDX-License-Identifier: GPL-2.0
/*
 * Baseline: Maximum Weight Matching (MWM), by the Hungarian method, in cubic time.
 *
 * Each port has a price. No edge weighs more than its two prices together, a
 * matched edge weighs exactly that, and an unmatched port ends at price 0.
 * Prices of that kind prove the matching to be the heaviest.
 */
#include "../policies.h"

static inline s64 lhpf_edge_weight(const struct lhpf_graph *g, unsigned int in, unsigned int out)
{
	const struct lhpf_voq *voq = lhpf_voq(g, lhpf_pair_of(LHPF_IN, in, out));

	if (lhpf_hooks && lhpf_hooks->weigh)
		return lhpf_hooks->weigh(voq, lhpf_hooks->context);
	return voq->bytes;
}

/* Flips the tree's path from @root to @out. */
static void lhpf_mwm_flip(struct lhpf_matching *m, const struct lhpf_mwm *mwm, unsigned int root,
			  unsigned int out)
{
	unsigned int in, old_out;

	do {
		in = mwm->parent[out];
		old_out = m->mate[LHPF_IN][in];
		m->mate[LHPF_IN][in] = out;
		m->mate[LHPF_OUT][out] = in;
		out = old_out;
	} while (in != root);

	lhpf_set_del(&m->free[LHPF_IN], root);
	lhpf_observe_path(m, LHPF_IN, root);
}

/* Unmatches @in, whose price has hit 0, in favour of the root. */
static void lhpf_mwm_evict(struct lhpf_matching *m, const struct lhpf_mwm *mwm, unsigned int root,
			   unsigned int in)
{
	if (in == root)
		return;
	lhpf_set_add(&m->free[LHPF_IN], in);
	lhpf_mwm_flip(m, mwm, root, m->mate[LHPF_IN][in]);
}

/*
 * Grows a tree of tight edges from @root, lowering the prices of its inputs
 * and raising those of its outputs, until it reaches a free output or one of
 * its inputs is worth nothing. The tree's inputs are listed in m->queue.
 */
static void lhpf_mwm_insert(struct lhpf_matching *m, struct lhpf_mwm *mwm,
			    const struct lhpf_graph *g, unsigned int root)
{
	unsigned int in = root, cheapest = root, inputs = 0, out, next = 0, i;
	s64 *in_price = mwm->price[LHPF_IN], *out_price = mwm->price[LHPF_OUT];
	struct lhpf_set unseen = m->open[LHPF_OUT], fringe = {}, todo;
	s64 slack, step;

	for (;;) {
		m->queue[inputs++] = in;
		if (in_price[in] <= in_price[cheapest])
			cheapest = in;

		lhpf_set_and(&todo, &g->peers[LHPF_IN][in], &unseen);
		lhpf_set_for_each(out, &todo) {
			slack = in_price[in] + out_price[out] -
				lhpf_edge_weight(g, in, out);
			if (lhpf_set_has(&fringe, out) &&
			    slack >= mwm->slack[out])
				continue;
			lhpf_set_add(&fringe, out);
			mwm->slack[out] = slack;
			mwm->parent[out] = in;
		}

		/* Of two equal steps, the one that adds a pair is better. */
		step = S64_MAX;
		todo = fringe;
		out = m->mate[LHPF_IN][root];
		while (lhpf_set_pop_after(&todo, &out)) {
			if (mwm->slack[out] < step ||
			    (mwm->slack[out] == step &&
			     !lhpf_set_has(&m->free[LHPF_OUT], next))) {
				step = mwm->slack[out];
				next = out;
			}
		}
		slack = step;
		step = min(step, in_price[cheapest]);

		for (i = 0; i < inputs; i++) {
			in_price[m->queue[i]] -= step;
			if (i)
				out_price[m->mate[LHPF_IN][m->queue[i]]] += step;
		}
		if (step < slack ||
		    (!in_price[cheapest] &&
		     !lhpf_set_has(&m->free[LHPF_OUT], next))) {
			lhpf_mwm_evict(m, mwm, root, cheapest);
			return;
		}
		if (lhpf_set_has(&m->free[LHPF_OUT], next))
			break;

		lhpf_set_del(&fringe, next);
		lhpf_set_del(&unseen, next);
		lhpf_set_for_each(out, &fringe)
			mwm->slack[out] -= step;
		in = m->mate[LHPF_OUT][next];
	}

	lhpf_set_del(&m->free[LHPF_OUT], next);
	m->size++;
	lhpf_mwm_flip(m, mwm, root, next);
}

void lhpf_policy_mwm(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		     const struct lhpf_policy *policy __maybe_unused)
{
	struct lhpf_matching *m = &mr->matching;
	struct lhpf_mwm *mwm = &mr->mwm;
	struct lhpf_set roots = m->free[LHPF_IN], todo;
	unsigned int root = m->rotor[LHPF_IN], out;
	s64 price;

	memset(mwm->price[LHPF_OUT], 0, g->ports[LHPF_OUT] * sizeof(s64));
	while (lhpf_set_pop_after(&roots, &root)) {
		price = 0;
		lhpf_set_and(&todo, &g->peers[LHPF_IN][root],
			     &m->open[LHPF_OUT]);
		lhpf_set_for_each(out, &todo)
			price = max(price, lhpf_edge_weight(g, root, out) -
					   mwm->price[LHPF_OUT][out]);
		mwm->price[LHPF_IN][root] = price;
		lhpf_mwm_insert(m, mwm, g, root);
	}
}
