// SPDX-License-Identifier: GPL-2.0
/* Each policy against its definition. */
#include "board.h"

static const struct lhpf_policy repairers[] = {
	{ .kind = TC_LHPF_POLICY_LHPF, .start = TC_LHPF_START_PREVIOUS, .lazy = true },
	{ .kind = TC_LHPF_POLICY_LHPF, .start = TC_LHPF_START_PREVIOUS },
	{ .kind = TC_LHPF_POLICY_CRITICAL, .start = TC_LHPF_START_PREVIOUS, .lazy = true },
	{ .kind = TC_LHPF_POLICY_CRITICAL, .start = TC_LHPF_START_PREVIOUS },
};

static void hold_to(struct board *b, struct lhpf_policy policy, const struct score *best)
{
	board_match(b, policy, NULL);
	board_verdict(b, judge_by_search(&b->problem, &b->answer, best, policy.kind, policy.lazy));
}

static void hold_all_variants(struct board *b)
{
	struct score best = oracle_solve(&b->problem);

	/* The paper's corollary, which also keeps the judge from excusing critical. */
	if (b->all_ready && best.size)
		KUNIT_ASSERT_LE(b->test, best.threshold, oracle_heaviest(&b->problem));
	for (unsigned int i = 0; i < POLICY_VARIANTS; i++)
		hold_to(b, policy_variant(i), &best);
}

/* The long VOQ 0 -> 0 excludes the two short ones. */
static void oracle_knows_a_worked_example(struct kunit *test)
{
	struct board *b = board_new(test);
	struct score best;

	board_resize(b, 3, 2);
	board_set(b, 0, 0, 9);
	board_set(b, 0, 1, 1);
	board_set(b, 1, 0, 2);
	board_set(b, 2, 0, 3);
	board_pose(b);
	best = oracle_solve(&b->problem);
	KUNIT_EXPECT_EQ(test, best.size, 2);
	KUNIT_EXPECT_EQ(test, best.port_weight, 10 + 3 + 14 + 1);
	KUNIT_EXPECT_EQ(test, best.edge_weight, 9);
	KUNIT_EXPECT_EQ(test, best.threshold, 3);

	/* With 0 -> 1 and 1 -> 0, input 2 can only absorb input 1. */
	b->answer = (struct answer){ { { 1, 0, UNMATCHED }, { 1, 0 } } };
	KUNIT_EXPECT_TRUE(test, oracle_has_path(&b->problem, &b->answer, INPUTS, 2, true));
	KUNIT_EXPECT_FALSE(test, oracle_has_path(&b->problem, &b->answer, INPUTS, 2, false));
}

static void every_small_graph(struct kunit *test)
{
	board_each_small(board_new(test), hold_all_variants);
}

/* Reads @code in base 4: a digit an input, 0 if it is unmatched. */
static bool decode_matching(const struct problem *p, unsigned int code, int *start)
{
	unsigned int taken = 0;

	for (int in = 0; in < p->ports[INPUTS]; in++, code /= 4) {
		start[in] = (int)(code % 4) - 1;
		if (start[in] == UNMATCHED)
			continue;
		if (start[in] >= p->ports[OUTPUTS] || !p->length[in][start[in]] ||
		    (taken & 1 << start[in]))
			return false;
		taken |= 1 << start[in];
	}
	return true;
}

static void hold_from_every_start(struct board *b)
{
	struct score best = oracle_solve(&b->problem);
	int start[3];

	for (unsigned int code = 0; code < 1U << 2 * b->problem.ports[INPUTS]; code++) {
		if (!decode_matching(&b->problem, code, start))
			continue;
		for (size_t i = 0; i < ARRAY_SIZE(repairers); i++) {
			board_start_from(b, start);
			hold_to(b, repairers[i], &best);
		}
	}
}

static void every_small_graph_from_every_start(struct kunit *test)
{
	board_each_small(board_new(test), hold_from_every_start);
}

