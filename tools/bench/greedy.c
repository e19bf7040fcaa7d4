// SPDX-License-Identifier: GPL-2.0
/* A second copy of the core's matcher, in which mvm makes no searches. */
#include "../../src/match/policies.h"
#include "replay.h"

bool greedy_match(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		  const struct lhpf_policy *policy, const struct lhpf_set *ready,
		  const struct lhpf_pins *pins);

#define lhpf_match			greedy_match
#define lhpf_policy_mvm(mr, g, policy)	lhpf_grow_from_leaves(&(mr)->matching, g)
#include "../../src/match/matcher.c"	/* NOLINT(bugprone-suspicious-include) */

void replay_greedy(struct replay *replay)
{
	static const struct lhpf_policy mvm = { .kind = TC_LHPF_POLICY_MVM };

	greedy_match(&replay->matcher, &replay->graph, &mvm, NULL, NULL);
}
