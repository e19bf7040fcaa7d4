// SPDX-License-Identifier: GPL-2.0
/*
 * The Birkhoff-von Neumann batch schedule. A batch is the backlog of one
 * moment, padded until every port is as heavy as the heaviest. Such a matrix is
 * a sum of permutations, which are served in turn; arrivals wait for the next.
 */
#include "lhpf/match.h"
#include "scheduler.h"

struct bvn {
	struct scheduler scheduler;
	unsigned int ports;		/* of the square that holds the backlog */
	struct lhpf_graph padded;	/* what is left of the batch, padding included */
	u32 *real;			/* for each VOQ of @padded, the true packets left */
	bool outdated;			/* an edge of the permutation has run out */
	struct lhpf_matcher matcher;
};

static void bvn_init(struct scheduler *s)
{
	struct bvn *bvn = (struct bvn *)s;
	struct lhpf_voq *voqs = s->table;

	bvn->ports = scheduler_ports(s);
	bvn->real = (u32 *)(voqs + (size_t)bvn->ports * bvn->ports);
	bvn->outdated = true;
	lhpf_graph_init(&bvn->padded, voqs, bvn->ports, bvn->ports);
}

static void copy_backlog(struct bvn *bvn)
{
	const struct lhpf_graph *backlog = bvn->scheduler.backlog;

	for (unsigned int in = 0, out; in < backlog->ports[LHPF_IN]; in++) {
		struct lhpf_set outputs = backlog->peers[LHPF_IN][in];

		while (lhpf_set_pop(&outputs, &out)) {
			struct lhpf_pair pair = { in, out };
			u32 packets = lhpf_voq(backlog, pair)->packets;

			bvn->real[lhpf_voq_index(&bvn->padded, pair)] = packets;
			lhpf_graph_add(&bvn->padded, pair, packets, packets);
		}
	}
}

/* Both sides lack the same in all, so they fill up together. */
static void pad(struct bvn *bvn)
{
	struct lhpf_graph *g = &bvn->padded;
	u64 heaviest = lhpf_max_weight(g, g->busy);

	for (unsigned int in = 0, out = 0; in < bvn->ports && out < bvn->ports;) {
		u32 room = heaviest - max(g->weight[LHPF_IN][in], g->weight[LHPF_OUT][out]);

		if (room)
			lhpf_graph_add(g, (struct lhpf_pair){ in, out }, room, room);
		if (g->weight[LHPF_IN][in] == heaviest)
			in++;
		else
			out++;
	}
}

static unsigned int bvn_slot(struct scheduler *s, struct lhpf_pair *pairs)
{
	/* Every port is critical, so the repaired matching is a permutation. */
	static const struct lhpf_policy repair = {
		.kind = TC_LHPF_POLICY_CRITICAL, .start = TC_LHPF_START_PREVIOUS,
	};
	struct bvn *bvn = (struct bvn *)s;
	unsigned int count = 0;

	if (!s->backlog->edges)
		return 0;
	if (!bvn->padded.edges) {
		copy_backlog(bvn);
		pad(bvn);
	}
	if (bvn->outdated)
		lhpf_match(&bvn->matcher, &bvn->padded, &repair, NULL, NULL);
	bvn->outdated = false;

	for (unsigned int in = 0; in < bvn->ports; in++) {
		struct lhpf_pair pair = { in, bvn->matcher.matching.mate[LHPF_IN][in] };
		u32 *real = &bvn->real[lhpf_voq_index(&bvn->padded, pair)];

		lhpf_graph_remove(&bvn->padded, pair, 1);
		bvn->outdated |= !lhpf_voq(&bvn->padded, pair)->packets;
		if (*real) {
			--*real;
			pairs[count++] = pair;
		}
	}
	return count;
}

const struct scheduler_kind bvn_scheduler = {
	.size = sizeof(struct bvn), .voq_size = sizeof(struct lhpf_voq) + sizeof(u32),
	.init = bvn_init, .slot = bvn_slot,
};
