/* SPDX-License-Identifier: GPL-2.0 */
/* The plan: a matching, as a list of pairs that send one after another. */
#ifndef LHPF_PLAN_H
#define LHPF_PLAN_H

#include "../match/matcher.h"

/* The ways in which a packet can be chosen. */
enum lhpf_way {
	LHPF_BY_EXPRESS,
	LHPF_BY_FLOOR,
	LHPF_BY_TURN,
	LHPF_BY_POLICY,
};

struct lhpf_choice {
	struct lhpf_pair pair;
	u8 way;
};

/**
 * struct lhpf_plan - the pairs that have yet to send
 * @turn: bytes after which a pair gives way to the next
 * @count: entries in @choice
 * @at: the one that is sending
 * @sent: bytes that it has sent
 * @choice: no two share a port
 */
struct lhpf_plan {
	u32 turn;
	u32 count;
	u32 at;
	u32 sent;
	struct lhpf_choice choice[TC_LHPF_MAX_PORTS];
};

static __always_inline void lhpf_plan_clear(struct lhpf_plan *plan)
{
	plan->count = 0;
	plan->at = 0;
	plan->sent = 0;
}

static inline void lhpf_plan_configure(struct lhpf_plan *plan, u32 turn)
{
	plan->turn = turn;
	lhpf_plan_clear(plan);
}

static __always_inline u32 lhpf_plan_size(const struct lhpf_plan *plan)
{
	return plan->count;
}

static __always_inline void lhpf_plan_add(struct lhpf_plan *plan, struct lhpf_pair pair,
					  enum lhpf_way way)
{
	plan->choice[plan->count++] = (struct lhpf_choice){ pair, way };
}

/* The pair that is sending, or NULL once all have. */
static __always_inline const struct lhpf_choice *lhpf_plan_peek(const struct lhpf_plan *plan)
{
	return plan->at < plan->count ? &plan->choice[plan->at] : NULL;
}

static __always_inline void lhpf_plan_advance(struct lhpf_plan *plan)
{
	plan->at++;
	plan->sent = 0;
}

/* Moves on once the pair that is sending has had its turn. Returns what it has had. */
static __always_inline u32 lhpf_plan_sent(struct lhpf_plan *plan, u32 len)
{
	u32 sent = plan->sent + len;

	plan->sent = sent;
	if (sent >= plan->turn)
		lhpf_plan_advance(plan);
	return sent;
}

#endif /* LHPF_PLAN_H */
