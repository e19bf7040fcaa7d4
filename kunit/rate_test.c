// SPDX-License-Identifier: GPL-2.0
/* When to send: rates, token buckets and timers. The rig checks every burst. */
#include "rig.h"

static void expect_rate_reached(struct rig *r, u32 side, u32 index, s64 duration)
{
	const struct rig_port *port = &r->port[side][index];
	u64 capacity = div64_u64(port->rate * div64_u64(duration, 1000), 1000000);

	KUNIT_EXPECT_GE_MSG(r->test, port->sent * 100, capacity * 98,
			    "side %u, port %u, rate %llu, packets of %u", side, index,
			    port->rate, port->longest);
}

static void a_saturated_port_reaches_its_rate(struct kunit *test)
{
	static const u64 rates[] = { TC_LHPF_MIN_RATE, MBIT, 50 * MBIT, 1000 * MBIT, 40000 * MBIT };
	static const u32 lengths[] = { 64, 577, RIG_MTU, 9000, 65000 };
	struct rig *r = rig_new(test);

	for (size_t i = 0; i < ARRAY_SIZE(rates) * ARRAY_SIZE(lengths); i++) {
		u64 rate = rates[i / ARRAY_SIZE(lengths)];
		u32 len = lengths[i % ARRAY_SIZE(lengths)];
		s64 duration = (s64)div64_u64(1000ULL * len * NSEC_PER_SEC, rate);

		/* An incast into output 0, and an outcast from input 2. */
		rig_reset(r, 3, 3, rate);
		r->refill = true;
		rig_add(r, 0, 0, 8, len);
		rig_add(r, 1, 0, 8, len);
		rig_add(r, 2, 1, 8, len);
		rig_add(r, 2, 2, 8, len);
		/* A megabyte slot of small packets would take too long. */
		if (r->sched->record.quantum > 1000 * len)
			continue;
		duration = max(duration, 10 * r->slot_ns);
		rig_run(r, duration, 0);
		expect_rate_reached(r, LHPF_OUT, 0, duration);
		expect_rate_reached(r, LHPF_IN, 2, duration);
	}
}

static void an_uplink_fills_eight_slower_ports(struct kunit *test)
{
	const s64 duration = 50 * MSEC;
	struct rig *r = rig_new(test);

	for (u32 side = 0; side < LHPF_SIDES; side++) {
		rig_reset(r, 8, 8, 100 * MBIT);
		r->sched->options[side][0].rate = 1000 * MBIT;
		rig_configure(r);
		r->refill = true;
		for (u32 peer = 0; peer < 8; peer++) {
			struct lhpf_pair pair = lhpf_pair_of(side, 0, peer);

			rig_add(r, pair.in, pair.out, 10 + 10 * peer, RIG_MTU);
		}
		rig_run(r, duration, 0);
		for (u32 peer = 0; peer < 8; peer++)
			expect_rate_reached(r, !side, peer, duration);
	}
}

static void a_port_weighs_its_time_to_drain(struct kunit *test)
{
	struct rig *r = rig_new(test);

	for (u32 slow_packets = 1; slow_packets <= 3; slow_packets += 2) {
		rig_reset(r, 2, 1, 100 * MBIT);
		r->sched->options[LHPF_IN][1].rate = 10 * MBIT;
		r->params.share = 0;
		rig_configure(r);
		rig_add(r, 0, 0, 20, RIG_MTU);
		rig_add(r, 1, 0, slow_packets, RIG_MTU);
		KUNIT_ASSERT_TRUE(test, rig_send(r));
		KUNIT_EXPECT_EQ(test, r->sched->choice.pair.in, slow_packets * 10 > 20);
	}
}

static void a_packet_at_idle_ports_leaves_at_once(struct kunit *test)
{
	struct rig *r = rig_new(test);

	rig_reset(r, 2, 2, MBIT);
	rig_add(r, 0, 0, 500, RIG_MTU);
	for (int i = 0; i < 100; i++) {
		rig_run(r, r->slot_ns + random_below(&r->random, 3 * r->slot_ns), 0);
		rig_add(r, 1, 1, 1, RIG_MTU);
		rig_run(r, 0, 0);
		KUNIT_ASSERT_EQ(test, rig_queue(r, 1, 1)->packets, 0);
	}
}

static void late_timers_are_made_up(struct kunit *test)
{
	struct rig *r = rig_new(test);

	for (int textbook = 0; textbook <= 1; textbook++) {
		rig_reset(r, 1, 1, 50 * MBIT);
		if (textbook)
			rig_textbook(r);
		r->refill = true;
		rig_add(r, 0, 0, 20, RIG_MTU);
		rig_run(r, 1000 * r->slot_ns, LHPF_LATE_SLOTS * r->slot_ns);
		expect_rate_reached(r, LHPF_OUT, 0, 1000 * r->slot_ns);
	}
}

