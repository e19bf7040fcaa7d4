// SPDX-License-Identifier: GPL-2.0
/* The search for the fattest queue, against a scan. */
#include "core.h"
#include "harness.h"
#include "lhpf/fattest.h"

struct queues {
	struct lhpf_fattest tree;
	u32 *bytes;
	u64 looks;
};

static u32 bytes_of(void *ctx, u32 index)
{
	struct queues *q = ctx;

	q->looks++;
	return q->bytes[index];
}

static void queues_init(struct kunit *test, struct queues *q, u32 count)
{
	u32 nodes = lhpf_fattest_init(&q->tree, count, NULL);

	lhpf_fattest_init(&q->tree, count, test_alloc(test, nodes * sizeof(u32)));
	q->bytes = test_alloc(test, count * sizeof(u32));
	q->looks = 0;
}

static void grow(struct queues *q, u32 index, u32 bytes)
{
	q->bytes[index] += bytes;
	lhpf_fattest_grew(&q->tree, index, q->bytes[index]);
}

static u32 most_bytes(const struct queues *q)
{
	u32 most = 0;

	for (u32 i = 0; i < q->tree.queues; i++)
		most = max(most, q->bytes[i]);
	return most;
}

static void random_changes(struct kunit *test)
{
	static const u32 counts[] = { 1, 2, 7, 8, 9, 64, 65, 600 };
	u64 random = test_seed;
	struct queues q;

	for (size_t i = 0; i < ARRAY_SIZE(counts); i++) {
		queues_init(test, &q, counts[i]);
		for (u32 step = 0; step < 4000 * test_effort; step++) {
			/* The queues fill and empty by turns. */
			u32 growth = step / 400 % 2 ? 1 : 5, choice = random_below(&random, 10);
			u32 index = random_below(&random, counts[i]);

			if (choice < growth) {
				grow(&q, index, 1 + random_below(&random, 1500));
				continue;
			}
			if (choice > 7 && most_bytes(&q)) {
				index = lhpf_fattest(&q.tree, bytes_of, &q);
				KUNIT_ASSERT_EQ(test, q.bytes[index], most_bytes(&q));
			}
			q.bytes[index] -= min(q.bytes[index], random_below(&random, 3000));
		}
	}
}

static void the_largest_table_drains_fattest_first(struct kunit *test)
{
	const u32 count = MAX_VOQS + TC_LHPF_MAX_FLOWS;
	u64 random = test_seed;
	u32 previous = U32_MAX;
	struct queues q;

	queues_init(test, &q, count);
	for (u32 i = 0; i < count; i++)
		grow(&q, i, 1 + random_below(&random, 100000));
	for (u32 i = 0; i < count; i++) {
		u32 index = lhpf_fattest(&q.tree, bytes_of, &q);

		KUNIT_ASSERT_TRUE(test, q.bytes[index] && q.bytes[index] <= previous);
		previous = q.bytes[index];
		q.bytes[index] = 0;
	}
	/* Each search mends the group that the last one took from, and reads one. */
	KUNIT_EXPECT_LE(test, q.looks, 2ULL * LHPF_FANOUT * count);
}

static struct kunit_case fattest_cases[] = {
	KUNIT_CASE(random_changes),
	KUNIT_CASE(the_largest_table_drains_fattest_first),
	{}
};

static struct kunit_suite fattest_suite = {
	.name = "lhpf-fattest",
	.test_cases = fattest_cases,
};

kunit_test_suite(fattest_suite);
