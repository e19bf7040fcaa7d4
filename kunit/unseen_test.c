// SPDX-License-Identifier: GPL-2.0
/* The guess at what warned senders hold back: its size, its effect and its end. */
#include "rig.h"

static const struct lhpf_pair warned = { 0, 0 };

/* Two inputs, each with a VOQ for each of three outputs. Output 0 is the lightest. */
static void fill(struct rig *r, u32 share, bool textbook)
{
	rig_reset(r, 2, 3, 50 * MBIT);
	r->params.share = share;
	r->params.textbook = textbook;
	rig_configure(r);
	r->refill = true;
	for (u32 in = 0; in < 2; in++) {
		for (u32 out = 0; out < 3; out++)
			rig_add(r, in, out, out ? 12 : 8, RIG_MTU);
	}
}

static void warn(struct rig *r, u32 times)
{
	while (times--)
		lhpf_sched_warned(&r->sched, warned);
}

/* What port 0 of @side weighs beyond its backlog, in packets. */
static u64 extra_packets(const struct rig *r, u32 side)
{
	return div_u64(r->sched.graph.weight[side][0] - r->port[side][0].queued, RIG_MTU);
}

static void a_guess_grows_slowly_to_some_times_the_backlog(struct kunit *test)
{
	struct rig *r = rig_new(test);

	fill(r, 50, false);
	warn(r, 2);
	KUNIT_EXPECT_EQ(test, extra_packets(r, LHPF_OUT), 1);
	warn(r, 1000);
	for (u32 side = 0; side < LHPF_SIDES; side++) {
		KUNIT_EXPECT_GE(test, extra_packets(r, side), 29);
		KUNIT_EXPECT_LE(test, extra_packets(r, side), 32);
	}

	rig_add(r, 0, 0, 1000, LHPF_MAX_PACKET);
	warn(r, 1);
	KUNIT_EXPECT_EQ(test, extra_packets(r, LHPF_OUT), U16_MAX * LHPF_UNSEEN_UNIT / RIG_MTU);
}

static u64 packets_of_output_0(struct rig *r, u32 warnings)
{
	fill(r, 50, false);
	warn(r, warnings);
	rig_run(r, 1000 * r->slot_ns, 0);
	return div_u64(r->port[LHPF_OUT][0].sent, RIG_MTU);
}

/* Its floors are a third of it. */
static void a_port_with_a_long_transfer_is_kept_busy(struct kunit *test)
{
	struct rig *r = rig_new(test);

	KUNIT_EXPECT_LE(test, packets_of_output_0(r, 0), 340);
	KUNIT_EXPECT_GE(test, packets_of_output_0(r, LHPF_UNSEEN_WARNINGS), 950);
}

static void a_guess_ends_with_the_backlog_or_the_options(struct kunit *test)
{
	struct rig *r = rig_new(test);

	fill(r, 50, false);
	warn(r, 100);
	while (rig_queue(r, 0, 0)->packets)
		rig_drop(r, warned);
	warn(r, 1);
	KUNIT_EXPECT_EQ(test, r->sched.graph.weight[LHPF_OUT][0], 8ULL * RIG_MTU);

	fill(r, 50, false);
	warn(r, 100);
	r->params.share = 100;
	rig_configure(r);
	KUNIT_EXPECT_EQ(test, r->sched.graph.weight[LHPF_OUT][0], 16ULL * RIG_MTU);
}

static void textbook_and_share_100_make_no_guess(struct kunit *test)
{
	struct rig *r = rig_new(test);

	for (u32 textbook = 0; textbook < 2; textbook++) {
		fill(r, textbook ? 50 : 100, textbook);
		warn(r, 100);
		KUNIT_EXPECT_EQ(test, r->sched.graph.weight[LHPF_OUT][0], 16ULL * RIG_MTU);
	}
}

static struct kunit_case unseen_cases[] = {
	KUNIT_CASE(a_guess_grows_slowly_to_some_times_the_backlog),
	KUNIT_CASE(a_port_with_a_long_transfer_is_kept_busy),
	KUNIT_CASE(a_guess_ends_with_the_backlog_or_the_options),
	KUNIT_CASE(textbook_and_share_100_make_no_guess),
	{}
};

static struct kunit_suite unseen_suite = {
	.name = "lhpf-unseen",
	.test_cases = unseen_cases,
};

kunit_test_suite(unseen_suite);
