/* SPDX-License-Identifier: GPL-2.0 */
/* The core's two large entry points, compiled once for all suites. */
#ifndef KUNIT_CORE_H
#define KUNIT_CORE_H

#include "lhpf/sched/sched.h"

#define MAX_VOQS	(TC_LHPF_MAX_PORTS * TC_LHPF_MAX_PORTS)

bool core_match(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		const struct lhpf_policy *policy, const struct lhpf_set *ready,
		const struct lhpf_pins *pins);

/* @stopped has an entry for each output. */
bool core_next(struct lhpf_sched *s, s64 now, bool *stopped);

/* Zeroed VOQs at the very end of @pool, where a sanitizer sees an overrun. */
static inline struct lhpf_voq *core_voqs(struct lhpf_voq *pool, u32 count)
{
	return memset(pool + (MAX_VOQS - count), 0, count * sizeof(*pool));
}

#endif /* KUNIT_CORE_H */
