// SPDX-License-Identifier: GPL-2.0
/*
 * bench-worst: the dearest lhpf_sched_next() of each policy, as lines of JSON.
 *
 * Run it in an instruction-counted guest, where a nanosecond is an instruction.
 * Each backlog is as large as the module accepts, and shaped to make some
 * search long. Each is tried with and without guaranteed rates, for a few matchings
 * so that the rotors move. Two more rows are for what no policy has a say in: a
 * share of 100, and every VOQ becoming overdue in the same slot.
 */
#include <stdio.h>
#include <stdlib.h>

#include "../../src/sched/guarantee.h"
#include "../sim/util.h"
#include "clock.h"
#include "lhpf/names.h"

#define MATCHINGS	3
#define MTU		1500
#define START		NSEC_PER_SEC
#define LATE		(60 * NSEC_PER_SEC)	/* many slots at the lowest rate */

enum { ROW_FAIR = __TC_LHPF_POLICY_MAX, ROW_OVERDUE, ROWS };

/* Each gives the bytes in the VOQ from input @i to output @o, of @n a side. */
static u32 equal(u32 i, u32 o, u32 n)
{
	return i < n && o < n;
}

static u32 scrambled(u32 i, u32 o, u32 n)
{
	u32 mixed = (i * n + o + 1) * 2654435761U;

	return 1 + (mixed ^ mixed >> 15) * 2246822519U % 30011;
}

/* Each new input outbids the others for the same outputs. */
static u32 product(u32 i, u32 o, u32 n)
{
	return equal(i, o, n) + (i + 1) * (o + 1) / (n / 128 + 1);
}

/* Every port prefers the same few, whose VOQs are then scanned again. */
static u32 ascending(u32 i, u32 o, u32 n)
{
	return max(i, o) * n / 2 + min(i, o) / 2 + 1;
}

/* One perfect matching, which greedy choices miss. */
static u32 triangle(u32 i, u32 o, u32 n)
{
	return i + o < n ? i + 1 : 0;
}

static u32 band(u32 i, u32 o, u32 n)
{
	return i + o < n && i + o + 8 >= n ? i + 1 : 0;
}

/* Half the inputs must lose, and each root is heavier than all before it. */
static u32 crowd(u32 i, u32 o, u32 n)
{
	return o < n / 2 ? i + 1 : 0;
}

/* The same, with searches that go through the matching one pair at a time. */
static u32 crowded_chain(u32 i, u32 o, u32 n)
{
	if (i >= n / 2)
		return o == 0 ? 2 * n + i : 0;
	return o < n / 2 && (o == i || o == i + 1) ? n - i : 0;
}

/* A crowd on each side. */
static u32 two_crowds(u32 i, u32 o, u32 n)
{
	if ((i < n / 3) == (o < n / 3))
		return 0;
	return max(i, o);
}

/* Each of the last inputs must search all the first ones to find an output. */
static u32 far_exits(u32 i, u32 o, u32 n)
{
	u32 core = n / 2;

	if (i == core - 1)
		return 1;
	return o < core ? (i < core ? 4 : 3) : 0;
}

static const struct shape {
	const char *name;
	u32 (*bytes)(u32 i, u32 o, u32 n);
} shapes[] = {
	{ "equal", equal }, { "scrambled", scrambled }, { "product", product },
	{ "ascending", ascending }, { "triangle", triangle }, { "band", band },
	{ "crowd", crowd }, { "crowded chain", crowded_chain },
	{ "two crowds", two_crowds }, { "far exits", far_exits },
};

enum { TRANSPOSED = 1, REVERSED = 2, VIEWS = 4 };

static struct lhpf_sched loaded, *sched;

