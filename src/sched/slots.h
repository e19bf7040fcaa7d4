/* SPDX-License-Identifier: GPL-2.0 */
/*
 * When slots begin. If some port has a rate they follow the caller's clock. If
 * none has, they follow one of their own, which moves on whenever nothing more
 * can be sent.
 */
#ifndef LHPF_SLOTS_H
#define LHPF_SLOTS_H

#include "budget.h"

/* Slots' worth of budget that a port may save. */
#define LHPF_SAVED_SLOTS	3

/* Slots that are made up after a late timer, or a wait for a peer. */
#define LHPF_LATE_SLOTS		3

/**
 * struct lhpf_slots - the clock
 * @timed: some port has a rate
 * @waiting: the present slot has nothing more to send
 * @used: it has sent something
 * @len: ns that the fastest port takes to send a quantum
 * @now: the latest time that the caller has given
 * @end: the next slot starts no sooner
 * @next: while @waiting, when to try again; may be LHPF_NEVER
 */
struct lhpf_slots {
	bool timed;
	bool waiting;
	bool used;
	s64 len;
	s64 now;
	s64 end;
	s64 next;
};

static inline void lhpf_slots_configure(struct lhpf_slots *sl, bool timed, s64 len,
					bool busy, s64 now)
{
	sl->timed = timed;
	sl->len = len;
	sl->now = now;
	sl->end = now;
	sl->next = busy ? now : LHPF_NEVER;
	sl->waiting = true;
}

static __always_inline void lhpf_slots_set_time(struct lhpf_slots *sl, s64 now)
{
	sl->now = now;
}

static __always_inline s64 lhpf_slots_clock(const struct lhpf_slots *sl,
					    const struct lhpf_budgets *b)
{
	return sl->timed ? sl->now : lhpf_slot_start(b);
}

/* The earliest time that is still made up. */
static __always_inline s64 lhpf_slots_lately(const struct lhpf_slots *sl,
					     const struct lhpf_budgets *b)
{
	return sl->timed ? sl->now - LHPF_LATE_SLOTS * sl->len : lhpf_slot_start(b);
}

static __always_inline bool lhpf_slots_waiting(const struct lhpf_slots *sl)
{
	return sl->waiting;
}

static __always_inline bool lhpf_slot_used(const struct lhpf_slots *sl)
{
	return sl->used;
}

static __always_inline s64 lhpf_slots_next(const struct lhpf_slots *sl)
{
	return sl->next;
}

/* The latest time at which the next slot is still made up. One must be due. */
static __always_inline s64 lhpf_slots_latest(const struct lhpf_slots *sl)
{
	return sl->next + LHPF_LATE_SLOTS * sl->len;
}

/* Notes that a packet was sent. Returns whether it is the slot's first. */
static __always_inline bool lhpf_slot_use(struct lhpf_slots *sl)
{
	bool first = !sl->used;

	sl->used = true;
	return first;
}

/* Makes the present slot last until @end at least. */
static __always_inline void lhpf_slot_extend(struct lhpf_slots *sl, s64 end)
{
	sl->end = max(sl->end, end);
}

/* Sends nothing more in this slot, and begins the next at @next. */
static __always_inline void lhpf_slot_close(struct lhpf_slots *sl, s64 next)
{
	sl->waiting = true;
	sl->next = next;
}

/* Likewise, with the next one straight after it. */
static __always_inline void lhpf_slot_finish(struct lhpf_slots *sl)
{
	lhpf_slot_close(sl, sl->end);
}

/* Budgets lapse, or a long stall would end in a long burst. */
static __always_inline void lhpf_slot_expire(struct lhpf_slots *sl, const struct lhpf_budgets *b)
{
	if (!sl->waiting && lhpf_slots_lately(sl, b) >= sl->end)
		lhpf_slot_finish(sl);
}

/* Brings the next slot forward, for a VOQ whose ports are paid until @paid. */
static __always_inline void lhpf_slots_wake(struct lhpf_slots *sl, const struct lhpf_budgets *b,
					    s64 paid)
{
	s64 due = max(lhpf_budget_due(b, paid), sl->end);

	due = max(due, lhpf_slots_clock(sl, b));
	sl->next = min(sl->next, due);
}

/* Opens the present slot again instead, if it has time and budget for that VOQ. */
static __always_inline bool lhpf_slot_resume(struct lhpf_slots *sl, const struct lhpf_budgets *b,
					     s64 paid)
{
	if (max(lhpf_slots_clock(sl, b), paid) >= lhpf_slot_horizon(b))
		return false;
	sl->waiting = false;
	return true;
}

/* For a packet that does not wait for budget: the next slot is due if this one is over. */
static __always_inline void lhpf_slots_catch_up(struct lhpf_slots *sl)
{
	if (sl->now >= sl->end)
		sl->next = min(sl->next, sl->now);
}

/*
 * Begins the next slot, if it is due. After so many @empty ones in a row it skips
 * ahead, which bounds the work of one call.
 */
static __always_inline bool lhpf_slot_begin(struct lhpf_slots *sl, struct lhpf_budgets *b,
					    unsigned int empty)
{
	s64 start = sl->next;

	if (sl->timed ? start > sl->now : start == LHPF_NEVER)
		return false;
	if (empty > LHPF_LATE_SLOTS)
		start = sl->timed ? sl->now : lhpf_budgets_last_due(b);
	else if (sl->timed)
		start = max(start, lhpf_slots_lately(sl, b));

	lhpf_budgets_renew(b, start);
	sl->end = lhpf_slot_horizon(b);
	sl->used = false;
	sl->waiting = false;
	return true;
}

#endif /* LHPF_SLOTS_H */
