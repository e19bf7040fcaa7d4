// SPDX-License-Identifier: GPL-2.0
/*
 * Random sequences of all that a qdisc does to its scheduler, with options up
 * to their bounds. The rig holds the properties.
 */
#include "board.h"
#include "rig.h"

#define STEPS		300
#define MOST_QUEUED	400

static const u64 rates[] = {
	TC_LHPF_RATE_UNLIMITED, TC_LHPF_RATE_UNLIMITED, TC_LHPF_MIN_RATE, MBIT, 33 * MBIT + 1,
	50 * MBIT, 50 * MBIT, 1000 * MBIT, TC_LHPF_MAX_RATE,
};

/* Mostly a few ports, so that they contend; those are both low and high. */
static u32 some_port(struct rig *r, u32 side)
{
	u32 ports = r->ports[side], few = random_below(&r->random, min(ports, 3U));

	switch (random_below(&r->random, 4)) {
	case 0:
		return random_below(&r->random, ports);
	case 1:
		return ports - 1 - few;
	default:
		return few;
	}
}

static void change_options(struct rig *r)
{
	static const u32 quanta[] = { TC_LHPF_QUANTUM_AUTO, TC_LHPF_QUANTUM_AUTO,
				      TC_LHPF_MIN_QUANTUM, 4000, TC_LHPF_MAX_QUANTUM };
	static const s64 guards[] = { LHPF_GUARD_OFF, 0, MSEC, TC_LHPF_MAX_GUARD * 1000LL };
	static const u32 shares[] = { 0, 1, 50, 50, 99, TC_LHPF_MAX_SHARE, TC_LHPF_MAX_SHARE };
	static const u32 mtus[] = { 1, 68, RIG_MTU, RIG_MTU, 9000, TC_LHPF_MAX_QUANTUM };
	struct lhpf_params *p = &r->params;

	p->policy = policy_variant(random_below(&r->random, POLICY_VARIANTS));
	if (random_below(&r->random, 2))
		p->rate = random_of(&r->random, rates);
	p->quantum = random_of(&r->random, quanta);
	p->mtu = random_of(&r->random, mtus);
	p->guard = random_of(&r->random, guards);
	p->share = random_of(&r->random, shares);
	p->burst = random_below(&r->random, 4) ? 0 : 20000;
	p->textbook = !random_below(&r->random, 4);
	p->express = !p->textbook && random_below(&r->random, 4);
	rig_configure(r);
}

static void change_a_port(struct rig *r)
{
	static const u32 bursts[] = { TC_LHPF_BURST_DEFAULT, TC_LHPF_BURST_DEFAULT, 0, 100000,
				      TC_LHPF_MAX_BURST };
	static const u32 parts[] = { 1, 1, 3, TC_LHPF_MAX_PARTS };
	u32 side = random_below(&r->random, LHPF_SIDES), port = some_port(r, side);

	r->sched->options[side][port].burst = random_of(&r->random, bursts);
	r->sched->options[side][port].parts = random_of(&r->random, parts);
	r->sched->options[side][port].rate = random_below(&r->random, 3) ?
		random_of(&r->random, rates) : TC_LHPF_RATE_DEFAULT;
	rig_configure(r);
}

static void arrive(struct rig *r)
{
	static const u32 lengths[] = { 1, 64, 64, LHPF_SPARSE_BYTES, 577, RIG_MTU, RIG_MTU,
				       RIG_MTU, 9000, 65536, LHPF_MAX_PACKET };
	static const u32 counts[] = { 1, 1, 1, 2, 12 };
	u32 in = some_port(r, LHPF_IN), out = some_port(r, LHPF_OUT);
	u32 count = random_of(&r->random, counts);

	if (r->packets < MOST_QUEUED)
		rig_add(r, in, out, count, random_of(&r->random, lengths));
}

/* Many ports of one side to two of the other. */
static void incast(struct rig *r)
{
	u32 side = random_below(&r->random, LHPF_SIDES);

	for (u32 i = 0; i < 2 * min(r->ports[side], 24U) && r->packets < MOST_QUEUED; i++) {
		struct lhpf_pair pair = lhpf_pair_of(side, i / 2, i % 2 % r->ports[!side]);

		rig_add(r, pair.in, pair.out, 1, RIG_MTU);
	}
}

static void drop(struct rig *r)
{
	if (r->busy_count)
		rig_drop(r, rig_busy_pair(r, random_below(&r->random, r->busy_count)));
}

static void offer(struct rig *r)
{
	if (r->busy_count)
		rig_offer(r, rig_busy_pair(r, random_below(&r->random, r->busy_count)));
}

static void stop_or_restart(struct rig *r)
{
	u32 out = some_port(r, LHPF_OUT);

	rig_stop(r, out, !random_below(&r->random, 3));
}

/* The kernel's quota can cut a run of dequeues short anywhere. */
static void dequeue(struct rig *r)
{
	for (u32 quota = 1 + random_below(&r->random, 12); quota && rig_send(r); quota--)
		;
}

static void follow_the_timer(struct rig *r)
{
	if (!rig_send(r) && rig_wake_time(r) != LHPF_NEVER)
		r->now = max(r->now, rig_wake_time(r));
	dequeue(r);
}

static void pass_time(struct rig *r)
{
	static const u32 sixteenths[] = { 1, 1, 7, 16, 40, 200, 100000 };

	r->now += 1 + (r->slot_ns ? r->slot_ns : MSEC) * random_of(&r->random, sixteenths) / 16;
}

static const struct operation {
	void (*run)(struct rig *r);
	u32 percent;
} operations[] = {
	{ arrive, 32 }, { dequeue, 20 }, { follow_the_timer, 18 }, { pass_time, 10 }, { offer, 5 },
	{ drop, 6 }, { stop_or_restart, 6 }, { change_options, 1 }, { change_a_port, 1 },
	{ incast, 1 },
};

static void operate(struct rig *r)
{
	const struct operation *op = operations;
	u32 draw = random_below(&r->random, 100);

	for (; draw >= op->percent; op++)
		draw -= op->percent;
	op->run(r);
}

static void run_sequences(struct kunit *test, const u32 *sides, u32 side_count, u32 sequences,
			  u32 audit_every)
{
	struct rig *r = rig_new(test);

	while (sequences--) {
		u32 inputs = sides[random_below(&r->random, side_count)];
		u32 outputs = sides[random_below(&r->random, side_count)];

		rig_reset(r, inputs, outputs, random_of(&r->random, rates));
		change_options(r);
		for (u32 step = 0; step < STEPS; step++) {
			operate(r);
			if (step % audit_every == 0)
				rig_audit(r);
		}

		lhpf_set_clear(&r->stopped);
		rig_drain(r);
		KUNIT_ASSERT_FALSE(test, rig_send(r));
		rig_audit(r);
	}
}

static void small_switches(struct kunit *test)
{
	static const u32 sides[] = { 1, 2, 3, 4, 8 };

	run_sequences(test, sides, ARRAY_SIZE(sides), 150 * test_effort, 1);
}

static void large_switches(struct kunit *test)
{
	static const u32 sides[] = { 2, 63, 64, 65, 129, 255 };

	run_sequences(test, sides, ARRAY_SIZE(sides), 25 * test_effort, 16);
}

static struct kunit_case property_cases[] = {
	KUNIT_CASE_SLOW(small_switches),
	KUNIT_CASE_SLOW(large_switches),
	{}
};

static struct kunit_suite property_suite = {
	.name = "lhpf-property",
	.test_cases = property_cases,
};

kunit_test_suite(property_suite);
