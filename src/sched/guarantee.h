/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Guaranteed rates: a busy VOQ gets @share per cent of its split of the more crowded
 * of its two ports. A port is split among its busy VOQs by their parts.
 *
 * Each packet moves its VOQ's deadline on by a spacing, the time that the packet would
 * take at that rate. A VOQ that has missed its deadline by more than the guard is
 * overdue, and sends before the matching. No guaranteed rate is more than the VOQ's
 * split of either port, so they always fit together. Documentation/guarantees.rst has
 * the argument.
 *
 * A VOQ's deadline comes no nearer while it is idle. If it did, every packet of a
 * light VOQ would be overdue at once, and near full load the matchings would be left
 * too few edges to carry the heavy ones.
 */
#ifndef LHPF_GUARANTEE_H
#define LHPF_GUARANTEE_H

#include "state.h"

/*
 * Packets by which a VOQ can be ahead of its guaranteed rate, or behind it. Without
 * that lead it would be overdue between any two bursts, and break up good matchings.
 */
#define LHPF_GUARANTEE_LAG	24

/* Busy VOQs start level at @now. With a @share of 0 there are no guarantees. */
void lhpf_guarantees_configure(struct lhpf_sched *s, u32 share, s64 guard, s64 now);
/* Call when a VOQ has become busy, and when it has run dry. */
void lhpf_guarantee_resume(struct lhpf_sched *s, struct lhpf_pair pair);
void lhpf_guarantee_pause(struct lhpf_sched *s, struct lhpf_pair pair);
/* Accounts for @len bytes that the chosen VOQ has sent. */
void lhpf_guarantee_sent(struct lhpf_sched *s, u32 len);
/* Makes a busy VOQ overdue for its next packet, whatever it has had. */
void lhpf_make_overdue(struct lhpf_sched *s, struct lhpf_pair pair);
/* Marks the VOQs whose deadlines are before @late as overdue. */
void lhpf_find_overdue(struct lhpf_guarantees *gr, const struct lhpf_graph *g, s64 late);

static inline bool lhpf_guarantees_on(const struct lhpf_guarantees *gr)
{
	return gr->inverse_share;
}

/* The overdue VOQs, as each side's ports' peers. */
#define lhpf_overdue_edges(gr)	((const struct lhpf_set (*)[LHPF_SET_BITS])(gr)->overdue)

static inline bool lhpf_is_overdue(const struct lhpf_guarantees *gr, struct lhpf_pair pair)
{
	return lhpf_set_has(&gr->overdue[LHPF_IN][pair.in], pair.out);
}

/*
 * Finds the VOQs that are overdue in the slot that begins at @start. Sending only puts
 * a deadline off, so a VOQ that is served well is looked at once in many packets.
 */
static inline void lhpf_guarantees_advance(struct lhpf_guarantees *gr, const struct lhpf_graph *g,
					   s64 start)
{
	if (gr->soonest < start - gr->guard)
		lhpf_find_overdue(gr, g, start - gr->guard);
}

#endif /* LHPF_GUARANTEE_H */