static void a_timer_may_be_put_off_unless_both_sides_branch(struct kunit *test)
{
	struct rig *r = rig_new(test);
	const struct lhpf_sched *s;
	s64 wake;

	rig_reset(r, 2, 2, 50 * MBIT);
	s = r->sched;
	rig_add(r, 0, 0, 50, RIG_MTU);
	rig_add(r, 1, 0, 50, RIG_MTU);
	rig_run(r, 0, 0);
	wake = rig_wake_time(r);
	KUNIT_EXPECT_EQ(test, lhpf_sched_wake_time(s, 0), wake);
	KUNIT_EXPECT_EQ(test, lhpf_sched_wake_time(s, wake + 1), wake + 1);
	KUNIT_EXPECT_EQ(test, lhpf_sched_wake_time(s, LHPF_NEVER),
			wake + LHPF_LATE_SLOTS * s->slots.len);

	rig_add(r, 1, 1, 50, RIG_MTU);
	rig_run(r, 0, 0);
	KUNIT_EXPECT_EQ(test, lhpf_sched_wake_time(s, LHPF_NEVER), rig_wake_time(r));
}

static void a_stall_ends_in_a_bounded_burst(struct kunit *test)
{
	struct rig *r = rig_new(test);

	/* It strikes after so many dequeues, in a slot or between two. */
	for (int dequeues = 0; dequeues < 30; dequeues++) {
		u64 burst;

		rig_reset(r, 1, 1, 50 * MBIT);
		rig_add(r, 0, 0, 500, 300);
		for (int i = 0; i < dequeues; i++)
			if (!rig_send(r))
				r->now = rig_wake_time(r);
		burst = r->port[LHPF_OUT][0].sent;
		r->now += 1000 * MSEC;
		rig_run(r, 0, 0);
		burst = r->port[LHPF_OUT][0].sent - burst;
		KUNIT_EXPECT_GE(test, burst, (u64)LHPF_LATE_SLOTS * RIG_MTU);
		KUNIT_EXPECT_LE(test, burst, (u64)BURST_QUANTA * RIG_MTU + BURST_PACKETS * 300);
	}
}

static void an_idle_port_saves_a_few_quanta(struct kunit *test)
{
	struct rig *r = rig_new(test);

	for (int textbook = 0; textbook <= 1; textbook++) {
		rig_reset(r, 1, 1, 50 * MBIT);
		if (textbook)
			rig_textbook(r);
		rig_run(r, 1000 * MSEC, 0);
		rig_add(r, 0, 0, 20, RIG_MTU);
		rig_run(r, 0, 0);
		KUNIT_EXPECT_EQ(test, 20 - r->packets, textbook ? 1 : 1 + LHPF_SAVED_SLOTS);
	}
}

static u64 packets_at_once(struct rig *r)
{
	u64 before = r->port[LHPF_OUT][0].sent;

	rig_add(r, 0, 0, 1000, RIG_MTU);
	rig_run(r, 0, 0);
	while (r->packets)
		rig_drop(r, (struct lhpf_pair){ 0, 0 });
	return div_u64(r->port[LHPF_OUT][0].sent - before, RIG_MTU);
}

/* A packet takes 1 ms. */
static void a_burst_is_earned_by_rest_and_outlasts_changes(struct kunit *test)
{
	struct rig *r = rig_new(test);

	rig_reset(r, 1, 1, TC_LHPF_RATE_UNLIMITED);
	r->params.rate = 12 * MBIT;
	r->params.burst = 100 * RIG_MTU;
	rig_configure(r);
	KUNIT_EXPECT_EQ(test, packets_at_once(r), 101);
	rig_configure(r);
	KUNIT_EXPECT_EQ(test, packets_at_once(r), 0);
	rig_run(r, 50 * MSEC, 0);
	rig_configure(r);
	KUNIT_EXPECT_EQ(test, packets_at_once(r), 50);
	rig_run(r, 1000 * MSEC, 0);
	KUNIT_EXPECT_EQ(test, packets_at_once(r), 101);
}

/* A packet takes 1 ms. */
static void a_burst_covers_long_packets_while_it_lasts(struct kunit *test)
{
	const struct lhpf_pair pair = { 0, 0 };
	struct rig *r = rig_new(test);

	rig_reset(r, 1, 1, TC_LHPF_RATE_UNLIMITED);
	r->sched->options[LHPF_OUT][0].rate = 12 * MBIT;
	r->params.burst = 100 * RIG_MTU;
	r->params.piece = 2000;
	rig_configure(r);
	KUNIT_EXPECT_TRUE(test, lhpf_sched_covers(r->sched, pair, 102 * RIG_MTU, r->now));
	KUNIT_EXPECT_FALSE(test, lhpf_sched_covers(r->sched, pair, 103 * RIG_MTU, r->now));

	/* What waits counts as spent, and so does what has left. */
	rig_add(r, 0, 0, 60, RIG_MTU);
	for (int sent = 0; sent <= 1; sent++) {
		KUNIT_EXPECT_TRUE(test, lhpf_sched_covers(r->sched, pair, 40 * RIG_MTU, r->now));
		KUNIT_EXPECT_FALSE(test, lhpf_sched_covers(r->sched, pair, 43 * RIG_MTU, r->now));
		rig_run(r, 0, 0);
	}

	r->sched->options[LHPF_IN][0] = (struct lhpf_port_options){ 12 * MBIT, 0, 1 };
	rig_configure(r);
	KUNIT_EXPECT_FALSE(test, lhpf_sched_covers(r->sched, pair, 3 * RIG_MTU, r->now));

	r->sched->options[LHPF_IN][0] = LHPF_PORT_DEFAULTS;
	r->params.piece = 0;
	rig_configure(r);
	KUNIT_EXPECT_FALSE(test, lhpf_sched_covers(r->sched, pair, 3 * RIG_MTU, r->now));
}

