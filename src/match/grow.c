// SPDX-License-Identifier: GPL-2.0
/*
 * The greedy pass, which adds edges to a matching and moves none. It leaves few
 * ports to search from. The matching stays maximal through the searches: a
 * port gives way only if it has no free peer.
 */
#include "matching.h"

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
