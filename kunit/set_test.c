// SPDX-License-Identifier: GPL-2.0
/* Sets of ports against arrays of bool, narrow and wide. */
#include "harness.h"
#include "../src/match/mset.h"

struct twin {
	struct lhpf_set set;
	bool has[LHPF_SET_BITS];
};

static unsigned int bits(bool wide)
{
	return wide ? LHPF_SET_BITS : LHPF_NARROW_PORTS;
}

static void fill(struct twin *t, u64 *random, bool wide)
{
	static const u32 sizes[] = { 0, 1, 1, 2, 10, 300 };

	memset(t, 0, sizeof(*t));
	for (u32 left = random_of(random, sizes); left; left--) {
		u32 port = random_below(random, bits(wide));

		t->has[port] = left % 4;
		if (t->has[port])
			lhpf_mset_add(&t->set, port, wide);
		else
			lhpf_mset_del(&t->set, port, wide);
	}
}

/* Returns whether the set has a member. */
static bool expect_same(struct kunit *test, const struct twin *t, bool wide)
{
	unsigned int count = 0;

	for (unsigned int port = 0; port < bits(wide); port++) {
		KUNIT_ASSERT_EQ(test, lhpf_mset_has(&t->set, port, wide), t->has[port]);
		count += t->has[port];
	}
	KUNIT_ASSERT_EQ(test, lhpf_mset_count(&t->set, wide), count);
	KUNIT_ASSERT_EQ(test, lhpf_mset_any(&t->set, wide), count > 0);
	return count;
}

static void algebra(struct kunit *test)
{
	struct twin *a = test_alloc(test, 3 * sizeof(*a)), *b = a + 1, *result = a + 2;
	u64 random = test_seed;

	for (unsigned int trial = 0; trial < 300 * test_effort; trial++) {
		bool wide = trial % 2, any, expected;

		fill(a, &random, wide);
		fill(b, &random, wide);

		any = lhpf_mset_and(&result->set, &a->set, &b->set, wide);
		for (unsigned int port = 0; port < bits(wide); port++)
			result->has[port] = a->has[port] && b->has[port];
		expected = expect_same(test, result, wide);
		KUNIT_ASSERT_EQ(test, any, expected);

		any = lhpf_mset_andnot(&result->set, &a->set, &b->set, wide);
		for (unsigned int port = 0; port < bits(wide); port++)
			result->has[port] = a->has[port] && !b->has[port];
		expected = expect_same(test, result, wide);
		KUNIT_ASSERT_EQ(test, any, expected);

		lhpf_mset_copy(&result->set, &a->set, wide);
		lhpf_mset_merge(&result->set, &b->set, wide);
		for (unsigned int port = 0; port < bits(wide); port++)
			result->has[port] = a->has[port] || b->has[port];
		expect_same(test, result, wide);

		lhpf_mset_clear(&result->set, wide);
		KUNIT_ASSERT_FALSE(test, lhpf_mset_any(&result->set, wide));
	}
}

static void members_come_in_order(struct kunit *test)
{
	struct twin *t = test_alloc(test, sizeof(*t));
	u64 random = test_seed;

	for (unsigned int trial = 0; trial < 600 * test_effort; trial++) {
		bool wide = trial % 2;
		unsigned int start = random_below(&random, bits(wide)), port = start;
		struct lhpf_set rest;

		fill(t, &random, wide);
		rest = t->set;
		for (unsigned int i = 1; i <= bits(wide); i++) {
			if (!t->has[(start + i) % bits(wide)])
				continue;
			KUNIT_ASSERT_TRUE(test, lhpf_mset_pop_after(&rest, &port, wide));
			KUNIT_ASSERT_EQ(test, port, (start + i) % bits(wide));
		}
		KUNIT_ASSERT_FALSE(test, lhpf_mset_pop_after(&rest, &port, wide));

		for (unsigned int i = 0; i < bits(wide); i++) {
			if (!t->has[i])
				continue;
			KUNIT_ASSERT_TRUE(test, lhpf_set_pop(&t->set, &port));
			KUNIT_ASSERT_EQ(test, port, i);
		}
		KUNIT_ASSERT_FALSE(test, lhpf_set_pop(&t->set, &port));
	}
}

/* The search must go right round, also when it starts at the member itself. */
static void a_lone_member_is_found_from_anywhere(struct kunit *test)
{
	for (int wide = 0; wide <= 1; wide++) {
		for (unsigned int member = 0; member < bits(wide); member++) {
			struct lhpf_set set = {};

			lhpf_mset_add(&set, member, wide);
			for (unsigned int start = 0; start < bits(wide); start++)
				KUNIT_ASSERT_EQ(test, lhpf_mset_after(&set, start, wide), member);
		}
	}
}

static struct kunit_case set_cases[] = {
	KUNIT_CASE(algebra),
	KUNIT_CASE(members_come_in_order),
	KUNIT_CASE(a_lone_member_is_found_from_anywhere),
	{}
};

static struct kunit_suite set_suite = {
	.name = "lhpf-set",
	.test_cases = set_cases,
};

kunit_test_suite(set_suite);
