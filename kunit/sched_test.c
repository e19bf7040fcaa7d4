// SPDX-License-Identifier: GPL-2.0
/* Who sends: clearance, fair queueing, sparse flows and stopped outputs. */
#include "board.h"
#include "rig.h"

#define PORT_RATE	(50 * MBIT)
#define PING		100

static u64 clear_the_papers_example(struct rig *r, u32 n, unsigned int variant)
{
	rig_reset(r, n, n, TC_LHPF_RATE_UNLIMITED);
	r->params.policy = policy_variant(variant);
	rig_textbook(r);
	for (u32 out = 0; out < n - 1; out++) {
		rig_add(r, 0, out, 1, RIG_MTU);
		rig_add(r, out + 1, out, n - 1, RIG_MTU);
	}
	rig_drain(r);
	return r->sched->record.counters.slots;
}

static void the_papers_example(struct kunit *test)
{
	struct rig *r = rig_new(test);

	for (unsigned int i = 0; i < POLICY_VARIANTS; i++) {
		struct lhpf_policy policy = policy_variant(i);
		u64 slots = clear_the_papers_example(r, 8, i);

		if (policy_covers_critical(&policy))
			KUNIT_EXPECT_EQ_MSG(test, slots, 8, "variant %u", i);
		else if (policy.kind == TC_LHPF_POLICY_GMM || policy.kind == TC_LHPF_POLICY_MWM)
			KUNIT_EXPECT_GE_MSG(test, slots, 13, "variant %u", i);
	}
}

/* Returns the heaviest port's packets. */
static u64 preload(struct rig *r, u32 voqs)
{
	u64 heaviest = 0;

	while (voqs--) {
		u32 in = random_below(&r->random, r->ports[LHPF_IN]);
		u32 out = random_below(&r->random, r->ports[LHPF_OUT]);

		rig_add(r, in, out, 1 + random_below(&r->random, 3), RIG_MTU);
		heaviest = max(heaviest, r->port[LHPF_IN][in].queued);
		heaviest = max(heaviest, r->port[LHPF_OUT][out].queued);
	}
	return div64_u64(heaviest, RIG_MTU);
}

static void clearance_is_optimal_with_and_without_the_guard(struct kunit *test)
{
	static const u32 sides[] = { 1, 2, 3, 5, 8, 8, 20, 70 };
	struct rig *r = rig_new(test);
	u64 pins = 0;

	for (u32 trial = 0; trial < 100 * test_effort; trial++) {
		struct lhpf_policy policy =
			policy_variant(random_below(&r->random, POLICY_VARIANTS));
		u32 inputs = random_of(&r->random, sides), outputs = random_of(&r->random, sides);
		u64 bound;

		if (!policy_covers_critical(&policy))
			continue;
		rig_reset(r, inputs, outputs, trial % 2 ? PORT_RATE : TC_LHPF_RATE_UNLIMITED);
		r->params.policy = policy;
		rig_textbook(r);
		r->params.guard = trial % 4 < 2 ? 0 : LHPF_GUARD_OFF;
		rig_configure(r);
		bound = preload(r, 2 * (inputs + outputs));
		r->now++;
		rig_drain(r);
		KUNIT_ASSERT_EQ_MSG(test, r->sched->record.counters.slots, bound,
				    "trial %u", trial);
		pins += r->sched->record.counters.guard_pins;
	}
	KUNIT_EXPECT_GT(test, pins, 0);
}

static void expect_share(struct rig *r, u32 in, u32 out, u32 least_percent)
{
	u64 total = max(r->port[LHPF_IN][in].sent, r->port[LHPF_OUT][out].sent);

	KUNIT_EXPECT_GT(r->test, total, 0);
	KUNIT_EXPECT_GE_MSG(r->test, rig_queue(r, in, out)->sent * 100, total * least_percent,
			    "VOQ %u -> %u", in, out);
}

/* A heavy and a light VOQ into output 0, and the same out of input 2. */
static void run_rivals(struct rig *r, s64 guard, u32 light_packets, u32 light_len)
{
	rig_reset(r, 3, 3, PORT_RATE);
	r->params.guard = guard;
	rig_configure(r);
	r->refill = true;
	rig_add(r, 0, 0, 200, RIG_MTU);
	rig_add(r, 1, 0, light_packets, light_len);
	rig_add(r, 2, 1, 200, RIG_MTU);
	rig_add(r, 2, 2, light_packets, light_len);
	rig_run(r, 2000 * MSEC, 0);
}

static void without_the_guard_a_light_voq_starves(struct kunit *test)
{
	struct rig *r = rig_new(test);

	run_rivals(r, LHPF_GUARD_OFF, 10, RIG_MTU);
	expect_share(r, 0, 0, 100);
	expect_share(r, 2, 1, 100);
}

