// SPDX-License-Identifier: GPL-2.0
/* Baselines: a maximal matching, and the Maximum Size Matching (MSM). */
#include "../policies.h"

/*
 * Makes the matching maximal. Each input names the output after its last, and
 * that output takes the input after its own last, so that a shared output serves
 * round robin too. This is much slower than lhpf_grow(), since each step waits
 * for the memory loads of the one before.
 */
static __always_inline void lhpf_round_robin(struct lhpf_matching *m, const struct lhpf_graph *g,
					     bool wide)
{
	unsigned int first = m->rotor[LHPF_IN], in, out, added = 0;
	struct lhpf_set inputs, outputs, todo, choice;

	lhpf_mset_copy(&inputs, &m->free[LHPF_IN], wide);
	lhpf_mset_copy(&outputs, &m->free[LHPF_OUT], wide);
	lhpf_mset_copy(&todo, &inputs, wide);

	while (lhpf_mset_any(&todo, wide)) {
		in = lhpf_mset_after(&todo, first, wide);
		/* All before it are done; a wide set need not scan them again. */
		if (wide)
			first = (u8)(in - 1);
		if (!lhpf_mset_and(&choice, &g->peers[LHPF_IN][in], &outputs,
				   wide)) {
			/* An incast may have hundreds of inputs still to go. */
			if (wide && !lhpf_mset_any(&outputs, wide))
				break;
			lhpf_mset_del(&todo, in, wide);
			continue;
		}
		out = lhpf_mset_after(&choice, m->mate[LHPF_IN][in], wide);
		lhpf_mset_and(&choice, &g->peers[LHPF_OUT][out], &inputs, wide);
		in = lhpf_mset_after(&choice, m->mate[LHPF_OUT][out], wide);
		m->mate[LHPF_IN][in] = out;
		m->mate[LHPF_OUT][out] = in;
		lhpf_mset_del(&todo, in, wide);
		lhpf_mset_del(&inputs, in, wide);
		lhpf_mset_del(&outputs, out, wide);
		added++;
		lhpf_observe_path(m, LHPF_IN, in);
	}

	lhpf_grow_end(m, &inputs, &outputs, added, wide);
}

void lhpf_policy_maximal(struct lhpf_matcher *mr, const struct lhpf_graph *g,
			 const struct lhpf_policy *policy __maybe_unused)
{
	if (mr->matching.wide)
		lhpf_round_robin(&mr->matching, g, true);
	else
		lhpf_round_robin(&mr->matching, g, false);
}

/* Goes on from a maximal matching, until no augmenting path is left. */
void lhpf_policy_msm(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		     const struct lhpf_policy *policy)
{
	struct lhpf_matching *m = &mr->matching;

	lhpf_policy_maximal(mr, g, policy);
	lhpf_search_side(m, g, LHPF_IN, m->open, LHPF_AUGMENT, NULL);
}
