/* SPDX-License-Identifier: GPL-2.0 */
/* The core's two large entry points, compiled once for all suites. */
#ifndef KUNIT_CORE_H
#define KUNIT_CORE_H

#include "lhpf/sched/sched.h"

#define MAX_VOQS	(TC_LHPF_MAX_PORTS * TC_LHPF_MAX_PORTS)

bool core_match(struct lhpf_matcher *mr, const struct lhpf_graph *g,
		const struct lhpf_policy *policy, const struct lhpf_set *ready,
		const struct lhpf_pins *pins);

bool core_next(struct lhpf_sched *s, s64 now);

/* So many zeroed VOQs of @size at the very end of @pool, where a sanitizer sees an overrun. */
static inline void *core_voqs(void *pool, size_t size, u32 count)
{
	return memset((char *)pool + (MAX_VOQS - count) * size, 0, count * size);
}

#endif /* KUNIT_CORE_H */