static void fair_queueing_shares_a_port_equally_in_bytes(struct kunit *test)
{
	static const u32 lengths[] = { RIG_MTU, 1000, 300, 4000, 65000 };
	struct rig *r = rig_new(test);

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		run_rivals(r, MSEC, 2 + 20 * RIG_MTU / lengths[i], lengths[i]);
		expect_share(r, 0, 0, 49);
		expect_share(r, 1, 0, 49);
		expect_share(r, 2, 1, 49);
		expect_share(r, 2, 2, 49);
	}
}

/* Without a quantum, the first of them would keep the port until its burst was gone. */
static void a_burst_is_spent_a_quantum_at_a_time(struct kunit *test)
{
	struct rig *r = rig_new(test);

	rig_reset(r, 2, 1, TC_LHPF_RATE_UNLIMITED);
	r->params.rate = PORT_RATE;
	r->params.burst = 100 * RIG_MTU;
	rig_configure(r);
	rig_add(r, 0, 0, 200, RIG_MTU);
	rig_add(r, 1, 0, 200, RIG_MTU);
	rig_run(r, 0, 0);
	expect_share(r, 0, 0, 49);
	expect_share(r, 1, 0, 49);
}

static void rest_earns_a_few_quanta_at_most(struct kunit *test)
{
	struct rig *r = rig_new(test);

	rig_reset(r, 3, 1, PORT_RATE);
	r->refill = true;
	rig_add(r, 0, 0, 2, RIG_MTU);
	rig_add(r, 1, 0, 2, RIG_MTU);
	rig_run(r, 2000 * r->slot_ns, 0);
	rig_add(r, 2, 0, 2, RIG_MTU);
	rig_run(r, 300 * r->slot_ns, 0);
	KUNIT_EXPECT_GE(test, rig_queue(r, 2, 0)->sent, 100ULL * RIG_MTU);
	KUNIT_EXPECT_LE(test, rig_queue(r, 2, 0)->sent, (100ULL + LHPF_FQ_LAG) * RIG_MTU);
}

static void fair_queueing_reaches_every_sender_of_a_wide_incast(struct kunit *test)
{
	const u32 senders = 70, rounds = 10;
	struct rig *r = rig_new(test);

	rig_reset(r, senders, 1, PORT_RATE);
	r->refill = true;
	for (u32 in = 0; in < senders; in++)
		rig_add(r, in, 0, 1 + in % 7 * 10, RIG_MTU);
	rig_run(r, r->slot_ns * senders * rounds, 0);
	for (u32 in = 0; in < senders; in++)
		KUNIT_EXPECT_GE_MSG(test, rig_queue(r, in, 0)->sent, (rounds - 1ULL) * RIG_MTU,
				    "input %u", in);
}

/*
 * VOQ 0 -> 0 shares its input with 0 -> 1 and its output with 1 -> 0. Those
 * start @lag % of a packet apart, and send packets that outlast a slot, so the
 * two ports are never ready together of their own accord.
 */
static void run_out_of_step(struct rig *r, u64 idle_port_rate, u32 len, s64 lag)
{
	const s64 packet_ns = len * 800LL;

	rig_reset(r, 3, 2, 10 * MBIT);
	r->sched->options[LHPF_IN][2].rate = idle_port_rate;
	rig_configure(r);
	r->refill = true;
	rig_add(r, 0, 1, 20, len);
	rig_run(r, packet_ns * lag / 100, 0);
	rig_add(r, 1, 0, 20, len);
	rig_run(r, 10 * packet_ns, 0);
	rig_add(r, 0, 0, 20, len);
	rig_run(r, 400 * packet_ns, 0);
}

static void a_voq_between_ports_out_of_step_overdraws(struct kunit *test)
{
	struct rig *r = rig_new(test);

	for (s64 lag_percent = 10; lag_percent < 100; lag_percent += 20) {
		/* A fast port shortens the slots. */
		run_out_of_step(r, 1000 * MBIT, RIG_MTU, lag_percent);
		expect_share(r, 0, 0, 23);
		expect_share(r, 0, 1, 30);
		expect_share(r, 1, 0, 30);
		run_out_of_step(r, TC_LHPF_RATE_DEFAULT, 65000, lag_percent);
		expect_share(r, 0, 0, 23);
		KUNIT_EXPECT_GT(test, r->sched->record.counters.guard_loans, 0);
	}
}

