// SPDX-License-Identifier: GPL-2.0
/* One matching, from start to end: the ports that take part, the pins, then the policy. */
#include "policies.h"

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

/*
 * Begins an empty matching among the @ready ports, or among all if that is NULL.
 * Returns false if no edge joins two of them.
 */
static __always_inline bool lhpf_matching_begin(struct lhpf_matching *m,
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

/* Matches the pins, and hides their ports from the policy. */
static void lhpf_add_pins(struct lhpf_matching *m, const struct lhpf_pins *pins)
{
	struct lhpf_pair pair;

	for (; m->pins < pins->count; m->pins++) {
		pair = pins->pair[m->pins];
		lhpf_add_pair(m, pair);
		lhpf_set_del(&m->open[LHPF_IN], pair.in);
		lhpf_set_del(&m->open[LHPF_OUT], pair.out);
	}
}

/* Direct calls, since an indirect one may cost a retpoline. */
#define LHPF_RUN_POLICY(NAME, word)	\
	policy->kind == TC_LHPF_POLICY_##NAME ? lhpf_policy_##word(mr, g, policy) :

static __always_inline bool __lhpf_match(struct lhpf_matcher *mr, const struct lhpf_graph *g,
					 const struct lhpf_policy *policy,
					 const struct lhpf_set *ready,
					 const struct lhpf_pins *pins, bool wide)
{
	struct lhpf_matching *m = &mr->matching;

	if (!lhpf_matching_begin(m, g, ready, wide))
		return false;
	if (unlikely(pins))
		lhpf_add_pins(m, pins);
	/* Those two have a start of their own to add first. */
	if (policy->kind != TC_LHPF_POLICY_LHPF && policy->kind != TC_LHPF_POLICY_CRITICAL)
		lhpf_observe_start(m);
	TC_LHPF_POLICIES(LHPF_RUN_POLICY) (void)0;
	lhpf_mset_andnot(&m->matched, &m->live[LHPF_IN], &m->free[LHPF_IN], wide);
	return true;
}

/* Apart, so that a narrow matching does not pay for its stack frame. */
static noinline_for_stack bool lhpf_match_wide(struct lhpf_matcher *mr, const struct lhpf_graph *g,
					       const struct lhpf_policy *policy,
					       const struct lhpf_set *ready,
					       const struct lhpf_pins *pins)
{
	return __lhpf_match(mr, g, policy, ready, pins, true);
}

bool lhpf_match(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		const struct lhpf_policy *policy, const struct lhpf_set *ready,
		const struct lhpf_pins *pins)
{
	if (lhpf_is_wide(g))
		return lhpf_match_wide(mr, g, policy, ready, pins);
	return __lhpf_match(mr, g, policy, ready, pins, false);
}