/* Some of its pairs are no edges, as after a slot that emptied them. */
static void start_at_random(struct board *b)
{
	const struct problem *p = &b->problem;
	struct answer *a = &b->answer;

	answer_clear(a, p);
	for (int tries = 0; tries < 4 * p->ports[INPUTS]; tries++) {
		u32 in = random_below(&b->random, p->ports[INPUTS]);
		u32 out = random_below(&b->random, p->ports[OUTPUTS]);

		while (tries % 8 && !p->length[in][out] && out)
			out--;
		if (a->mate[INPUTS][in] == UNMATCHED && a->mate[OUTPUTS][out] == UNMATCHED) {
			a->mate[INPUTS][in] = (int)out;
			a->mate[OUTPUTS][out] = (int)in;
		}
	}
	board_start_from(b, a->mate[INPUTS]);
}

static void hold_on_random_graphs(struct kunit *test, bool handicap)
{
	struct board *b = board_new(test);
	struct score best;

	for (int shape = 0; shape < ORACLE_SMALL * ORACLE_SMALL; shape++) {
		board_resize(b, 1 + shape / ORACLE_SMALL, 1 + shape % ORACLE_SMALL);
		for (unsigned int trial = 0; trial < 20 * test_effort; trial++) {
			board_randomize(b);
			if (handicap)
				board_handicap(b);
			hold_all_variants(b);

			best = oracle_solve(&b->problem);
			for (unsigned int i = 0; i < POLICY_VARIANTS; i++) {
				if (i != TC_LHPF_POLICY_MVM &&
				    policy_variant(i).start != TC_LHPF_START_PREVIOUS)
					continue;
				start_at_random(b);
				hold_to(b, policy_variant(i), &best);
			}
		}
	}
}

static void random_graphs(struct kunit *test)
{
	hold_on_random_graphs(test, false);
}

static void random_graphs_with_slow_and_stopped_ports(struct kunit *test)
{
	hold_on_random_graphs(test, true);
}

/* Where a set of ports outgrows a word, and at the limit. */
static void path_conditions_on_large_graphs(struct kunit *test)
{
	static const int shapes[][3] = {
		/* inputs, outputs, trials */
		{ 63, 63, 6 }, { 64, 64, 6 }, { 65, 65, 6 }, { 64, 65, 3 }, { 65, 63, 3 },
		{ 255, 255, 3 }, { 255, 40, 3 }, { 128, 193, 3 }, { 1, 255, 3 }, { 20, 24, 30 },
	};
	struct board *b = board_new(test);

	for (size_t shape = 0; shape < ARRAY_SIZE(shapes); shape++) {
		board_resize(b, shapes[shape][0], shapes[shape][1]);
		for (unsigned int trial = 0; trial < shapes[shape][2] * test_effort; trial++) {
			if (trial % 3 == 0)
				board_resize(b, shapes[shape][0], shapes[shape][1]);
			board_randomize(b);
			if (trial % 3 == 2)
				board_handicap(b);
			for (unsigned int i = 0; i < POLICY_VARIANTS; i++) {
				struct lhpf_policy policy = policy_variant(i);

				if (policy.start == TC_LHPF_START_PREVIOUS)
					start_at_random(b);
				board_match(b, policy, NULL);
				board_verdict(b, judge_by_paths(&b->problem, &b->answer,
								policy.kind, policy.lazy));
			}
		}
	}
}

/*
 * Many roots search one vast dead end. Beside it lie a small one, whose light
 * ports are out of their reach, and spare peers that only some of them can get.
 */
static void pose_crowd(struct board *b, int side)
{
	const int ports = 130, crowd = 120, vast = 60, small = 4, peers = 70;

	board_resize(b, side == INPUTS ? ports : peers, side == INPUTS ? peers : ports);
	for (int port = 0; port < ports; port++) {
		for (int edge = 0; edge < 3; edge++) {
			u32 peer = port < crowd ? random_below(&b->random, vast) :
						  vast + random_below(&b->random, small);
			struct lhpf_pair pair;

			if (!random_below(&b->random, 50))
				peer = random_below(&b->random, peers);
			pair = lhpf_pair_of(side, port, peer);
			board_set(b, pair.in, pair.out, 1 + random_below(&b->random, 100));
		}
	}
	board_pose(b);
}

