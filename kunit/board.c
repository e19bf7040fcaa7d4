// SPDX-License-Identifier: GPL-2.0
#include "board.h"

struct lhpf_policy policy_variant(unsigned int index)
{
	unsigned int options;

	if (index < __TC_LHPF_POLICY_MAX)
		return (struct lhpf_policy){ .kind = index };

	index -= __TC_LHPF_POLICY_MAX;
	options = index / 2 + 1;
	return (struct lhpf_policy){
		.kind = index % 2 ? TC_LHPF_POLICY_CRITICAL : TC_LHPF_POLICY_LHPF,
		.start = options / 2,
		.lazy = options % 2,
	};
}

bool policy_covers_critical(const struct lhpf_policy *policy)
{
	return policy->kind == TC_LHPF_POLICY_MVM ||
	       policy->kind == TC_LHPF_POLICY_LHPF ||
	       policy->kind == TC_LHPF_POLICY_CRITICAL;
}

struct board *board_new(struct kunit *test)
{
	struct board *b = test_alloc(test, sizeof(*b));

	b->test = test;
	b->random = test_seed;
	b->pool = test_alloc(test, sizeof(*b->pool) * MAX_VOQS);
	b->start_pool = test_alloc(test, sizeof(*b->pool) * MAX_VOQS);
	return b;
}

void board_resize(struct board *b, int inputs, int outputs)
{
	u32 voqs = inputs * outputs;

	b->problem.ports[INPUTS] = inputs;
	b->problem.ports[OUTPUTS] = outputs;
	for (int in = 0; in < inputs; in++)
		memset(b->bytes[in], 0, outputs * sizeof(u32));
	for (int side = INPUTS; side <= OUTPUTS; side++)
		for (int port = 0; port < b->problem.ports[side]; port++)
			b->scale[side][port] = 1;
	memset(b->ready, 0xff, sizeof(b->ready));
	b->all_ready = true;

	lhpf_graph_init(&b->graph, core_voqs(b->pool, sizeof(struct lhpf_voq), voqs),
			inputs, outputs);
	lhpf_graph_init(&b->start, core_voqs(b->start_pool, sizeof(struct lhpf_voq), voqs),
			inputs, outputs);
	memset(&b->matcher, 0, sizeof(b->matcher));
}

void board_set(struct board *b, int in, int out, u32 bytes)
{
	struct lhpf_pair pair = { in, out };

	if (b->bytes[in][out])
		lhpf_graph_remove(&b->graph, pair, b->bytes[in][out]);
	if (bytes)
		lhpf_graph_add(&b->graph, pair, 1, bytes);
	b->bytes[in][out] = bytes;
}

/* Sparse graphs have long paths, and short VOQs make ties. */
void board_randomize(struct board *b)
{
	static const u32 degrees[] = { 1, 2, 2, 3, 3, 5, 8, 100 };
	static const u32 longest[] = { 1, 2, 4, 30, 60000 };
	u32 degree = random_of(&b->random, degrees);
	u32 most = random_of(&b->random, longest);
	const int *ports = b->problem.ports;
	u32 wider = max(ports[INPUTS], ports[OUTPUTS]);

	for (int in = 0; in < ports[INPUTS]; in++) {
		for (int out = 0; out < ports[OUTPUTS]; out++) {
			u32 bytes = 0;

			if (random_below(&b->random, wider) < degree)
				bytes = 1 + random_below(&b->random, most);
			if (bytes || b->bytes[in][out])
				board_set(b, in, out, bytes);
		}
	}
	board_pose(b);
	cond_resched();
}

void board_handicap(struct board *b)
{
	static const u32 scales[] = { 1, 1, 2, 10, LHPF_MAX_SCALE };

	b->all_ready = false;
	for (int side = INPUTS; side <= OUTPUTS; side++) {
		for (int port = 0; port < b->problem.ports[side]; port++) {
			if (random_below(&b->random, 5))
				lhpf_set_add(&b->ready[side], port);
			else
				lhpf_set_del(&b->ready[side], port);
			b->scale[side][port] = random_of(&b->random, scales);
			lhpf_graph_rescale(&b->graph, side, port, b->scale[side][port]);
		}
	}
	board_pose(b);
}

/* A port weighs its whole backlog, but counts only if it has a usable edge. */
static u64 port_weight(const struct board *b, int side, int port)
{
	bool usable = false;
	u64 bytes = 0;

	for (int peer = 0; peer < b->problem.ports[!side]; peer++) {
		bytes += side == INPUTS ? b->bytes[port][peer] : b->bytes[peer][port];
		usable = usable || edge_length(&b->problem, side, port, peer);
	}
	return usable ? bytes * b->scale[side][port] : 0;
}

