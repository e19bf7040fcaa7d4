// SPDX-License-Identifier: GPL-2.0
/* The guard's pins: they reach overdue VOQs, and cost no critical port a slot. */
#include "board.h"

#define LONG_AGO	1
#define DEADLINE	2

static void expect_critical_covered(struct board *b)
{
	const struct problem *p = &b->problem;
	u64 critical = oracle_heaviest(p);

	if (critical && oracle_score(p, &b->answer).threshold > critical)
		board_verdict(b, "a pin left a critical port unmatched");
}

/* The best matchings that hold @in -> @out, found by removing its rivals. */
static struct score solve_pinned(struct board *b, int in, int out)
{
	struct problem *p = &b->problem;
	struct score best;

	for (int other = 0; other < p->ports[INPUTS]; other++)
		p->length[other][out] = 0;
	for (int other = 0; other < p->ports[OUTPUTS]; other++)
		p->length[in][other] = 0;
	p->length[in][out] = b->bytes[in][out];
	best = oracle_solve(p);
	board_pose(b);
	return best;
}

/* A port with many VOQs may take a few matchings to come upon the overdue one. */
static void match_until_pinned(struct board *b, struct lhpf_policy policy, int in, int out)
{
	const int *ports = b->problem.ports;
	int tries = 1 + max(ports[INPUTS], ports[OUTPUTS]) / 4;

	do {
		board_match(b, policy, DEADLINE);
	} while (!b->matcher.matching.pins && --tries);
	if (b->matcher.matching.pins != 1 || b->answer.mate[INPUTS][in] != out)
		board_verdict(b, "the one overdue VOQ was not pinned");
}

static void pin_one(struct board *b, int in, int out)
{
	struct lhpf_policy other = policy_variant(random_below(&b->random, POLICY_VARIANTS));
	struct score best = solve_pinned(b, in, out);

	/* König's theorem, by exhaustive search. */
	KUNIT_ASSERT_LE(b->test, best.threshold, oracle_heaviest(&b->problem));

	board_set(b, in, out, b->bytes[in][out], LONG_AGO);
	match_until_pinned(b, policy_variant(TC_LHPF_POLICY_MVM), in, out);
	expect_critical_covered(b);
	if (oracle_score(&b->problem, &b->answer).port_weight != best.port_weight)
		board_verdict(b, "not the heaviest matching that holds the pin");

	match_until_pinned(b, other, in, out);
	if (policy_covers_critical(&other))
		expect_critical_covered(b);
	board_set(b, in, out, b->bytes[in][out], BOARD_NOW);
}

static void pin_each_edge(struct board *b)
{
	for (int in = 0; in < b->problem.ports[INPUTS]; in++)
		for (int out = 0; out < b->problem.ports[OUTPUTS]; out++)
			if (b->bytes[in][out])
				pin_one(b, in, out);
}

static void every_pin_of_every_small_graph(struct kunit *test)
{
	board_each_small(board_new(test), pin_each_edge);
}

static void every_pin_of_random_graphs(struct kunit *test)
{
	struct board *b = board_new(test);

	for (unsigned int trial = 0; trial < 150 * test_effort; trial++) {
		board_resize(b, 4 + (int)(trial % 5), 4 + (int)(trial / 5 % 5));
		board_randomize(b);
		pin_each_edge(b);
	}
}

static void many_overdue_heads(struct kunit *test)
{
	static const int shapes[][3] = {
		/* inputs, outputs, trials */
		{ 3, 3, 200 }, { 4, 6, 200 }, { 8, 8, 200 }, { 64, 64, 5 }, { 65, 63, 5 },
		{ 255, 255, 2 },
	};
	struct board *b = board_new(test);
	unsigned int most_pins = 0;

	for (size_t shape = 0; shape < ARRAY_SIZE(shapes); shape++) {
		board_resize(b, shapes[shape][0], shapes[shape][1]);
		for (unsigned int trial = 0; trial < shapes[shape][2] * test_effort; trial++) {
			board_randomize(b);
			for (unsigned int i = 0; i < POLICY_VARIANTS; i++) {
				board_match(b, policy_variant(i),
					    BOARD_NOW - random_below(&b->random, 100));
				if (policy_covers_critical(&b->policy))
					expect_critical_covered(b);
				most_pins = max(most_pins, b->matcher.matching.pins);
			}
		}
	}
	KUNIT_EXPECT_GT(test, most_pins, 1);
}

