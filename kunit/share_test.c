// SPDX-License-Identifier: GPL-2.0
/* Shares: guaranteed rates on random topologies, a lone contended port, and max-min. */
#include "board.h"
#include "rig.h"

#define MOST_VOQS	96
#define RUN_PACKETS	12000

/* A VOQ that stays busy, and what its ports would give it, in bytes/s. */
struct claim {
	struct lhpf_pair pair;
	u32 len;
	u64 fair;
};

struct trial {
	struct rig *rig;
	u32 number;
	u32 count;
	u32 longest;
	bool weighted;
	u32 crowd[LHPF_SIDES][TC_LHPF_MAX_PORTS];
	struct claim claim[MOST_VOQS];
};

static struct trial *trial_new(struct kunit *test)
{
	struct trial *t = test_alloc(test, sizeof(*t));

	t->rig = rig_new(test);
	return t;
}

static void trial_reset(struct trial *t, u32 inputs, u32 outputs, u64 rate, u32 share)
{
	rig_reset(t->rig, inputs, outputs, rate);
	t->rig->params.share = share;
	t->rig->refill = true;
	t->number++;
	t->count = 0;
	t->longest = RIG_MTU;
	memset(t->crowd, 0, sizeof(t->crowd));
}

static u32 parts_of(const struct trial *t, u32 side, struct lhpf_pair pair)
{
	return t->rig->sched->options[side][lhpf_pair_port(pair, side)].parts;
}

/* A VOQ's weight in max-min fairness. At either port, that port's own parts cancel. */
static u64 weight_of(const struct trial *t, struct lhpf_pair pair)
{
	return (u64)parts_of(t, LHPF_IN, pair) * parts_of(t, LHPF_OUT, pair);
}

/* Backlogs differ widely, so that the policy has its favourites. */
static void add_claim(struct trial *t, u32 in, u32 out, u32 len)
{
	static const u32 packets[] = { 2, 2, 3, 10, 80 };
	struct rig *r = t->rig;

	if (rig_queue(r, in, out)->packets || t->count == MOST_VOQS)
		return;
	rig_add(r, in, out, random_of(&r->random, packets), len);
	t->claim[t->count++] = (struct claim){ .pair = { in, out }, .len = len };
	t->crowd[LHPF_IN][in] += r->sched->options[LHPF_OUT][out].parts;
	t->crowd[LHPF_OUT][out] += r->sched->options[LHPF_IN][in].parts;
	t->longest = max(t->longest, len);
}

/* Each joins at a moment of its own, which puts slow ports out of step. */
static void add_random_claims(struct trial *t, const u32 *lengths, u32 choices)
{
	struct rig *r = t->rig;
	u32 inputs = r->ports[LHPF_IN], outputs = r->ports[LHPF_OUT];
	u32 count = 3 + random_below(&r->random, min(inputs + outputs, 24U));

	while (count--) {
		/* A wide switch uses a few of its ports, far apart. */
		u32 in = random_below(&r->random, min(inputs, 12U)) * max(inputs / 12, 1U);
		u32 out = random_below(&r->random, min(outputs, 12U)) * max(outputs / 12, 1U);

		add_claim(t, in, out, lengths[random_below(&r->random, choices)]);
		if (r->slot_ns)
			rig_run(r, random_below(&r->random, 5 * r->slot_ns), 0);
	}
}

static void forget_what_was_sent(struct trial *t)
{
	struct rig *r = t->rig;

	for (u32 i = 0; i < t->count; i++) {
		struct lhpf_pair pair = t->claim[i].pair;

		rig_queue(r, pair.in, pair.out)->sent = 0;
		r->port[LHPF_IN][pair.in].sent = 0;
		r->port[LHPF_OUT][pair.out].sent = 0;
	}
}

/* Sends so many packets, and returns the us that they took. */
static u64 run_packets(struct trial *t, u32 packets, void (*meddle)(struct trial *t))
{
	struct rig *r = t->rig;
	s64 start = r->now;

	forget_what_was_sent(t);
	while (packets) {
		if (rig_send(r)) {
			packets--;
			continue;
		}
		if (rig_wake_time(r) == LHPF_NEVER)
			break;
		r->now = rig_wake_time(r);
		if (meddle)
			meddle(t);
	}
	cond_resched();
	return div_u64(r->now - start, 1000);
}

static u64 bytes_in(u64 rate, u64 us)
{
	return div_u64(rate * us, 1000000);
}