static void path_conditions_in_a_wide_crowd(struct kunit *test)
{
	static const unsigned int kinds[] = { TC_LHPF_POLICY_MVM, TC_LHPF_POLICY_LHPF };
	struct board *b = board_new(test);

	for (unsigned int trial = 0; trial < 20 * test_effort; trial++) {
		pose_crowd(b, trial % 2 ? INPUTS : OUTPUTS);
		for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
			board_match(b, policy_variant(kinds[i]), NULL);
			board_verdict(b, judge_by_paths(&b->problem, &b->answer, kinds[i], false));
		}
		cond_resched();
	}
}

/* A lazy policy leaves alone a start that is good enough. */
static void lazy_keeps_a_sufficient_start(struct kunit *test)
{
	static const int start[] = { 0, UNMATCHED };
	struct board *b = board_new(test);

	board_resize(b, 2, 2);
	board_set(b, 0, 0, 5);
	board_set(b, 1, 1, 1);
	board_pose(b);
	board_start_from(b, start);
	board_match(b, repairers[2], NULL);
	KUNIT_EXPECT_EQ(test, b->answer.mate[INPUTS][1], UNMATCHED);
}

static void pose_equal_voqs(struct board *b, int inputs, int outputs)
{
	board_resize(b, inputs, outputs);
	for (int voq = 0; voq < inputs * outputs; voq++)
		board_set(b, voq / outputs, voq % outputs, 1);
	board_pose(b);
}

/* Both perfect matchings are as good, so only the start can decide. */
static void previous_is_the_start(struct kunit *test)
{
	static const int starts[][2] = { { 0, 1 }, { 1, 0 } };
	struct board *b = board_new(test);

	pose_equal_voqs(b, 2, 2);
	for (size_t i = 0; i < 2 * ARRAY_SIZE(repairers); i++) {
		board_start_from(b, starts[i % 2]);
		board_match(b, repairers[i / 2], NULL);
		KUNIT_EXPECT_EQ(test, b->answer.mate[INPUTS][0], starts[i % 2][0]);
	}
}

static void islip_follows_its_arbiters(struct kunit *test)
{
	static const int shapes[][2] = { { 1, 1 }, { 2, 2 }, { 3, 5 }, { 8, 8 }, { 9, 4 },
					 { 64, 64 }, { 65, 70 } };
	int (*first)[ORACLE_PORTS] = test_alloc(test, 2 * sizeof(*first));
	struct answer *expected = test_alloc(test, sizeof(*expected));
	struct board *b = board_new(test);

	for (size_t shape = 0; shape < ARRAY_SIZE(shapes); shape++) {
		board_resize(b, shapes[shape][0], shapes[shape][1]);
		/* A fresh arbiter acts as if it had just served port 0. */
		for (int port = 0; port < 2 * ORACLE_PORTS; port++)
			first[port % 2][port / 2] = 1;
		for (unsigned int slot = 0; slot < 20 * test_effort; slot++) {
			board_randomize(b);
			board_match(b, policy_variant(TC_LHPF_POLICY_ISLIP), NULL);
			oracle_islip(&b->problem, first, expected);
			if (memcmp(expected->mate[INPUTS], b->answer.mate[INPUTS],
				   shapes[shape][0] * sizeof(int)) != 0)
				board_verdict(b, "not what iSLIP picks");
		}
	}
}

