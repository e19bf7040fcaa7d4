/* SPDX-License-Identifier: GPL-2.0 */
/* The plan: a matching, as a list of pairs that send one after another. */
#ifndef LHPF_PLAN_H
#define LHPF_PLAN_H

#include "lhpf/sched_types.h"

/* A pair, and the enum lhpf_reason for it. */
struct lhpf_planned {
	struct lhpf_pair pair;
	u16 reason;
};

/**
 * struct lhpf_plan - the pairs that have yet to send
 * @quantum: bytes after which a pair gives way to the next
 * @count: how many entries it has
 * @at: the one that is sending
 * @sent: bytes that it has sent
 * @entry: no two share a port
 */
struct lhpf_plan {
	u32 quantum;
	u32 count;
	u32 at;
	u32 sent;
	struct lhpf_planned entry[TC_LHPF_MAX_PORTS];
};

static inline void lhpf_plan_clear(struct lhpf_plan *plan)
{
	plan->count = 0;
	plan->at = 0;
	plan->sent = 0;
}

static inline void lhpf_plan_configure(struct lhpf_plan *plan, u32 quantum)
{
	plan->quantum = quantum;
	lhpf_plan_clear(plan);
}

static inline void lhpf_plan_add(struct lhpf_plan *plan, struct lhpf_pair pair,
				 enum lhpf_reason reason)
{
	plan->entry[plan->count++] = (struct lhpf_planned){ pair, reason };
}

static inline void lhpf_plan_advance(struct lhpf_plan *plan)
{
	plan->at++;
	plan->sent = 0;
}

/* Moves on once the pair that is sending has had its quantum. Returns what it has had. */
static inline u32 lhpf_plan_sent(struct lhpf_plan *plan, u32 len)
{
	u32 sent = plan->sent + len;

	plan->sent = sent;
	if (sent >= plan->quantum)
		lhpf_plan_advance(plan);
	return sent;
}

#endif /* LHPF_PLAN_H */
