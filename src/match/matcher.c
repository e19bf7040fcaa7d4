// SPDX-License-Identifier: GPL-2.0
/* One matching, from start to end: the pins, then the policy. */
#include "policies.h"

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
static void lhpf_run_policy(struct lhpf_matcher *mr, const struct lhpf_graph *g,
			    const struct lhpf_policy *policy)
{
	switch (policy->kind) {
	case TC_LHPF_POLICY_MVM:
		lhpf_policy_mvm(mr, g, policy);
		break;
	case TC_LHPF_POLICY_LHPF:
		lhpf_policy_lhpf(mr, g, policy);
		break;
	case TC_LHPF_POLICY_CRITICAL:
		lhpf_policy_critical(mr, g, policy);
		break;
	case TC_LHPF_POLICY_MSM:
		lhpf_policy_msm(mr, g, policy);
		break;
	case TC_LHPF_POLICY_GMM:
		lhpf_policy_gmm(mr, g, policy);
		break;
	case TC_LHPF_POLICY_MAXIMAL:
		lhpf_policy_maximal(mr, g, policy);
		break;
	case TC_LHPF_POLICY_ISLIP:
		lhpf_policy_islip(mr, g, policy);
		break;
	case TC_LHPF_POLICY_MWM:
		lhpf_policy_mwm(mr, g, policy);
		break;
	default:
		break;
	}
}

bool lhpf_match(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		const struct lhpf_policy *policy, const struct lhpf_set *ready,
		const struct lhpf_pins *pins)
{
	if (!lhpf_matching_begin(&mr->matching, g, ready))
		return false;
	if (unlikely(pins))
		lhpf_add_pins(&mr->matching, pins);
	/* Those two have a start of their own to add first. */
	if (policy->kind != TC_LHPF_POLICY_LHPF && policy->kind != TC_LHPF_POLICY_CRITICAL)
		lhpf_observe_start(&mr->matching);
	lhpf_run_policy(mr, g, policy);
	lhpf_matching_end(&mr->matching);
	return true;
}