static void a_port_that_was_kept_waiting_makes_up_more(struct kunit *test)
{
	struct rig *r = rig_new(test);

	rig_reset(r, 2, 2, 50 * MBIT);
	rig_add(r, 0, 0, 20, RIG_MTU);
	rig_add(r, 1, 1, 100, RIG_MTU);
	rig_stop(r, 0, true);
	rig_run(r, 50 * r->slot_ns, 0);
	rig_stop(r, 0, false);
	rig_run(r, 0, 0);
	KUNIT_EXPECT_GE(test, rig_queue(r, 0, 0)->sent, 7ULL * RIG_MTU);
	KUNIT_EXPECT_LE(test, rig_queue(r, 0, 0)->sent, 8ULL * RIG_MTU);
}

/* A packet takes 187 ms here, so forgiving debts would nearly quadruple the rate. */
static void retuning_the_rate_forgives_no_debt(struct kunit *test)
{
	const u64 rate = 8000, seconds = 10;
	struct rig *r = rig_new(test);

	for (u64 step = 0; step <= 1; step++) {
		rig_reset(r, 1, 1, rate);
		r->refill = true;
		rig_add(r, 0, 0, 5, RIG_MTU);
		for (u64 change = 0; change < 20 * seconds; change++) {
			r->params.rate = rate + change % 2 * step;
			rig_configure(r);
			rig_run(r, 50 * MSEC, 0);
		}
		KUNIT_EXPECT_LE(test, r->port[LHPF_OUT][0].sent, rate * seconds + 2ULL * RIG_MTU);
		expect_rate_reached(r, LHPF_OUT, 0, (s64)seconds * NSEC_PER_SEC);
	}
}

/* 65,000 bytes take 520 ms at 1 Mbit/s, and 0.52 ms at 1 Gbit/s. */
static void a_change_of_rate_never_lengthens_a_debt(struct kunit *test)
{
	static const u64 rates[] = { MBIT, 1000 * MBIT };
	struct rig *r = rig_new(test);

	for (int first = 0; first <= 1; first++) {
		rig_reset(r, 1, 1, rates[first]);
		r->params.quantum = RIG_MTU;
		rig_configure(r);
		rig_add(r, 0, 0, 2, 65000);
		rig_run(r, 0, 0);
		KUNIT_EXPECT_EQ(test, r->packets, 1);

		r->params.rate = rates[!first];
		rig_configure(r);
		rig_run(r, MSEC + r->slot_ns, 0);
		KUNIT_EXPECT_EQ(test, r->packets, 0);
	}
}

static void the_automatic_quantum_follows_the_rate(struct kunit *test)
{
	static const u64 cases[][2] = {
		{ TC_LHPF_RATE_UNLIMITED, RIG_MTU },
		{ TC_LHPF_MIN_RATE, RIG_MTU },
		{ 95 * MBIT, RIG_MTU },
		{ 96 * MBIT, 3000 },
		{ 1000 * MBIT, 30000 },
		{ TC_LHPF_MAX_RATE, TC_LHPF_MAX_QUANTUM - TC_LHPF_MAX_QUANTUM % RIG_MTU },
	};
	struct rig *r = rig_new(test);

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		rig_reset(r, 1, 1, cases[i][0]);
		KUNIT_EXPECT_EQ(test, r->sched->record.quantum, cases[i][1]);
	}
}

static struct kunit_case rate_cases[] = {
	KUNIT_CASE_SLOW(a_saturated_port_reaches_its_rate),
	KUNIT_CASE(an_uplink_fills_eight_slower_ports),
	KUNIT_CASE(a_port_weighs_its_time_to_drain),
	KUNIT_CASE(a_packet_at_idle_ports_leaves_at_once),
	KUNIT_CASE(late_timers_are_made_up),
	KUNIT_CASE(a_timer_may_be_put_off_unless_both_sides_branch),
	KUNIT_CASE(a_stall_ends_in_a_bounded_burst),
	KUNIT_CASE(an_idle_port_saves_a_few_quanta),
	KUNIT_CASE(a_burst_is_earned_by_rest_and_outlasts_changes),
	KUNIT_CASE(a_burst_covers_long_packets_while_it_lasts),
	KUNIT_CASE(a_port_that_was_kept_waiting_makes_up_more),
	KUNIT_CASE(retuning_the_rate_forgives_no_debt),
	KUNIT_CASE(a_change_of_rate_never_lengthens_a_debt),
	KUNIT_CASE(the_automatic_quantum_follows_the_rate),
	{}
};

static struct kunit_suite rate_suite = {
	.name = "lhpf-rate",
	.test_cases = rate_cases,
};

kunit_test_suite(rate_suite);
