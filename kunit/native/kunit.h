/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The part of KUnit that the suites use, for user space. There they run far
 * faster than in an emulated guest, which suits long runs and mutants.
 */
#ifndef KUNIT_NATIVE_KUNIT_H
#define KUNIT_NATIVE_KUNIT_H

#include <stdbool.h>
#include <stddef.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define GFP_KERNEL		0

static inline void cond_resched(void)
{
}

struct kunit;

struct kunit_case {
	void (*run_case)(struct kunit *test);
	const char *name;
};

struct kunit_suite {
	const char *name;
	struct kunit_case *test_cases;
	struct kunit_suite *next;
};

void kunit_register(struct kunit_suite *suite);
void *kunit_kzalloc(struct kunit *test, size_t size, int flags);
void kunit_info(struct kunit *test, const char *format, ...) __attribute__((format(printf, 2, 3)));
void kunit_fail(struct kunit *test, const char *file, int line, const char *condition);
_Noreturn void kunit_abort(struct kunit *test);

#define KUNIT_CASE(function)		{ function, #function }
#define KUNIT_CASE_SLOW(function)	KUNIT_CASE(function)

#define kunit_test_suite(suite)						\
	static void __attribute__((constructor)) register_suite(void)	\
	{								\
		kunit_register(&(suite));				\
	}

#define KUNIT_CHECK(test, fatal, condition, ...)			\
	do {								\
		if (!(condition)) {					\
			kunit_fail(test, __FILE__, __LINE__, #condition); \
			kunit_info(test, " " __VA_ARGS__);		\
			if (fatal)					\
				kunit_abort(test);			\
		}							\
	} while (0)

#define KUNIT_COMPARE(test, fatal, left, op, right, ...)		\
	do {								\
		__int128 left_ = (left), right_ = (right);		\
									\
		if (!(left_ op right_)) {				\
			kunit_fail(test, __FILE__, __LINE__, #left " " #op " " #right); \
			kunit_info(test, "%lld against %lld", (long long)left_,	\
				   (long long)right_);			\
			kunit_info(test, " " __VA_ARGS__);		\
			if (fatal)					\
				kunit_abort(test);			\
		}							\
	} while (0)

#define KUNIT_EXPECT_TRUE(t, c)			KUNIT_CHECK(t, false, c)
#define KUNIT_EXPECT_FALSE(t, c)		KUNIT_CHECK(t, false, !(c))
#define KUNIT_ASSERT_TRUE(t, c)			KUNIT_CHECK(t, true, c)
#define KUNIT_ASSERT_FALSE(t, c)		KUNIT_CHECK(t, true, !(c))
#define KUNIT_ASSERT_TRUE_MSG(t, c, ...)	KUNIT_CHECK(t, true, c, __VA_ARGS__)
#define KUNIT_ASSERT_FALSE_MSG(t, c, ...)	KUNIT_CHECK(t, true, !(c), __VA_ARGS__)

#define KUNIT_EXPECT_EQ(t, a, b)		KUNIT_COMPARE(t, false, a, ==, b)
#define KUNIT_EXPECT_GT(t, a, b)		KUNIT_COMPARE(t, false, a, >, b)
#define KUNIT_EXPECT_GE(t, a, b)		KUNIT_COMPARE(t, false, a, >=, b)
#define KUNIT_EXPECT_LE(t, a, b)		KUNIT_COMPARE(t, false, a, <=, b)
#define KUNIT_ASSERT_EQ(t, a, b)		KUNIT_COMPARE(t, true, a, ==, b)
#define KUNIT_ASSERT_LE(t, a, b)		KUNIT_COMPARE(t, true, a, <=, b)
#define KUNIT_EXPECT_EQ_MSG(t, a, b, ...)	KUNIT_COMPARE(t, false, a, ==, b, __VA_ARGS__)
#define KUNIT_EXPECT_GE_MSG(t, a, b, ...)	KUNIT_COMPARE(t, false, a, >=, b, __VA_ARGS__)
#define KUNIT_ASSERT_EQ_MSG(t, a, b, ...)	KUNIT_COMPARE(t, true, a, ==, b, __VA_ARGS__)
#define KUNIT_ASSERT_GE_MSG(t, a, b, ...)	KUNIT_COMPARE(t, true, a, >=, b, __VA_ARGS__)

#endif /* KUNIT_NATIVE_KUNIT_H */
