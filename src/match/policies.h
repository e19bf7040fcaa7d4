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

#define LHPF_POLICY_FN(NAME, word)	lhpf_policy_##word,

/* lhpf_add_start() adds the matching that policy->start names, for lhpf and critical. */
lhpf_policy_fn TC_LHPF_POLICIES(LHPF_POLICY_FN) lhpf_add_start;

#endif /* LHPF_POLICIES_H */
