/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Start-time fair queueing at each port. A VOQ's virtual time there is the bytes that
 * it has had of the port, for each of its parts. It is served when its virtual time is
 * the least at both its ports. It then yields only to VOQs that get no more than it
 * does, which is what max-min fairness asks, whatever the packets' lengths.
 *
 * A VOQ has a virtual time at each of its ports, since only the one that holds it back
 * can tell it from its rivals, and that may be either.
 */
#ifndef LHPF_FQ_H
#define LHPF_FQ_H

#include "state.h"

/* Quanta by which a VOQ may lag behind the others at a port, or lead them. */
#define LHPF_FQ_LAG		8

/*
 * Accounts at both ports for @len bytes of the chosen VOQ, which make @run in a row.
 * Returns whether it was well behind at both.
 */
bool lhpf_fq_sent(struct lhpf_sched *s, u32 len, u32 run);
/* Accounts for @len bytes at the input alone. */
void lhpf_fq_wasted(struct lhpf_sched *s, u32 len);
/* The one of @outputs with the least virtual time at input @in. There must be one. */
unsigned int lhpf_fq_first_output(const struct lhpf_fq *fq, const struct lhpf_graph *g,
				  unsigned int in, const struct lhpf_set *outputs);

/**
 * lhpf_fq_match() - match ports by their virtual times
 * @fq: the virtual times
 * @g: the backlog
 * @edges: each port's peers among the VOQs that may be chosen; some of @g's
 * @ready: the ports that may be used; loses those that are
 * @plan: gains the pairs, at least one if an edge joins two ready ports
 * @reason: of those pairs
 */
void lhpf_fq_match(const struct lhpf_fq *fq, const struct lhpf_graph *g,
		   const struct lhpf_set edges[][LHPF_SET_BITS], struct lhpf_set *ready,
		   struct lhpf_plan *plan, enum lhpf_reason reason);

#endif /* LHPF_FQ_H */