/* With all VOQs equal, each must get at least half of an even share. */
static void expect_even_service(struct board *b, unsigned int kind, int inputs, int outputs)
{
	const int rounds = 8;
	int *served = test_alloc(b->test, sizeof(int) * inputs * outputs);

	pose_equal_voqs(b, inputs, outputs);
	for (int slot = 0; slot < rounds * max(inputs, outputs); slot++) {
		board_match(b, policy_variant(kind), NULL);
		for (int in = 0; in < inputs; in++)
			if (b->answer.mate[INPUTS][in] != UNMATCHED)
				served[in * outputs + b->answer.mate[INPUTS][in]]++;
	}
	for (int voq = 0; voq < inputs * outputs; voq++)
		KUNIT_ASSERT_GE_MSG(b->test, served[voq], rounds / 2,
				    "policy %u, %d x %d, VOQ %d -> %d", kind, inputs, outputs,
				    voq / outputs, voq % outputs);
}

/* In a full graph with equal VOQs, no port of the larger side is always left out. */
static void expect_every_port_served(struct board *b, unsigned int kind, int inputs, int outputs)
{
	int side = inputs > outputs ? INPUTS : OUTPUTS, ports = max(inputs, outputs);
	bool *served = test_alloc(b->test, sizeof(bool) * ports);

	pose_equal_voqs(b, inputs, outputs);
	for (int slot = 0; slot < ports; slot++) {
		board_match(b, policy_variant(kind), NULL);
		for (int port = 0; port < ports; port++)
			served[port] |= b->answer.mate[side][port] != UNMATCHED;
	}
	for (int port = 0; port < ports; port++)
		KUNIT_ASSERT_TRUE_MSG(b->test, served[port], "policy %u, %d x %d, port %d",
				      kind, inputs, outputs, port);
}

/* With one port on a side, the other has only leaves. These shapes have none. */
static void ties_rotate_among_branching_ports(struct kunit *test)
{
	static const int shapes[][2] = { { 5, 2 }, { 2, 5 }, { 64, 2 }, { 200, 2 }, { 2, 200 } };
	struct board *b = board_new(test);

	for (unsigned int kind = 0; kind < __TC_LHPF_POLICY_MAX; kind++) {
		struct lhpf_policy policy = policy_variant(kind);

		if (!policy_covers_critical(&policy))
			continue;
		for (size_t shape = 0; shape < ARRAY_SIZE(shapes); shape++)
			expect_every_port_served(b, kind, shapes[shape][0], shapes[shape][1]);
	}
}

static void ties_rotate(struct kunit *test)
{
	static const int shapes[][2] = { { 2, 1 }, { 1, 2 }, { 5, 1 }, { 1, 5 }, { 70, 1 },
					 { 1, 70 }, { 2, 2 }, { 3, 3 }, { 8, 8 } };
	struct board *b = board_new(test);

	for (size_t shape = 0; shape < ARRAY_SIZE(shapes); shape++)
		for (unsigned int kind = 0; kind < __TC_LHPF_POLICY_MAX; kind++)
			expect_even_service(b, kind, shapes[shape][0], shapes[shape][1]);
}

static struct kunit_case policy_cases[] = {
	KUNIT_CASE(oracle_knows_a_worked_example),
	KUNIT_CASE_SLOW(every_small_graph),
	KUNIT_CASE_SLOW(every_small_graph_from_every_start),
	KUNIT_CASE_SLOW(random_graphs),
	KUNIT_CASE_SLOW(random_graphs_with_slow_and_stopped_ports),
	KUNIT_CASE_SLOW(path_conditions_on_large_graphs),
	KUNIT_CASE_SLOW(path_conditions_in_a_wide_crowd),
	KUNIT_CASE(lazy_keeps_a_sufficient_start),
	KUNIT_CASE(previous_is_the_start),
	KUNIT_CASE(islip_follows_its_arbiters),
	KUNIT_CASE(ties_rotate),
	KUNIT_CASE(ties_rotate_among_branching_ports),
	{}
};

static struct kunit_suite policy_suite = {
	.name = "lhpf-policy",
	.test_cases = policy_cases,
};

kunit_test_suite(policy_suite);