/* Without rates, a port can carry what the busiest of them did. */
static u64 capacity(const struct trial *t, u32 side, u32 port, u64 us)
{
	const struct rig *r = t->rig;
	u64 most = 0;

	if (r->slot_ns)
		return bytes_in(r->port[side][port].rate, us) ?: U32_MAX;
	for (u32 i = 0; i < t->count; i++) {
		most = max(most, r->port[LHPF_IN][t->claim[i].pair.in].sent);
		most = max(most, r->port[LHPF_OUT][t->claim[i].pair.out].sent);
	}
	return most;
}

static void expect_bytes(struct trial *t, const struct claim *c, u64 bytes)
{
	struct rig *r = t->rig;

	KUNIT_EXPECT_GE_MSG(r->test, rig_queue(r, c->pair.in, c->pair.out)->sent, bytes,
			    "seed %u, trial %u, share %u, VOQ %u -> %u of %u-byte packets",
			    test_seed, t->number, r->params.share, c->pair.in, c->pair.out,
			    c->len);
}

/*
 * A VOQ may begin the run with all its lead, and end it a few of the longest
 * packets behind. Returns how many guarantees are far greater than that slack.
 */
static u32 expect_guarantees(struct trial *t, u64 us, u32 percent)
{
	struct rig *r = t->rig;
	u32 tested = 0;

	for (u32 i = 0; i < t->count; i++) {
		struct lhpf_pair pair = t->claim[i].pair;
		u64 slack = (LHPF_GUARANTEE_LAG + 1ULL) * t->claim[i].len + 4ULL * t->longest;
		u64 least = min(div_u64(capacity(t, LHPF_IN, pair.in, us) *
					parts_of(t, LHPF_OUT, pair), t->crowd[LHPF_IN][pair.in]),
				div_u64(capacity(t, LHPF_OUT, pair.out, us) *
					parts_of(t, LHPF_IN, pair), t->crowd[LHPF_OUT][pair.out]));

		least = div_u64(least * r->params.share * percent, 100 * 100);
		if (lhpf_set_has(&r->stopped, pair.out) || least <= slack)
			continue;
		expect_bytes(t, &t->claim[i], least - slack);
		tested += least > 10 * slack;
	}
	return tested;
}

static const u32 shares[] = { 10, 30, 50, 50, 75, 90, 100, 100 };
static const u32 sides[] = { 2, 3, 4, 6, 8, 12, 70, 255 };
static const u32 any_lengths[] = { RIG_MTU, RIG_MTU, 300, 577, 1000, 4000, 9000 };

static void random_topology(struct trial *t, u64 rate, bool mixed)
{
	static const u64 rates[] = { 5 * MBIT, 10 * MBIT, 23 * MBIT, 50 * MBIT, 200 * MBIT };
	struct rig *r = t->rig;
	u32 inputs = random_of(&r->random, sides), outputs = random_of(&r->random, sides);

	trial_reset(t, inputs, outputs, rate, random_of(&r->random, shares));
	r->params.policy = policy_variant(random_below(&r->random, POLICY_VARIANTS));
	for (u32 side = 0; side < LHPF_SIDES && mixed; side++)
		for (u32 port = 0; port < r->ports[side]; port++)
			r->sched->options[side][port].rate = random_of(&r->random, rates);
	for (u32 side = 0; side < LHPF_SIDES && t->weighted; side++)
		for (u32 port = 0; port < r->ports[side]; port++)
			r->sched->options[side][port].parts = 1 + random_below(&r->random, 8);
	if (mixed && !random_below(&r->random, 3))
		r->sched->options[random_below(&r->random, 2)][0].rate = TC_LHPF_RATE_UNLIMITED;
	rig_configure(r);
}

/* Every other topology has parts from 1 to 8. */
static void hold_guarantees(struct kunit *test, u64 rate, bool mixed, u32 lengths, bool stop)
{
	u32 trials = 20 * test_effort, tested = 0;
	struct trial *t = trial_new(test);
	struct rig *r = t->rig;

	while (t->number < trials) {
		t->weighted = t->number % 2;
		random_topology(t, rate, mixed);
		add_random_claims(t, any_lengths, lengths);
		for (u32 out = 0; out < r->ports[LHPF_OUT] && stop; out++)
			rig_stop(r, out, !random_below(&r->random, 4));
		tested += expect_guarantees(t, run_packets(t, RUN_PACKETS, NULL), 100);
	}
	KUNIT_EXPECT_GT(test, tested, trials);
}

static void guarantees_hold_at_one_rate(struct kunit *test)
{
	hold_guarantees(test, 50 * MBIT, false, 1, false);
}

static void guarantees_hold_with_mixed_rates_and_sizes(struct kunit *test)
{
	hold_guarantees(test, 50 * MBIT, true, ARRAY_SIZE(any_lengths), false);
}

