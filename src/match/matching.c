// SPDX-License-Identifier: GPL-2.0
/* The beginning of a matching: which ports take part. */
#include "matching.h"

/* Reduces @ports, on @side, and @peers to the ends of the edges between them. */
static __always_inline void lhpf_keep_joined(const struct lhpf_graph *g, unsigned int side,
					     struct lhpf_set *ports, struct lhpf_set *peers,
					     bool wide)
{
	struct lhpf_set joined, reached, own;
	unsigned int port;

	lhpf_mset_clear(&joined, wide);
	lhpf_mset_clear(&reached, wide);
	lhpf_mset_for_each(port, ports, wide) {
		if (!lhpf_mset_and(&own, &g->peers[side][port], peers, wide))
			continue;
		lhpf_mset_add(&joined, port, wide);
		lhpf_mset_merge(&reached, &own, wide);
	}
	lhpf_mset_copy(ports, &joined, wide);
	lhpf_mset_copy(peers, &reached, wide);
}

static __always_inline bool __lhpf_matching_begin(struct lhpf_matching *m,
						  const struct lhpf_graph *g,
						  const struct lhpf_set *ready, bool wide)
{
	struct lhpf_set inputs, outputs, todo;

	lhpf_mset_copy(&inputs, &g->busy[LHPF_IN], wide);
	lhpf_mset_copy(&outputs, &g->busy[LHPF_OUT], wide);

	if (ready && (lhpf_mset_andnot(&todo, &inputs, &ready[LHPF_IN], wide) ||
		      lhpf_mset_andnot(&todo, &outputs, &ready[LHPF_OUT], wide))) {
		if (!lhpf_mset_and(&outputs, &outputs, &ready[LHPF_OUT], wide))
			return false;
		lhpf_mset_and(&inputs, &inputs, &ready[LHPF_IN], wide);
		/* Either side gives the answer, and an incast has few outputs. */
		if (lhpf_mset_count(&outputs, wide) < lhpf_mset_count(&inputs, wide))
			lhpf_keep_joined(g, LHPF_OUT, &outputs, &inputs, wide);
		else
			lhpf_keep_joined(g, LHPF_IN, &inputs, &outputs, wide);
	}
	if (!lhpf_mset_any(&inputs, wide))
		return false;

	lhpf_mset_copy(&m->live[LHPF_IN], &inputs, wide);
	lhpf_mset_copy(&m->open[LHPF_IN], &inputs, wide);
	lhpf_mset_copy(&m->free[LHPF_IN], &inputs, wide);
	lhpf_mset_copy(&m->live[LHPF_OUT], &outputs, wide);
	lhpf_mset_copy(&m->open[LHPF_OUT], &outputs, wide);
	lhpf_mset_copy(&m->free[LHPF_OUT], &outputs, wide);
	m->rotor[LHPF_IN] = lhpf_mset_after(&inputs, m->rotor[LHPF_IN], wide);
	m->rotor[LHPF_OUT] = lhpf_mset_after(&outputs, m->rotor[LHPF_OUT], wide);
	m->wide = wide;
	m->size = 0;
	m->pins = 0;
	m->augmenting = 0;
	m->absorbing = 0;
	return true;
}

/* Apart, so that a narrow matching does not pay for its stack frame. */
static noinline_for_stack bool lhpf_matching_begin_wide(struct lhpf_matching *m,
							const struct lhpf_graph *g,
							const struct lhpf_set *ready)
{
	return __lhpf_matching_begin(m, g, ready, true);
}

bool lhpf_matching_begin(struct lhpf_matching *m, const struct lhpf_graph *g,
			 const struct lhpf_set *ready)
{
	if (lhpf_is_wide(g))
		return lhpf_matching_begin_wide(m, g, ready);
	return __lhpf_matching_begin(m, g, ready, false);
}
