/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The backlog that senders keep to themselves.
 *
 * A sender that is told to slow down keeps a short queue, whatever it has left
 * to send. Weights then follow each swing of its window, and a busy port that
 * drops out of the matchings stays out. So such a VOQ adds a guess at the rest
 * to both its ports: some times its mean backlog when it was last warned. Long
 * transfers tend to go on, so the mean is slow to move. It goes with the VOQ's
 * last packet, so that a port is soon lighter for a transfer that has ended.
 */
#ifndef LHPF_UNSEEN_H
#define LHPF_UNSEEN_H

#include "sched_types.h"

/* Bytes in a unit of a VOQ's guess. A port's then come to less than 2^31. */
#define LHPF_UNSEEN_UNIT	128

/* The guess is so many times the mean backlog at about so many warnings. */
#define LHPF_UNSEEN_TIMES	4
#define LHPF_UNSEEN_WARNINGS	32

static inline u32 lhpf_unseen_bytes(const struct lhpf_sched *s, const struct lhpf_voq *voq)
{
	return s->policy.fair ? 0 : voq->unseen * LHPF_UNSEEN_UNIT;
}

static inline void lhpf_set_unseen(struct lhpf_graph *g, struct lhpf_pair pair, u16 units)
{
	struct lhpf_voq *voq = lhpf_voq(g, pair);
	s64 more = (units - voq->unseen) * (s64)LHPF_UNSEEN_UNIT;

	voq->unseen = units;
	g->weight[LHPF_IN][pair.in] += more * g->scale[LHPF_IN][pair.in];
	g->weight[LHPF_OUT][pair.out] += more * g->scale[LHPF_OUT][pair.out];
}

/* Call when a sender of VOQ @pair has been warned, by a drop or a mark. */
static inline void lhpf_sched_warned(struct lhpf_sched *s, struct lhpf_pair pair)
{
	const struct lhpf_voq *voq = lhpf_voq(&s->graph, pair);
	u32 sum = voq->unseen * (LHPF_UNSEEN_WARNINGS - 1) +
		  voq->bytes / LHPF_UNSEEN_UNIT * LHPF_UNSEEN_TIMES;

	/* The paper's switch weighs what it holds, and fair.h weighs nothing. */
	if (voq->packets && !s->params.textbook && !s->policy.fair)
		lhpf_set_unseen(&s->graph, pair, min(sum / LHPF_UNSEEN_WARNINGS, (u32)U16_MAX));
}

#endif /* LHPF_UNSEEN_H */