static void guarantees_hold_beside_stopped_outputs(struct kunit *test)
{
	hold_guarantees(test, 50 * MBIT, true, ARRAY_SIZE(any_lengths), true);
}

static void guarantees_hold_with_no_rate(struct kunit *test)
{
	hold_guarantees(test, TC_LHPF_RATE_UNLIMITED, false, ARRAY_SIZE(any_lengths), false);
	hold_guarantees(test, TC_LHPF_RATE_UNLIMITED, false, ARRAY_SIZE(any_lengths), true);
}

/* The last input sends output 0 all the sparse packets that may have priority. */
static void send_sparse(struct trial *t)
{
	struct rig *r = t->rig;
	struct lhpf_pair pair = { r->ports[LHPF_IN] - 1, 0 };

	rig_try_sparse(r, pair, LHPF_SPARSE_BYTES);
}

static void guarantees_divide_what_sparse_flows_leave(struct kunit *test)
{
	struct trial *t = trial_new(test);
	struct rig *r = t->rig;

	while (t->number < 10 * test_effort) {
		trial_reset(t, 7, 6, 50 * MBIT, 100);
		rig_configure(r);
		for (u32 i = 0; i < 14; i++)
			add_claim(t, random_below(&r->random, 6),
				  i < 4 ? 0 : random_below(&r->random, 6),
				  any_lengths[random_below(&r->random, 5)]);
		KUNIT_EXPECT_GT(test, expect_guarantees(t, run_packets(t, RUN_PACKETS, send_sparse),
							100 - 100 / LHPF_SPARSE_SHARE - 1), 0);
		KUNIT_EXPECT_GT(test, r->sched->record.counters.express, 100);
	}
}

/* A queue that was stopped for a second does not then shut the others out. */
static void arrears_lapse(struct kunit *test)
{
	struct trial *t = trial_new(test);
	struct rig *r = t->rig;

	trial_reset(t, 2, 2, 50 * MBIT, 50);
	rig_configure(r);
	rig_add(r, 0, 0, 2, RIG_MTU);
	rig_add(r, 0, 1, 100, RIG_MTU);
	rig_add(r, 1, 0, 100, RIG_MTU);
	rig_stop(r, 0, true);
	rig_run(r, 1000 * MSEC, 0);
	rig_stop(r, 0, false);
	rig_run(r, 400 * r->slot_ns, 0);
	KUNIT_EXPECT_GE(test, rig_queue(r, 0, 0)->sent, 100ULL * RIG_MTU);
	KUNIT_EXPECT_LE(test, rig_queue(r, 0, 0)->sent, (102ULL + LHPF_GUARANTEE_LAG) * RIG_MTU);
}

/* A VOQ between two floods, whose sender waits for each packet to leave. */
static void a_guarantee_outlasts_idle_spells(struct kunit *test)
{
	struct rig *r = rig_new(test);

	rig_reset(r, 2, 2, 50 * MBIT);
	r->refill = true;
	rig_add(r, 0, 0, 1, RIG_MTU);
	rig_add(r, 0, 1, 100, RIG_MTU);
	rig_add(r, 1, 0, 100, RIG_MTU);
	rig_run(r, 2000 * r->slot_ns, 0);
	KUNIT_EXPECT_GE(test, rig_queue(r, 0, 0)->sent, 495ULL * RIG_MTU);
	KUNIT_EXPECT_LE(test, rig_queue(r, 0, 0)->sent, 505ULL * RIG_MTU);
}

/* A VOQ has had its ports to itself, and then a flood comes to each. */
static void past_service_counts_for_no_more_than_the_lead(struct kunit *test)
{
	struct rig *r = rig_new(test);
	u64 *sent;

	rig_reset(r, 2, 2, 50 * MBIT);
	sent = &rig_queue(r, 0, 0)->sent;
	r->refill = true;
	rig_add(r, 0, 0, 2, RIG_MTU);
	rig_run(r, 2000 * r->slot_ns, 0);
	rig_add(r, 0, 1, 100, RIG_MTU);
	rig_add(r, 1, 0, 100, RIG_MTU);
	rig_run(r, 4 * (LHPF_GUARANTEE_LAG + 1) * r->slot_ns, 0);

	/* Its guaranteed rate is a packet in four slots. */
	*sent = 0;
	rig_run(r, 400 * r->slot_ns, 0);
	KUNIT_EXPECT_GE(test, *sent, 98ULL * RIG_MTU);
}

