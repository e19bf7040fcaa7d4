/* SPDX-License-Identifier: GPL-2.0 */
/* What all suites share: KUnit or its stand-in, and seeded random numbers. */
#ifndef KUNIT_HARNESS_H
#define KUNIT_HARNESS_H

#include "lhpf/env.h"

#ifdef __KERNEL__
#include <kunit/test.h>
#include <linux/sched.h>
#else
#include "native/kunit.h"
#endif

extern unsigned int test_seed;
/* Multiplies the number of random cases. */
extern unsigned int test_effort;

/* From 0 to @bound - 1. A linear congruential generator's top bits. */
static inline u32 random_below(u64 *state, u32 bound)
{
	*state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
	return (*state >> 32) * bound >> 32;
}

#define random_of(state, array) ({					\
	typeof(array) *choices_ = &(array);				\
	(*choices_)[random_below(state, ARRAY_SIZE(*choices_))];	\
})

static inline void *test_alloc(struct kunit *test, size_t size)
{
	void *memory = kunit_kzalloc(test, size, GFP_KERNEL);

	KUNIT_ASSERT_TRUE(test, memory);
	return memory;
}

#endif /* KUNIT_HARNESS_H */
