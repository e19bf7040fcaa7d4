// SPDX-License-Identifier: GPL-2.0
/* The heap of VOQ lengths against a scan. */
#include "core.h"
#include "harness.h"
#include "lhpf/longest.h"

struct lengths {
	struct lhpf_longest heap;
	struct lhpf_voq *voqs;
};

static struct lengths lengths_new(struct kunit *test, u32 count)
{
	return (struct lengths){
		.heap.heap = test_alloc(test, count * sizeof(u16)),
		.heap.place = test_alloc(test, count * sizeof(u16)),
		.voqs = test_alloc(test, count * sizeof(struct lhpf_voq)),
	};
}

static void grow(struct lengths *l, u32 index, u32 packets)
{
	l->voqs[index].packets += packets;
	lhpf_longest_grew(&l->heap, l->voqs, index);
}

static void shrink(struct lengths *l, u32 index)
{
	l->voqs[index].packets--;
	lhpf_longest_shrank(&l->heap, l->voqs, index);
}

static void expect_longest_on_top(struct kunit *test, const struct lengths *l, u32 count)
{
	u32 longest = 0, busy = 0;

	for (u32 i = 0; i < count; i++) {
		longest = max(longest, l->voqs[i].packets);
		busy += !!l->voqs[i].packets;
	}
	KUNIT_ASSERT_EQ(test, l->heap.size, busy);
	if (busy)
		KUNIT_ASSERT_EQ(test, l->voqs[lhpf_longest(&l->heap)].packets, longest);
}

static void random_changes(struct kunit *test)
{
	static const u32 counts[] = { 1, 2, 3, 7, 16, 40 };
	u64 random = test_seed;

	for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
		struct lengths l = lengths_new(test, counts[i]);

		for (u32 step = 0; step < 8000 * test_effort; step++) {
			/* The fabric fills and empties by turns. */
			u32 growth = step / 400 % 2 ? 1 : 4, choice = random_below(&random, 10);
			u32 index = random_below(&random, counts[i]);

			if (choice < growth)
				grow(&l, index, choice == 3 ? 4 : 1);
			else if (choice > 7 && l.heap.size)
				shrink(&l, lhpf_longest(&l.heap));
			else if (l.voqs[index].packets)
				shrink(&l, index);
			expect_longest_on_top(test, &l, counts[i]);
		}
	}
}

/* The indices only just fit in 16 bits. */
static void the_largest_fabric_drains_longest_first(struct kunit *test)
{
	struct lengths l = lengths_new(test, MAX_VOQS);
	u32 packets = 0, previous = U32_MAX;
	u64 random = test_seed;

	for (u32 i = 0; i < MAX_VOQS; i++) {
		grow(&l, i, 1 + random_below(&random, 3));
		packets += l.voqs[i].packets;
	}
	for (; packets; packets--) {
		u32 length = l.voqs[lhpf_longest(&l.heap)].packets;

		KUNIT_ASSERT_TRUE(test, length && length <= previous);
		previous = length;
		shrink(&l, lhpf_longest(&l.heap));
	}
	KUNIT_EXPECT_EQ(test, l.heap.size, 0);
}

static struct kunit_case longest_cases[] = {
	KUNIT_CASE(random_changes),
	KUNIT_CASE(the_largest_fabric_drains_longest_first),
	{}
};

static struct kunit_suite longest_suite = {
	.name = "lhpf-longest",
	.test_cases = longest_cases,
};

kunit_test_suite(longest_suite);
