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

#define LHPF_DECLARE_POLICY(NAME, word)	lhpf_policy_fn lhpf_policy_##word;
TC_LHPF_POLICIES(LHPF_DECLARE_POLICY)

/* Adds the matching that policy->start names, for lhpf and critical to repair. */
lhpf_policy_fn lhpf_add_start;

#endif /* LHPF_POLICIES_H */
