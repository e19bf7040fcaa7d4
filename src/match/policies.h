/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The policies. Each adds to mr->matching, which holds the pins alone, and uses
 * only its open ports.
 */
#ifndef LHPF_POLICIES_H
#define LHPF_POLICIES_H

#include "paths.h"

typedef void lhpf_policy_fn(struct lhpf_matcher *mr, const struct lhpf_graph *g,
			    const struct lhpf_policy *policy);

lhpf_policy_fn lhpf_policy_mvm;
lhpf_policy_fn lhpf_policy_lhpf;
lhpf_policy_fn lhpf_policy_critical;
lhpf_policy_fn lhpf_policy_msm;
lhpf_policy_fn lhpf_policy_gmm;
lhpf_policy_fn lhpf_policy_maximal;
lhpf_policy_fn lhpf_policy_islip;
lhpf_policy_fn lhpf_policy_mwm;

/* Adds the matching that policy->start names, for lhpf and critical to repair. */
lhpf_policy_fn lhpf_add_start;

#endif /* LHPF_POLICIES_H */
