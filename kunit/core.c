// SPDX-License-Identifier: GPL-2.0
#include "core.h"

bool core_match(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		const struct lhpf_policy *policy, const struct lhpf_set *ready,
		const struct lhpf_pins *pins)
{
	return lhpf_match(mr, g, policy, ready, pins);
}

bool core_next(struct lhpf_sched *s, s64 now)
{
	return lhpf_sched_next(s, now);
}
