/* SPDX-License-Identifier: GPL-2.0 */
/* The clock that the matchers are timed by. */
#ifndef BENCH_CLOCK_H
#define BENCH_CLOCK_H

#include <time.h>

#include "lhpf/env.h"

static inline s64 clock_ns(clockid_t clock)
{
	struct timespec now;

	clock_gettime(clock, &now);
	return now.tv_sec * NSEC_PER_SEC + now.tv_nsec;
}

/* What two readings of CLOCK_MONOTONIC add to the time between them. */
static inline s64 clock_overhead(void)
{
	s64 least = S64_MAX;

	for (int i = 0; i < 100; i++) {
		s64 start = clock_ns(CLOCK_MONOTONIC);

		least = min(least, clock_ns(CLOCK_MONOTONIC) - start);
	}
	return least;
}

#endif /* BENCH_CLOCK_H */
