/* SPDX-License-Identifier: GPL-2.0 */
/*
 * When slots begin. If some port has a rate they follow the caller's clock. If
 * none has, they follow one of their own, which moves on whenever nothing more
 * can be sent.
 */
#ifndef LHPF_SLOTS_H
#define LHPF_SLOTS_H

#include "bucket.h"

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

static inline s64 lhpf_slots_clock(const struct lhpf_slots *sl, const struct lhpf_buckets *b)
{
	return sl->timed ? sl->now : b->start;
}

/* The earliest time that is still made up. */
static inline s64 lhpf_slots_lately(const struct lhpf_slots *sl, const struct lhpf_buckets *b)
{
	return sl->timed ? sl->now - LHPF_LATE_SLOTS * sl->len : b->start;
}

/* Sends nothing more in this slot, and begins the next at @next. */
static inline void lhpf_slot_close(struct lhpf_slots *sl, s64 next)
{
	sl->waiting = true;
	sl->next = next;
}

/* Likewise, with the next one straight after it. */
static inline void lhpf_slot_finish(struct lhpf_slots *sl)
{
	lhpf_slot_close(sl, sl->end);
}

/* Brings the next slot forward, for a VOQ whose buckets are empty until @time. */
static inline void lhpf_slots_wake(struct lhpf_slots *sl, const struct lhpf_buckets *b, s64 time)
{
	s64 start = max(lhpf_ready_slot(b, time), sl->end);

	start = max(start, lhpf_slots_clock(sl, b));
	sl->next = min(sl->next, start);
}

static inline bool lhpf_slot_may_begin(const struct lhpf_slots *sl)
{
	return sl->timed ? sl->next <= sl->now : sl->next != LHPF_NEVER;
}

#endif /* LHPF_SLOTS_H */