static void load(const struct shape *shape, unsigned int view, u32 n)
{
	struct lhpf_params params = {
		.side_rate = LHPF_NO_SIDE_RATES, .mtu = MTU, .guard = LHPF_GUARD_OFF,
	};

	free(sched);
	/* A page fault must not count as the scheduler's work. */
	sched = xcalloc(1, lhpf_sched_size(n, n));
	explicit_bzero(sched, lhpf_sched_size(n, n));
	lhpf_sched_init(sched, n, n);
	lhpf_sched_configure(sched, &params, 0);
	for (u32 i = 0; i < n; i++) {
		for (u32 o = 0; o < n; o++) {
			u32 bytes = view & TRANSPOSED ? shape->bytes(o, i, n) :
							shape->bytes(i, o, n);
			struct lhpf_pair pair = { view & REVERSED ? n - 1 - i : i, o };

			if (bytes)
				lhpf_sched_add(sched, pair, 1, bytes, 0);
		}
	}
	loaded = *sched;
}

/* Nothing is sent, so the VOQs stay as loaded. Configuring ends the slot. */
static s64 dearest_call(const struct lhpf_params *params, s64 now)
{
	s64 dearest = 0;

	*sched = loaded;
	for (int i = 0; i < MATCHINGS; i++) {
		s64 start;

		lhpf_sched_configure(sched, params, START);
		start = clock_ns(CLOCK_MONOTONIC);
		if (!lhpf_sched_next(sched, now))
			die("the scheduler sent nothing");
		dearest = max(dearest, clock_ns(CLOCK_MONOTONIC) - start);
	}
	return dearest;
}

struct record {
	s64 cost;
	const char *shape;
	struct lhpf_params params;
};

static void try_options(struct record *worst, const char *shape, int row)
{
	enum tc_lhpf_policy kind = row < ROW_FAIR ? row : TC_LHPF_POLICY_MVM;
	bool repairs = kind == TC_LHPF_POLICY_LHPF || kind == TC_LHPF_POLICY_CRITICAL;
	s64 now = row == ROW_OVERDUE ? START + LATE : START;

	/* Bit 0 is for guaranteed rates, which the last two rows always have. */
	for (int options = row >= ROW_FAIR; options < (repairs ? 4 * __TC_LHPF_START_MAX : 2);
	     options++) {
		struct lhpf_params params = {
			.policy = { .kind = kind, .start = options / 4, .lazy = options & 2 },
			.share = row == ROW_FAIR ? TC_LHPF_MAX_SHARE : 50 * (options & 1),
			.guard = 1,
			.rate = TC_LHPF_MIN_RATE,
			.side_rate = LHPF_NO_SIDE_RATES,
			.mtu = MTU,
		};
		s64 cost = dearest_call(&params, now);

		/* An interrupt is unlikely to strike twice. */
		if (cost > worst->cost)
			cost = min(cost, dearest_call(&params, now));
		if (cost > worst->cost)
			*worst = (struct record){ cost, shape, params };
	}
}

static const char *row_name(int row)
{
	if (row < ROW_FAIR)
		return lhpf_policy_names[row];
	return row == ROW_FAIR ? "share 100" : "all overdue";
}

static void search(u32 ports)
{
	struct record worst[ROWS] = {};

	for (size_t i = 0; i < COUNT_OF(shapes) * VIEWS; i++) {
		load(&shapes[i / VIEWS], i % VIEWS, ports);
		for (int row = 0; row < ROWS; row++)
			if (row != TC_LHPF_POLICY_MWM || ports <= TC_LHPF_MAX_MWM_PORTS)
				try_options(&worst[row], shapes[i / VIEWS].name, row);
	}
	for (int row = 0; row < ROWS; row++) {
		const struct record *r = &worst[row];

		if (r->cost)
			printf("{\"ports\": %u, \"policy\": \"%s\", \"instructions\": %lld, \"shape\": \"%s\", \"options\": \"start %s %s share %u\"}\n",
			       ports, row_name(row), r->cost, r->shape,
			       lhpf_start_names[r->params.policy.start],
			       r->params.policy.lazy ? "lazy" : "complete",
			       r->params.share);
	}
}

int main(void)
{
	search(8);
	search(TC_LHPF_MAX_MWM_PORTS);
	search(TC_LHPF_MAX_PORTS);
	return 0;
}
