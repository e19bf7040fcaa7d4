// SPDX-License-Identifier: GPL-2.0
/* Pins in the textbook switch: they reach overdue VOQs, and cost no critical port a slot. */
#include "board.h"
#include "rig.h"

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

static void match_pinned(struct board *b, struct lhpf_policy policy, int in, int out)
{
	static struct lhpf_pins pins = { .count = 1 };

	pins.pair[0] = (struct lhpf_pair){ in, out };
	board_match(b, policy, &pins);
	if (b->matcher.matching.pins != 1 || b->answer.mate[INPUTS][in] != out)
		board_verdict(b, "the pin is not in the matching");
}

static void pin_one(struct board *b, int in, int out)
{
	struct lhpf_policy other = policy_variant(random_below(&b->random, POLICY_VARIANTS));
	struct score best = solve_pinned(b, in, out);

	/* König's theorem, by exhaustive search. */
	KUNIT_ASSERT_LE(b->test, best.threshold, oracle_heaviest(&b->problem));

	match_pinned(b, policy_variant(TC_LHPF_POLICY_MVM), in, out);
	expect_critical_covered(b);
	if (oracle_score(&b->problem, &b->answer).port_weight != best.port_weight)
		board_verdict(b, "not the heaviest matching that holds the pin");

	match_pinned(b, other, in, out);
	if (policy_covers_critical(&other))
		expect_critical_covered(b);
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

/*
 * In each of two components, the largest matching always leaves out the light
 * VOQ from the first input to the first output.
 */
static void run_two_components(struct rig *r, u64 rate, u32 second, s64 guard)
{
	rig_reset(r, second + 2, second + 2, rate);
	rig_textbook(r);
	r->params.guard = guard;
	rig_configure(r);
	r->refill = true;
	for (u32 first = 0; first <= second; first += second) {
		rig_add(r, first, first, 2, RIG_MTU);
		rig_add(r, first, first + 1, 50, RIG_MTU);
		rig_add(r, first + 1, first, 50, RIG_MTU);
	}
	while (r->sched->record.counters.slots <= 400)
		if (!rig_send(r))
			r->now = rig_wake_time(r);
}

static void each_component_gets_its_pins(struct kunit *test)
{
	struct rig *r = rig_new(test);

	for (u32 mode = 0; mode < 4; mode++) {
		u64 rate = mode % 2 ? 50 * MBIT : TC_LHPF_RATE_UNLIMITED;
		u32 second = mode / 2 ? 200 : 2;

		run_two_components(r, rate, second, LHPF_GUARD_OFF);
		KUNIT_EXPECT_EQ(test, rig_queue(r, 0, 0)->sent, 0);
		KUNIT_EXPECT_EQ(test, r->sched->record.counters.guard_pins, 0);

		/* Half of an equal split is a quarter of the slots. */
		run_two_components(r, rate, second, MSEC);
		for (u32 first = 0; first <= second; first += second) {
			KUNIT_EXPECT_GE(test, rig_queue(r, first, first)->sent, 97ULL * RIG_MTU);
			KUNIT_EXPECT_LE(test, rig_queue(r, first, first)->sent, 101ULL * RIG_MTU);
		}
	}
}

static struct kunit_case pin_cases[] = {
	KUNIT_CASE_SLOW(every_pin_of_every_small_graph),
	KUNIT_CASE_SLOW(every_pin_of_random_graphs),
	KUNIT_CASE(each_component_gets_its_pins),
	{}
};

static struct kunit_suite pin_suite = {
	.name = "lhpf-pin",
	.test_cases = pin_cases,
};

kunit_test_suite(pin_suite);