/* Two incasts, each of a long fresh VOQ and a short old one. */
static void each_component_gets_a_pin(struct kunit *test)
{
	struct lhpf_policy mvm = policy_variant(TC_LHPF_POLICY_MVM);
	struct board *b = board_new(test);

	board_resize(b, 4, 2);
	for (int in = 0; in < 4; in++)
		board_set(b, in, in / 2, in % 2 ? 1 : 50, in % 2 ? LONG_AGO : BOARD_NOW);
	board_pose(b);

	board_match(b, mvm, LONG_AGO);
	KUNIT_EXPECT_EQ(test, b->matcher.matching.pins, 0);
	KUNIT_EXPECT_EQ(test, b->answer.mate[OUTPUTS][0], 0);
	KUNIT_EXPECT_EQ(test, b->answer.mate[OUTPUTS][1], 2);

	board_match(b, mvm, DEADLINE);
	KUNIT_EXPECT_EQ(test, b->matcher.matching.pins, 2);
	KUNIT_EXPECT_EQ(test, b->answer.mate[OUTPUTS][0], 1);
	KUNIT_EXPECT_EQ(test, b->answer.mate[OUTPUTS][1], 3);
}

#define HUBS	3

/*
 * Gives each port of @side but the first one VOQ, with a drop, and holds some
 * back. The first joins all the hubs. Returns the ready, overdue leaf that has
 * the lowest ticket, or 0 if there is none.
 */
static int scatter_leaves(struct board *b, int side, int ports)
{
	u32 lowest = U32_MAX;
	int first = 0;

	board_resize(b, side == INPUTS ? ports : HUBS, side == INPUTS ? HUBS : ports);
	b->all_ready = false;
	for (int hub = 0; hub < HUBS; hub++) {
		struct lhpf_pair pair = lhpf_pair_of(side, 0, hub);

		board_set(b, pair.in, pair.out, 1, BOARD_NOW);
	}
	for (int leaf = 1; leaf < ports; leaf++) {
		struct lhpf_pair pair = lhpf_pair_of(side, leaf, leaf % HUBS);
		u32 ticket = random_below(&b->random, 1000) * ports + leaf;
		bool overdue = random_below(&b->random, 2);

		board_set(b, pair.in, pair.out, 1, overdue ? LONG_AGO : BOARD_NOW);
		lhpf_voq(&b->graph, pair)->ticket = ticket;
		lhpf_guard_note_drop(&b->matcher.guard, pair);
		if (!random_below(&b->random, 4)) {
			lhpf_set_del(&b->ready[side], leaf, true);
		} else if (overdue && ticket < lowest) {
			lowest = ticket;
			first = leaf;
		}
	}
	board_pose(b);
	return first;
}

/* A hub samples only a few of its VOQs, so the leaves must speak for themselves. */
static void every_ready_leaf_nominates(struct kunit *test)
{
	static const int sizes[] = { 8, 64, 65, 255 };
	struct board *b = board_new(test);
	const struct lhpf_guard *guard = &b->matcher.guard;

	for (unsigned int trial = 0; trial < 40 * test_effort; trial++) {
		int side = trial % 2 ? INPUTS : OUTPUTS, ports = sizes[trial / 2 % 4];
		int first = scatter_leaves(b, side, ports);

		board_match(b, policy_variant(TC_LHPF_POLICY_MVM), DEADLINE);
		KUNIT_ASSERT_EQ(test, b->matcher.matching.pins, first ? 1 : 0);
		if (first)
			KUNIT_ASSERT_FALSE(test, lhpf_set_has(&b->matcher.matching.open[side],
							      first, true));
		for (int leaf = 1; leaf < ports; leaf++) {
			bool ready = lhpf_set_has(&b->ready[side], leaf, true);

			KUNIT_ASSERT_EQ(test, guard->drops[side][leaf], ready ? 0 : 1);
			KUNIT_ASSERT_EQ(test, guard->nominee[side][leaf], ready ? leaf % HUBS : 0);
		}
	}
}

/* board_match() refuses a pair with a port that is not ready. */
static void pins_avoid_ports_that_are_not_ready(struct kunit *test)
{
	struct board *b = board_new(test);
	unsigned int pins = 0;

	board_resize(b, 7, 7);
	for (unsigned int trial = 0; trial < 500 * test_effort; trial++) {
		board_randomize(b);
		board_handicap(b);
		board_match(b, policy_variant(trial % POLICY_VARIANTS), BOARD_NOW);
		pins += b->matcher.matching.pins;
	}
	KUNIT_EXPECT_GT(test, pins, 250 * test_effort);
}

static struct kunit_case guard_cases[] = {
	KUNIT_CASE_SLOW(every_pin_of_every_small_graph),
	KUNIT_CASE_SLOW(every_pin_of_random_graphs),
	KUNIT_CASE_SLOW(many_overdue_heads),
	KUNIT_CASE(each_component_gets_a_pin),
	KUNIT_CASE(every_ready_leaf_nominates),
	KUNIT_CASE(pins_avoid_ports_that_are_not_ready),
	{}
};

static struct kunit_suite guard_suite = {
	.name = "lhpf-guard",
	.test_cases = guard_cases,
};

kunit_test_suite(guard_suite);
