/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Loans: the guard for VOQs that no matching ever sees.
 *
 * A packet may take longer than a slot, at a slow port or if it is large. Ports
 * that send such packets are ready only now and then, and two of them can stay
 * out of step for good, which starves the VOQ between them. So a port that has
 * just sent one looks at its next VOQ. If that has been passed over, it sends
 * one packet on credit, and both its ports pay that off before they send again.
 */
#ifndef LHPF_LOAN_H
#define LHPF_LOAN_H

#include "sched_types.h"

/* After a loan is repaid, a port goes so many times its length without one. */
#define LHPF_LOAN_REST	2

/* Call as s->pair's turn ends, for a port where its packet outlasts a slot. */
static inline void lhpf_loan_seek(struct lhpf_sched *s, unsigned int side,
				  unsigned int index)
{
	struct lhpf_port *port = &s->budgets.port[side][index];
	const struct lhpf_graph *g = &s->graph;
	struct lhpf_pair pair;

	if (port->next_loan >= s->budgets.horizon ||
	    !lhpf_set_has(&g->busy[side], index, true))
		return;

	port->loan_cursor = lhpf_set_after(&g->peers[side][index],
					   port->loan_cursor, true);
	pair = lhpf_pair_of(side, index, port->loan_cursor);
	if (lhpf_turn_before(lhpf_voq(g, pair), lhpf_voq(g, s->pair))) {
		s->borrower = pair;
		s->loan_wanted = true;
	}
}

/* Whether s->borrower is overdue, and neither of its ports owes for a loan. */
static inline bool lhpf_loan_granted(const struct lhpf_sched *s, s64 now)
{
	const struct lhpf_voq *voq = lhpf_voq(&s->graph, s->borrower);
	const struct lhpf_budgets *b = &s->budgets;

	return voq->packets && voq->head_time < now - s->params.guard &&
	       b->port[LHPF_IN][s->borrower.in].next_loan < b->horizon &&
	       b->port[LHPF_OUT][s->borrower.out].next_loan < b->horizon;
}

/* Call once the port has been charged the @duration of the packet lent. */
static inline void lhpf_loan_record(struct lhpf_port *port, s64 duration)
{
	port->next_loan = port->paid_until + LHPF_LOAN_REST * duration;
}

#endif /* LHPF_LOAN_H */
