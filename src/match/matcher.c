/* SPDX-License-Identifier: GPL-2.0 */
/*
 * One matching, from start to end: the pins, then the policy.
 * It does not recurse, allocate or use floating point.
 */
#ifndef LHPF_MATCHER_H
#define LHPF_MATCHER_H

#include "baselines/gmm.h"
#include "baselines/islip.h"
#include "baselines/maximal.h"
#include "baselines/mwm.h"
#include "critical.h"
#include "lhpf.h"
#include "mvm.h"

/**
 * struct lhpf_policy - how to pick a matching
 * @kind: the policy
 * @start: the matching that lhpf and critical repair
 * @lazy: lhpf and critical need not make the matching maximal
 */
struct lhpf_policy {
	enum tc_lhpf_policy kind;
	enum tc_lhpf_start start;
	bool lazy;
};

/* Edges between ready ports, no two of which share one, that must be matched. */
struct lhpf_pins {
	u32 count;
	struct lhpf_pair pair[TC_LHPF_MAX_PORTS];
};

/* All zeroes is a valid initial state. */
struct lhpf_matcher {
	struct lhpf_matching matching;
	struct lhpf_islip islip;
	struct lhpf_mwm mwm;
};

static __always_inline void lhpf_start(struct lhpf_matcher *mr,
				       const struct lhpf_graph *g,
				       enum tc_lhpf_start start, bool wide)
{
	switch (start) {
	case TC_LHPF_START_PREVIOUS:
		lhpf_keep_previous(&mr->matching, g, wide);
		break;
	case TC_LHPF_START_GMM:
		lhpf_policy_gmm(&mr->matching, g);
		break;
	case TC_LHPF_START_ISLIP:
		lhpf_policy_islip(&mr->matching, &mr->islip, g, wide);
		break;
	default:
		break;
	}
}

static __always_inline void lhpf_run_other_policy(struct lhpf_matcher *mr,
						  const struct lhpf_graph *g,
						  const struct lhpf_policy *policy,
						  bool wide)
{
	struct lhpf_matching *m = &mr->matching;

	if (policy->kind == TC_LHPF_POLICY_LHPF ||
	    policy->kind == TC_LHPF_POLICY_CRITICAL)
		lhpf_start(mr, g, policy->start, wide);
	lhpf_observe_start(m);

	switch (policy->kind) {
	case TC_LHPF_POLICY_LHPF:
		if (policy->lazy)
			lhpf_policy_lhpf_lazy(m, g, wide);
		else
			lhpf_policy_lhpf_repair(m, g, wide);
		break;
	case TC_LHPF_POLICY_CRITICAL:
		if (!policy->lazy)
			lhpf_grow(m, g, m->open, wide);
		lhpf_policy_critical(m, g, wide);
		break;
	case TC_LHPF_POLICY_GMM:
		lhpf_policy_gmm(m, g);
		break;
	case TC_LHPF_POLICY_ISLIP:
		lhpf_policy_islip(m, &mr->islip, g, wide);
		break;
	case TC_LHPF_POLICY_MWM:
		lhpf_policy_mwm(m, &mr->mwm, g);
		break;
	case TC_LHPF_POLICY_MAXIMAL:
	case TC_LHPF_POLICY_MSM:
		lhpf_policy_maximal(m, g, wide);
		if (policy->kind == TC_LHPF_POLICY_MSM)
			lhpf_policy_msm(m, g, wide);
		break;
	default:
		break;
	}
}

/* Out of line for the stack frame's sake. */
static noinline_for_stack void lhpf_run_other_wide(struct lhpf_matcher *mr,
						   const struct lhpf_graph *g,
						   const struct lhpf_policy *policy)
{
	lhpf_run_other_policy(mr, g, policy, true);
}

static __always_inline void lhpf_run_policy(struct lhpf_matcher *mr,
					    const struct lhpf_graph *g,
					    const struct lhpf_policy *policy,
					    bool wide)
{
	struct lhpf_matching *m = &mr->matching;
	u64 cutoff;

	if (policy->kind == TC_LHPF_POLICY_MVM ||
	    (policy->kind == TC_LHPF_POLICY_LHPF && !policy->lazy &&
	     policy->start == TC_LHPF_START_EMPTY)) {
		/* One copy of the first steps serves both; the code is large. */
		lhpf_observe_start(m);
		cutoff = lhpf_grow_from_leaves(m, g, wide);
		if (policy->kind == TC_LHPF_POLICY_MVM)
			lhpf_policy_mvm(m, g, wide);
		else
			lhpf_policy_lhpf(m, g, cutoff, wide);
	} else if (wide) {
		lhpf_run_other_wide(mr, g, policy);
	} else {
		lhpf_run_other_policy(mr, g, policy, false);
	}
}

/* Matches the pins, and hides their ports from the policy. */
static __always_inline void lhpf_link_pins(struct lhpf_matching *m,
					   const struct lhpf_pins *pins, bool wide)
{
	struct lhpf_pair pair;

	for (; m->pins < pins->count; m->pins++) {
		pair = pins->pair[m->pins];
		__lhpf_link(m, pair, wide);
		lhpf_mset_del(&m->open[LHPF_IN], pair.in, wide);
		lhpf_mset_del(&m->open[LHPF_OUT], pair.out, wide);
	}
}

static __always_inline bool __lhpf_match(struct lhpf_matcher *mr,
					 const struct lhpf_graph *g,
					 const struct lhpf_policy *policy,
					 const struct lhpf_set *ready,
					 const struct lhpf_pins *pins, bool wide)
{
	if (!lhpf_matching_begin(&mr->matching, g, ready, wide))
		return false;
	if (unlikely(pins))
		lhpf_link_pins(&mr->matching, pins, wide);
	lhpf_run_policy(mr, g, policy, wide);
	lhpf_matching_end(&mr->matching, wide);
	return true;
}

/* The two copies stay apart, so that neither pays for the other's stack frame. */
static noinline_for_stack bool
lhpf_match_narrow(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		  const struct lhpf_policy *policy,
		  const struct lhpf_set *ready, const struct lhpf_pins *pins)
{
	return __lhpf_match(mr, g, policy, ready, pins, false);
}

static noinline_for_stack bool
lhpf_match_wide(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		const struct lhpf_policy *policy, const struct lhpf_set *ready,
		const struct lhpf_pins *pins)
{
	return __lhpf_match(mr, g, policy, ready, pins, true);
}

/**
 * lhpf_match() - pick a matching
 * @mr: takes the result: each input in mr->matching.matched is paired with
 *	mr->matching.mate[LHPF_IN][input]
 * @g: the backlog; every packet in it has a length above 0
 * @policy: how to pick
 * @ready: the inputs and the outputs that may be used, or NULL for all
 * @pins: pairs that it must hold, or NULL
 *
 * Return: false, with @mr untouched, if no edge joins two ready ports.
 * Otherwise the matching has at least one pair.
 */
static inline bool lhpf_match(struct lhpf_matcher *mr,
			      const struct lhpf_graph *g,
			      const struct lhpf_policy *policy,
			      const struct lhpf_set *ready,
			      const struct lhpf_pins *pins)
{
	if (lhpf_is_wide(g))
		return lhpf_match_wide(mr, g, policy, ready, pins);
	return lhpf_match_narrow(mr, g, policy, ready, pins);
}

#endif /* LHPF_MATCHER_H */