/* Both floods offer twice the rate, and a largest matching never holds the VOQ. */
static void a_voq_between_two_floods_gets_its_guaranteed_rate(struct kunit *test)
{
	static const struct lhpf_pair floods[] = { { 0, 1 }, { 1, 0 } };
	const u32 flood_limit = 1000, window = 10;
	struct rig *r = rig_new(test);

	rig_reset(r, 2, 2, PORT_RATE);
	for (u32 slot = 0; slot < 4 * flood_limit; slot++) {
		for (size_t i = 0; i < ARRAY_SIZE(floods); i++) {
			rig_add(r, floods[i].in, floods[i].out, 2, RIG_MTU);
			while (rig_queue(r, floods[i].in, floods[i].out)->packets > flood_limit)
				rig_drop(r, floods[i]);
		}
		if (slot >= flood_limit)
			rig_add(r, 0, 0, window - rig_queue(r, 0, 0)->packets, RIG_MTU);
		rig_run(r, r->slot_ns, 0);
	}
	/* A quarter of the port, for the last three quarters of the time. */
	expect_share(r, 0, 0, 18);
}

/* Input 0 saturates output 0, and has just spent the slot's tokens. */
static void saturate_output(struct rig *r, bool express)
{
	rig_reset(r, 2, 1, PORT_RATE);
	r->params.express = express;
	rig_configure(r);
	rig_add(r, 0, 0, 1000, RIG_MTU);
	rig_run(r, 10 * r->slot_ns + 1, 0);
}

static bool leaves_at_once(struct rig *r, u32 in, u32 out, u32 len)
{
	rig_add(r, in, out, 1, len);
	rig_run(r, 0, 0);
	return !rig_queue(r, in, out)->packets;
}

static void priority_is_only_for_small_packets_at_idle_voqs(struct kunit *test)
{
	struct rig *r = rig_new(test);

	saturate_output(r, true);
	KUNIT_EXPECT_TRUE(test, leaves_at_once(r, 1, 0, LHPF_SPARSE_BYTES));
	KUNIT_EXPECT_EQ(test, r->sched->record.counters.express, 1);
	KUNIT_EXPECT_FALSE(test, leaves_at_once(r, 1, 0, LHPF_SPARSE_BYTES + 1));
	KUNIT_EXPECT_FALSE(test, leaves_at_once(r, 1, 0, PING));
	KUNIT_EXPECT_EQ(test, r->sched->record.counters.express, 1);

	saturate_output(r, false);
	KUNIT_EXPECT_FALSE(test, leaves_at_once(r, 1, 0, PING));
}

/* The flood gives up each packet that gets no priority, so its VOQ stays idle. */
static void priority_is_capped_and_charged(struct kunit *test)
{
	const u64 capacity = PORT_RATE / 10, share = capacity / LHPF_SPARSE_SHARE;
	struct rig *r = rig_new(test);
	u64 before;

	saturate_output(r, true);
	before = r->port[LHPF_OUT][0].sent;
	for (int i = 0; i < 5000; i++) {
		rig_run(r, MSEC / 50, 0);
		if (!leaves_at_once(r, 1, 0, PING))
			rig_drop(r, (struct lhpf_pair){ 1, 0 });
	}
	KUNIT_EXPECT_GE(test, rig_queue(r, 1, 0)->sent, share * 95 / 100);
	KUNIT_EXPECT_LE(test, rig_queue(r, 1, 0)->sent, share + RIG_MTU + PING);
	KUNIT_EXPECT_LE(test, r->port[LHPF_OUT][0].sent - before, capacity + 2ULL * RIG_MTU);
}

static void passing_gains_no_more_than_the_cap(struct kunit *test)
{
	const u64 capacity = PORT_RATE / 10, share = capacity / LHPF_SPARSE_SHARE;
	struct rig *r = rig_new(test);

	rig_reset(r, 3, 1, PORT_RATE);
	rig_add(r, 0, 0, 100, RIG_MTU);
	rig_add(r, 1, 0, 1500, PING);
	r->refill = true;
	for (int i = 0; i < 5000; i++) {
		rig_run(r, MSEC / 50, 0);
		rig_offer(r, (struct lhpf_pair){ 1, 0 });
		rig_run(r, 0, 0);
	}
	KUNIT_EXPECT_GE(test, r->sched->record.counters.express * PING, share * 95 / 100);
	KUNIT_EXPECT_LE(test, r->sched->record.counters.express * PING, share + RIG_MTU + PING);
	KUNIT_EXPECT_LE(test, rig_queue(r, 1, 0)->sent, (capacity + share) * 51 / 100);
}

static void a_stopped_output_holds_up_no_other(struct kunit *test)
{
	struct rig *r = rig_new(test);

	for (int mode = 0; mode < 4; mode++) {
		rig_reset(r, 2, 2, mode % 2 ? PORT_RATE : TC_LHPF_RATE_UNLIMITED);
		if (mode / 2)
			rig_textbook(r);
		rig_stop(r, 0, true);
		rig_add(r, 0, 0, 50, RIG_MTU);
		rig_add(r, 1, 0, 1, PING);
		rig_add(r, 0, 1, 5, RIG_MTU);
		rig_run(r, 6 * r->slot_ns, 0);
		KUNIT_EXPECT_EQ(test, r->packets, 51);
		KUNIT_EXPECT_GT(test, r->sched->record.counters.txq_stopped, 0);

		/* The restart itself runs the qdisc, so there is no polling. */
		rig_run(r, 10 * MSEC, 0);
		KUNIT_EXPECT_EQ(test, rig_wake_time(r), LHPF_NEVER);
		rig_stop(r, 0, false);
		KUNIT_EXPECT_TRUE(test, rig_send(r));
		rig_drain(r);
	}
}