void board_pose(struct board *b)
{
	struct problem *p = &b->problem;

	for (int in = 0; in < p->ports[INPUTS]; in++) {
		for (int out = 0; out < p->ports[OUTPUTS]; out++) {
			bool usable = b->bytes[in][out] &&
				      lhpf_set_has(&b->ready[LHPF_IN], in) &&
				      lhpf_set_has(&b->ready[LHPF_OUT], out);

			p->length[in][out] = usable ? b->bytes[in][out] : 0;
		}
	}
	for (int side = INPUTS; side <= OUTPUTS; side++)
		for (int port = 0; port < p->ports[side]; port++)
			p->weight[side][port] = port_weight(b, side, port);
}

/* Counts on in base 3, a VOQ a digit. Returns false on coming back to 0. */
static bool next_small(struct board *b)
{
	for (int in = 0; in < b->problem.ports[INPUTS]; in++) {
		for (int out = 0; out < b->problem.ports[OUTPUTS]; out++) {
			board_set(b, in, out, (b->bytes[in][out] + 1) % 3);
			if (b->bytes[in][out])
				return true;
		}
	}
	return false;
}

void board_each_small(struct board *b, void (*check)(struct board *b))
{
	unsigned int graphs = 0;

	for (int shape = 0; shape < 9; shape++) {
		board_resize(b, 1 + shape / 3, 1 + shape % 3);
		do {
			board_pose(b);
			check(b);
			graphs++;
			cond_resched();
		} while (next_small(b));
	}
	KUNIT_EXPECT_EQ(b->test, graphs, 3 + 2 * 9 + 2 * 27 + 81 + 2 * 729 + 19683);
}

/* A graph that is a matching has no other maximal one. */
void board_start_from(struct board *b, const int *start)
{
	static const struct lhpf_policy maximal = { .kind = TC_LHPF_POLICY_MAXIMAL };
	int inputs = b->problem.ports[INPUTS];

	for (int in = 0; in < inputs; in++)
		if (start[in] != UNMATCHED)
			lhpf_graph_add(&b->start, (struct lhpf_pair){ in, start[in] }, 1, 1);
	if (!lhpf_match(&b->matcher, &b->start, &maximal, NULL, NULL))
		memset(&b->matcher.matching, 0, sizeof(b->matcher.matching));
	for (int in = 0; in < inputs; in++)
		if (start[in] != UNMATCHED)
			lhpf_graph_remove(&b->start, (struct lhpf_pair){ in, start[in] }, 1);
}

static const char *read_answer(struct board *b)
{
	const struct lhpf_matching *m = &b->matcher.matching;
	struct lhpf_set matched = m->matched;
	const struct problem *p = &b->problem;
	unsigned int next, size = 0;

	while (lhpf_set_pop(&matched, &next)) {
		int in = (int)next, out = m->mate[LHPF_IN][in];

		if (in >= p->ports[INPUTS] || out >= p->ports[OUTPUTS] || !p->length[in][out])
			return "a pair is no usable edge";
		if (b->answer.mate[OUTPUTS][out] != UNMATCHED)
			return "an output is matched twice";
		b->answer.mate[INPUTS][in] = out;
		b->answer.mate[OUTPUTS][out] = in;
		size++;
	}
	return size && size == m->size ? NULL : "the size is wrong";
}

void board_match(struct board *b, struct lhpf_policy policy, const struct lhpf_pins *pins)
{
	b->policy = policy;
	answer_clear(&b->answer, &b->problem);
	if (lhpf_match(&b->matcher, &b->graph, &policy, b->all_ready ? NULL : b->ready, pins))
		board_verdict(b, read_answer(b));
	else if (oracle_heaviest(&b->problem))
		board_verdict(b, "no matching, though there is an edge");
}

static void show_edges(struct board *b, int in)
{
	const struct problem *p = &b->problem;

	for (int out = 0; out < p->ports[OUTPUTS]; out++)
		if (p->length[in][out])
			kunit_info(b->test, "%d (weight %llu) -> %d (weight %llu): %u%s\n", in,
				   p->weight[INPUTS][in], out, p->weight[OUTPUTS][out],
				   p->length[in][out],
				   b->answer.mate[INPUTS][in] == out ? " matched" : "");
}

void board_verdict(struct board *b, const char *fault)
{
	const int *ports = b->problem.ports;

	if (fault && max(ports[INPUTS], ports[OUTPUTS]) <= ORACLE_SMALL)
		for (int in = 0; in < ports[INPUTS]; in++)
			show_edges(b, in);
	KUNIT_ASSERT_FALSE_MSG(b->test, fault, "%s (seed %u, %d x %d, policy %u, start %u%s)",
			       fault, test_seed, ports[INPUTS], ports[OUTPUTS], b->policy.kind,
			       b->policy.start, b->policy.lazy ? ", lazy" : "");
}