/* A VOQ's split of what its port on @side has left for those that have no share yet. */
static u64 split_at(const struct trial *t, u32 side, struct lhpf_pair pair)
{
	u32 port = lhpf_pair_port(pair, side);
	u64 left = t->rig->port[side][port].rate, open = 0;

	for (const struct claim *c = t->claim; c < t->claim + t->count; c++) {
		if (lhpf_pair_port(c->pair, side) != port)
			continue;
		left -= min(left, c->fair);
		open += c->fair ? 0 : weight_of(t, c->pair);
	}
	return div64_u64(left * weight_of(t, pair), open ?: 1);
}

/* Water filling: the VOQ with the lowest split for its weight is bound to it. */
static void find_max_min(struct trial *t)
{
	for (u32 round = 0; round < t->count; round++) {
		struct claim *lowest = NULL;
		u64 least = 0;

		for (struct claim *c = t->claim; c < t->claim + t->count; c++) {
			u64 level;

			if (c->fair)
				continue;
			level = min(split_at(t, LHPF_IN, c->pair), split_at(t, LHPF_OUT, c->pair));
			if (!lowest || level * weight_of(t, lowest->pair) <
				       least * weight_of(t, c->pair)) {
				lowest = c;
				least = level;
			}
		}
		if (lowest)
			lowest->fair = least;
	}
}

/* Returns the least per cent of its max-min share that a VOQ gets. */
static u64 worst_of_max_min(struct trial *t, u32 packets)
{
	u64 us, sent, worst = 100;

	run_packets(t, packets / 4, NULL);
	us = run_packets(t, packets, NULL);
	find_max_min(t);
	for (struct claim *c = t->claim; c < t->claim + t->count; c++) {
		sent = rig_queue(t->rig, c->pair.in, c->pair.out)->sent;
		worst = min(worst, div64_u64(sent * 100, bytes_in(c->fair, us)));
	}
	return worst;
}

static void expect_max_min(struct trial *t, u32 packets, u32 percent)
{
	KUNIT_EXPECT_GE_MSG(t->rig->test, worst_of_max_min(t, packets), percent,
			    "seed %u, trial %u, share %u", test_seed, t->number,
			    t->rig->params.share);
}

/* About one topology in 100 falls short, since two ports' overdrafts can stay out of step too. */
static void hold_max_min(struct kunit *test, bool mixed, u32 len)
{
	u32 trials = 20 * test_effort, short_of_it = 0;
	struct trial *t = trial_new(test);
	struct rig *r = t->rig;

	while (t->number < trials) {
		t->weighted = t->number % 2;
		random_topology(t, 50 * MBIT, mixed);
		for (u32 side = 0; side < LHPF_SIDES; side++)
			r->sched->options[side][0].rate = TC_LHPF_RATE_DEFAULT;
		r->params.share = 100;
		rig_configure(r);
		add_random_claims(t, &len, 1);
		short_of_it += worst_of_max_min(t, RUN_PACKETS << t->weighted) <
			       (t->weighted ? 95 : 97);
	}
	KUNIT_EXPECT_GE_MSG(test, trials / 20, short_of_it, "seed %u", test_seed);
}

static void a_share_of_100_is_max_min_fair(struct kunit *test)
{
	hold_max_min(test, false, RIG_MTU);
}

/* Each keeps its buckets empty for several slots, so they are seldom ready together. */
static void max_min_holds_with_mixed_rates_and_long_packets(struct kunit *test)
{
	hold_max_min(test, true, 2 * RIG_MTU);
}

/* A third of the leaves are capped, some below an equal split and some above. */
static void a_lone_contended_port_is_shared_equally(struct kunit *test)
{
	static const u32 crowds[] = { 2, 4, 9, 20, 70 };
	static const u32 lengths[] = { RIG_MTU, RIG_MTU, 1000, 300 };
	static const u64 rates[] = { 30 * MBIT, 30 * MBIT, 300 * MBIT };
	static const u32 any_share[] = { 1, 10, 50, 100 };
	struct trial *t = trial_new(test);
	struct rig *r = t->rig;

	while (t->number < 20 * test_effort) {
		u32 side = t->number % 2, crowd = random_of(&r->random, crowds);
		u64 rate = random_of(&r->random, rates);

		trial_reset(t, side == LHPF_IN ? 1 : crowd, side == LHPF_IN ? crowd : 1, rate,
			    random_of(&r->random, any_share));
		for (u32 leaf = 0; leaf < crowd; leaf += 3)
			r->sched->options[!side][leaf].rate =
				div_u64(rate * (2 + random_below(&r->random, 18)), 10 * crowd);
		rig_configure(r);
		for (u32 leaf = 0; leaf < crowd; leaf++) {
			struct lhpf_pair pair = lhpf_pair_of(side, 0, leaf);

			add_claim(t, pair.in, pair.out, random_of(&r->random, lengths));
		}
		expect_max_min(t, 800 * crowd, 97);
	}
}

