/* SPDX-License-Identifier: GPL-2.0 */
/* The core, with the scheduler's private state, which the suites look into. */
#ifndef KUNIT_CORE_H
#define KUNIT_CORE_H

#include "../src/sched/steps.h"

#define MAX_VOQS	(TC_LHPF_MAX_PORTS * TC_LHPF_MAX_PORTS)

/* So many zeroed VOQs of @size at the very end of @pool, where a sanitizer sees an overrun. */
static inline void *core_voqs(void *pool, size_t size, u32 count)
{
	return memset((char *)pool + (MAX_VOQS - count) * size, 0, count * size);
}

#endif /* KUNIT_CORE_H */