static void an_output_may_stop_after_it_is_matched(struct kunit *test)
{
	struct rig *r = rig_new(test);

	rig_reset(r, 3, 3, TC_LHPF_RATE_UNLIMITED);
	for (u32 port = 0; port < 3; port++)
		rig_add(r, port, port, 2, RIG_MTU);
	KUNIT_ASSERT_TRUE(test, rig_send(r));
	rig_stop(r, (r->sched->choice.pair.out + 1) % 3, true);
	rig_run(r, 0, 0);
	KUNIT_EXPECT_EQ(test, r->packets, 2);
}

/* Two VOQs share input 0, and one loses a packet with each that it sends. */
static void wasted_bytes_come_out_of_their_voqs_share(struct kunit *test)
{
	const struct lhpf_choice *choice;
	struct rig *r = rig_new(test);
	u32 sent[2] = {};
	s64 end;

	rig_reset(r, 1, 2, PORT_RATE);
	for (u32 out = 0; out < 2; out++)
		lhpf_sched_add(r->sched, (struct lhpf_pair){ 0, out }, 999, 999 * RIG_MTU, r->now);
	for (end = r->now + 400 * r->slot_ns; r->now < end; r->now = rig_wake_time(r)) {
		while ((choice = lhpf_sched_next(r->sched, r->now))) {
			lhpf_sched_remove(r->sched, choice->pair, RIG_MTU);
			if (choice->pair.out)
				lhpf_sched_wasted(r->sched, RIG_MTU);
			lhpf_sched_sent(r->sched, RIG_MTU);
			sent[choice->pair.out]++;
		}
	}
	KUNIT_EXPECT_GE(test, sent[0], 195);
	KUNIT_EXPECT_GE(test, sent[1], 95);
	KUNIT_EXPECT_LE(test, sent[0] + 2 * sent[1], 400 + BURST_QUANTA);
}

static void a_lone_voq_counts_as_a_matching(struct kunit *test)
{
	struct lhpf_sched_stats stats;
	struct rig *r = rig_new(test);

	rig_reset(r, 4, 4, TC_LHPF_RATE_UNLIMITED);
	for (u32 pairs = 1; pairs <= 2; pairs++) {
		for (u32 port = pairs; port < 2 * pairs; port++)
			rig_add(r, port, port, 1, RIG_MTU);
		rig_drain(r);
		lhpf_sched_stats(r->sched, &stats);
		KUNIT_EXPECT_EQ(test, stats.counters.matchings, pairs);
		KUNIT_EXPECT_EQ(test, stats.counters.max_matching, pairs);
		KUNIT_EXPECT_EQ(test, stats.threshold, 1);
	}
	KUNIT_EXPECT_EQ(test, stats.counters.matched_pairs, 3);
	KUNIT_EXPECT_EQ(test, stats.counters.augmenting, 3);
}

static struct kunit_case sched_cases[] = {
	KUNIT_CASE(the_papers_example),
	KUNIT_CASE(clearance_is_optimal_with_and_without_the_guard),
	KUNIT_CASE(without_the_guard_a_light_voq_starves),
	KUNIT_CASE(fair_queueing_shares_a_port_equally_in_bytes),
	KUNIT_CASE(a_burst_is_spent_a_quantum_at_a_time),
	KUNIT_CASE(rest_earns_a_few_quanta_at_most),
	KUNIT_CASE(fair_queueing_reaches_every_sender_of_a_wide_incast),
	KUNIT_CASE(a_voq_between_ports_out_of_step_overdraws),
	KUNIT_CASE(a_voq_between_two_floods_gets_its_guaranteed_rate),
	KUNIT_CASE(priority_is_only_for_small_packets_at_idle_voqs),
	KUNIT_CASE(priority_is_capped_and_charged),
	KUNIT_CASE(passing_gains_no_more_than_the_cap),
	KUNIT_CASE(a_stopped_output_holds_up_no_other),
	KUNIT_CASE(an_output_may_stop_after_it_is_matched),
	KUNIT_CASE(wasted_bytes_come_out_of_their_voqs_share),
	KUNIT_CASE(a_lone_voq_counts_as_a_matching),
	{}
};

static struct kunit_suite sched_suite = {
	.name = "lhpf-sched",
	.test_cases = sched_cases,
};

kunit_test_suite(sched_suite);