/* As under no-split-gso: two hosts of full GSO packets, and others of shorter ones. */
static void a_lone_port_is_shared_equally_whatever_the_lengths(struct kunit *test)
{
	static const u32 lengths[] = { 65000, 65000, 9000, RIG_MTU, 600 };
	static const u32 any_share[] = { 1, 50, 100 };
	struct trial *t = trial_new(test);

	for (u32 i = 0; i < LHPF_SIDES * ARRAY_SIZE(any_share); i++) {
		trial_reset(t, 5, 5, 36 * MBIT, any_share[i / LHPF_SIDES]);
		rig_configure(t->rig);
		for (u32 leaf = 0; leaf < ARRAY_SIZE(lengths); leaf++) {
			struct lhpf_pair pair = lhpf_pair_of(i % LHPF_SIDES, 0, leaf);

			add_claim(t, pair.in, pair.out, lengths[leaf]);
		}
		expect_max_min(t, 2 * RUN_PACKETS, 99);
	}
}

/* A round of the others' packets takes 104 ms. */
static void a_newcomer_does_not_wait_for_a_round(struct kunit *test)
{
	struct rig *r = rig_new(test);

	for (u32 share = 50; share <= 100; share += 50) {
		rig_reset(r, 1, 255, 1000 * MBIT);
		r->params.share = share;
		rig_configure(r);
		r->refill = true;
		for (u32 out = 0; out < 200; out++)
			rig_add(r, 0, out, 2, 65000);
		rig_run(r, 500 * MSEC, 0);
		for (u32 out = 200; out < 255; out++) {
			rig_add(r, 0, out, 1, RIG_MTU);
			rig_run(r, 4 * MSEC, 0);
			KUNIT_EXPECT_GE_MSG(test, rig_queue(r, 0, out)->sent, 1, "share %u", share);
			rig_drop(r, (struct lhpf_pair){ 0, out });
			rig_run(r, 7 * MSEC, 0);
		}
	}
}

/* Its lead of 24 packets took minutes at the old rate. */
static void a_change_of_rate_bounds_an_idle_voqs_lead(struct kunit *test)
{
	struct rig *r = rig_new(test);

	rig_reset(r, 3, 3, TC_LHPF_MIN_RATE);
	rig_add(r, 2, 2, 1000, RIG_MTU);
	rig_add(r, 0, 0, 100, RIG_MTU);
	rig_run(r, 200 * r->slot_ns, 0);
	KUNIT_ASSERT_EQ(test, rig_queue(r, 0, 0)->packets, 0);

	r->params.rate = 50 * MBIT;
	rig_configure(r);
	r->refill = true;
	rig_add(r, 0, 1, 100, RIG_MTU);
	rig_add(r, 1, 0, 100, RIG_MTU);
	rig_add(r, 0, 0, 2, RIG_MTU);
	rig_run(r, 4 * (LHPF_GUARANTEE_LAG + 1 + 100) * r->slot_ns, 0);
	KUNIT_EXPECT_GE(test, rig_queue(r, 0, 0)->sent, (100ULL + 98) * RIG_MTU);
}

static struct kunit_case share_cases[] = {
	KUNIT_CASE_SLOW(guarantees_hold_at_one_rate),
	KUNIT_CASE_SLOW(guarantees_hold_with_mixed_rates_and_sizes),
	KUNIT_CASE_SLOW(guarantees_hold_beside_stopped_outputs),
	KUNIT_CASE_SLOW(guarantees_hold_with_no_rate),
	KUNIT_CASE_SLOW(guarantees_divide_what_sparse_flows_leave),
	KUNIT_CASE(arrears_lapse),
	KUNIT_CASE(past_service_counts_for_no_more_than_the_lead),
	KUNIT_CASE(a_guarantee_outlasts_idle_spells),
	KUNIT_CASE_SLOW(a_share_of_100_is_max_min_fair),
	KUNIT_CASE_SLOW(max_min_holds_with_mixed_rates_and_long_packets),
	KUNIT_CASE_SLOW(a_lone_contended_port_is_shared_equally),
	KUNIT_CASE_SLOW(a_lone_port_is_shared_equally_whatever_the_lengths),
	KUNIT_CASE(a_newcomer_does_not_wait_for_a_round),
	KUNIT_CASE(a_change_of_rate_bounds_an_idle_voqs_lead),
	{}
};

static struct kunit_suite share_suite = {
	.name = "lhpf-share",
	.test_cases = share_cases,
};

kunit_test_suite(share_suite);
