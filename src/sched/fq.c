// SPDX-License-Identifier: GPL-2.0
#include "fq.h"

/* Fraction bits of a virtual time. They wrap round, so only their differences count. */
#define LHPF_VTIME_SHIFT	10

/* The virtual times at @port, by peer. */
static u64 *lhpf_vtimes(const struct lhpf_fq *fq, const struct lhpf_graph *g, unsigned int side,
			unsigned int port)
{
	return fq->vtime[side] + (size_t)port * g->ports[!side];
}

/*
 * Moves a VOQ's virtual time on @side on by @len bytes. The whole length counts, as in
 * deficit round robin. What it missed while it was idle or held back, or gained out of
 * order, counts only up to the greatest lag. Returns whether it was well behind.
 */
static __always_inline bool lhpf_fq_charge(struct lhpf_sched *s, unsigned int side,
					   struct lhpf_choice choice, u32 len, u32 run)
{
	unsigned int index = lhpf_pair_port(choice.pair, side);
	u64 *vtime = lhpf_vtimes(&s->fq, &s->graph, side, index) +
		     lhpf_pair_port(choice.pair, !side);
	u32 parts = lhpf_parts_at(&s->buckets, side, choice.pair);
	struct lhpf_fq_port *port = &s->fq.port[side][index];
	s64 step = lhpf_per_part((u64)len << LHPF_VTIME_SHIFT, parts);
	s64 stride = lhpf_per_part((u64)run << LHPF_VTIME_SHIFT, parts);
	s64 max_lag = max(port->max_lag, LHPF_FQ_LAG * stride);
	s64 lead = max((s64)(*vtime - port->vtime), -max_lag);

	port->max_lag = max_lag;
	if (lead > 0 && (choice.reason == LHPF_BY_DEADLINE ||
			 choice.reason == LHPF_BY_FAIR_QUEUEING)) {
		port->vtime += lead;
		lead = 0;
	}
	*vtime = port->vtime + min(lead + step, max_lag);
	return lead < -max_lag / 2;
}

bool lhpf_fq_sent(struct lhpf_sched *s, u32 len, u32 run)
{
	struct lhpf_choice chosen = s->choice;
	bool behind = lhpf_fq_charge(s, LHPF_IN, chosen, len, run);

	return lhpf_fq_charge(s, LHPF_OUT, chosen, len, run) && behind;
}

void lhpf_fq_wasted(struct lhpf_sched *s, u32 len)
{
	lhpf_fq_charge(s, LHPF_IN, s->choice, len, len);
}

/* The one of @peers with the least virtual time at @port. There must be one. */
static __always_inline unsigned int lhpf_fq_first(const struct lhpf_fq *fq,
						  const struct lhpf_graph *g, unsigned int side,
						  unsigned int port, const struct lhpf_set *peers)
{
	const u64 *vtime = lhpf_vtimes(fq, g, side, port);
	u64 base = fq->port[side][port].vtime;
	unsigned int i, bit, first = 0;
	s64 least = S64_MAX;

	/* At a crowded port this is most of a packet's cost, so it indexes by the word. */
	for (i = 0; i < LHPF_SET_WORDS; i++, vtime += 64) {
		lhpf_word_for_each(bit, peers->word[i], 0) {
			if (unlikely((s64)(vtime[bit] - base) < least)) {
				least = (s64)(vtime[bit] - base);
				first = i * 64 + bit;
			}
		}
	}
	return first;
}

unsigned int lhpf_fq_first_output(const struct lhpf_fq *fq, const struct lhpf_graph *g,
				  unsigned int in, const struct lhpf_set *outputs)
{
	return lhpf_fq_first(fq, g, LHPF_IN, in, outputs);
}

/*
 * Walks from input @in to whichever ready peer it would serve first, and on from there,
 * until two ports name each other. The ports may disagree all round a cycle, so it also
 * ends at a port that it has passed.
 */
static inline struct lhpf_pair lhpf_fq_walk(const struct lhpf_fq *fq, const struct lhpf_graph *g,
					    const struct lhpf_set edges[][LHPF_SET_BITS],
					    const struct lhpf_set *ready, unsigned int in)
{
	struct lhpf_set peers, passed[LHPF_SIDES] = {};
	unsigned int side = LHPF_IN, port = in, peer;

	for (;;) {
		lhpf_set_and(&peers, &edges[side][port], &ready[!side]);
		peer = lhpf_fq_first(fq, g, side, port, &peers);
		if (lhpf_set_has(&passed[!side], peer) || g->degree[!side][peer] == 1)
			return lhpf_pair_of(side, port, peer);
		lhpf_set_add(&passed[side], port);
		side = !side;
		port = peer;
	}
}

void lhpf_fq_match(const struct lhpf_fq *fq, const struct lhpf_graph *g,
		   const struct lhpf_set edges[][LHPF_SET_BITS], struct lhpf_set *ready,
		   struct lhpf_plan *plan, enum lhpf_reason reason)
{
	struct lhpf_set todo = ready[LHPF_IN], peers;
	struct lhpf_pair pair;
	unsigned int in;

	lhpf_set_for_each(in, &todo) {
		if (!lhpf_set_and(&peers, &edges[LHPF_IN][in], &ready[LHPF_OUT]) ||
		    !lhpf_set_has(&ready[LHPF_IN], in))
			continue;
		pair = lhpf_fq_walk(fq, g, edges, ready, in);
		lhpf_plan_add(plan, pair, reason);
		lhpf_set_del(&ready[LHPF_IN], pair.in);
		lhpf_set_del(&ready[LHPF_OUT], pair.out);
		if (!lhpf_set_any(&ready[LHPF_OUT]))
			return;
	}
}
