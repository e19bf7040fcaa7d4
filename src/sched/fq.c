/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Turns: each port keeps its VOQs in a line, by the bytes that they have had of
 * it for each of their parts, as in start-time fair queueing. A VOQ has its turn
 * when it is first at both its ports. It then yields only to VOQs that get no more
 * than it does, which is what max-min fairness asks, whatever the packets' lengths.
 *
 * A VOQ has a place at each of its ports, since only the one that holds it back
 * can tell it from its rivals, and that may be either.
 */
#ifndef LHPF_TURNS_H
#define LHPF_TURNS_H

#include "budget.h"
#include "plan.h"

/* Turns by which a VOQ may lag behind the others at a port, or lead them. */
#define LHPF_LINE_TURNS		8

/* Fraction bits of a place. Places wrap round, so only their differences count. */
#define LHPF_PLACE_SHIFT	10

/**
 * struct lhpf_line - one port's
 * @front: the furthest place from which a turn was taken
 * @reach: the distance from @front within which places count
 */
struct lhpf_line {
	u64 front;
	s64 reach;
};

/**
 * struct lhpf_turns - all the lines
 * @place: each VOQ's on each side; a port's lie together
 * @line: each port's
 */
struct lhpf_turns {
	u64 *place[LHPF_SIDES];
	struct lhpf_line line[LHPF_SIDES][LHPF_SET_BITS];
};

/* @places must be zeroed, and hold two entries for each VOQ. */
static inline void lhpf_turns_init(struct lhpf_turns *t, const struct lhpf_graph *g, u64 *places)
{
	t->place[LHPF_IN] = places;
	t->place[LHPF_OUT] = places + lhpf_voq_count(g);
}

/* Other rates make other turns. */
static inline void lhpf_line_configure(struct lhpf_turns *t, unsigned int side, unsigned int port)
{
	t->line[side][port].reach = 0;
}

/* The places at @port, by peer. */
static __always_inline u64 *lhpf_places(const struct lhpf_turns *t, const struct lhpf_graph *g,
					unsigned int side, unsigned int port)
{
	return t->place[side] + (size_t)port * g->ports[!side];
}

/*
 * Moves a VOQ back in its line on @side by @len bytes, which make its turn @turn
 * so far. The whole length counts, as in deficit round robin. What it missed while
 * it was idle or held back, or gained out of turn, counts only within reach.
 * Returns whether it was well behind.
 */
static __always_inline bool lhpf_turns_sent(struct lhpf_turns *t, const struct lhpf_graph *g,
					    const struct lhpf_budgets *b, unsigned int side,
					    struct lhpf_choice choice, u32 len, u32 turn)
{
	unsigned int port = lhpf_pair_port(choice.pair, side);
	u64 *place = &lhpf_places(t, g, side, port)[lhpf_pair_port(choice.pair, !side)];
	u32 parts = lhpf_parts_at(b, side, choice.pair);
	struct lhpf_line *line = &t->line[side][port];
	s64 step = lhpf_per_part((u64)len << LHPF_PLACE_SHIFT, parts);
	s64 stride = lhpf_per_part((u64)turn << LHPF_PLACE_SHIFT, parts);
	s64 reach = max(line->reach, LHPF_LINE_TURNS * stride);
	s64 lead = max((s64)(*place - line->front), -reach);

	line->reach = reach;
	if (lead > 0 && (choice.way == LHPF_BY_TURN || choice.way == LHPF_BY_FLOOR)) {
		line->front += lead;
		lead = 0;
	}
	*place = line->front + min(lead + step, reach);
	return lead < -reach / 2;
}

/* The one of @peers that is first in line at @port. There must be one. */
static __always_inline unsigned int
lhpf_first_in_line(const struct lhpf_turns *t, const struct lhpf_graph *g,
		   unsigned int side, unsigned int port, const struct lhpf_set *peers)
{
	const u64 *place = lhpf_places(t, g, side, port);
	u64 front = t->line[side][port].front;
	unsigned int i, bit, first = 0;
	s64 least = S64_MAX;

	/* At a crowded port this is most of a packet's cost, so it indexes by the word. */
	for (i = 0; i < LHPF_SET_WORDS; i++, place += 64) {
		lhpf_word_for_each(bit, peers->word[i], 0) {
			if (unlikely((s64)(place[bit] - front) < least)) {
				least = (s64)(place[bit] - front);
				first = i * 64 + bit;
			}
		}
	}
	return first;
}

/*
 * Walks from input @in to whichever ready peer is first in its line, and on from
 * there, until two ports name each other. The lines may disagree all round a
 * cycle, so it also ends at a port that it has passed.
 */
static __always_inline struct lhpf_pair
lhpf_turns_walk(const struct lhpf_turns *t, const struct lhpf_graph *g,
		const struct lhpf_set (*edges)[LHPF_SET_BITS],
		const struct lhpf_set *ready, unsigned int in)
{
	struct lhpf_set peers, passed[LHPF_SIDES] = {};
	unsigned int side = LHPF_IN, port = in, peer;

	for (;;) {
		lhpf_set_and(&peers, &edges[side][port], &ready[!side]);
		peer = lhpf_first_in_line(t, g, side, port, &peers);
		if (lhpf_set_has(&passed[!side], peer) || g->degree[!side][peer] == 1)
			return lhpf_pair_of(side, port, peer);
		lhpf_set_add(&passed[side], port);
		side = !side;
		port = peer;
	}
}

/**
 * lhpf_turns_match() - match ports by their lines
 * @t: the lines
 * @g: the backlog
 * @edges: each port's peers among the VOQs that may be chosen; some of @g's
 * @ready: the ports that may be used; loses those that are
 * @plan: gains the pairs, at least one if an edge joins two ready ports
 * @way: of those pairs
 */
static noinline_for_stack void
lhpf_turns_match(const struct lhpf_turns *t, const struct lhpf_graph *g,
		 const struct lhpf_set (*edges)[LHPF_SET_BITS], struct lhpf_set *ready,
		 struct lhpf_plan *plan, enum lhpf_way way)
{
	struct lhpf_set todo = ready[LHPF_IN], peers;
	struct lhpf_pair pair;
	unsigned int in;

	lhpf_set_for_each(in, &todo) {
		if (!lhpf_set_and(&peers, &edges[LHPF_IN][in], &ready[LHPF_OUT]) ||
		    !lhpf_set_has(&ready[LHPF_IN], in))
			continue;
		pair = lhpf_turns_walk(t, g, edges, ready, in);
		lhpf_plan_add(plan, pair, way);
		lhpf_set_del(&ready[LHPF_IN], pair.in);
		lhpf_set_del(&ready[LHPF_OUT], pair.out);
		if (!lhpf_set_any(&ready[LHPF_OUT]))
			return;
	}
}

#endif /* LHPF_TURNS_H */
