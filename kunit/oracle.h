/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The paper's definitions, worked out the slow way on plain arrays. Nothing
 * here uses the core, apart from its integer types.
 */
#ifndef KUNIT_ORACLE_H
#define KUNIT_ORACLE_H

#include "lhpf/env.h"

#define ORACLE_PORTS		255
/* The most ports a side that oracle_solve() takes. */
#define ORACLE_SMALL		8
#define UNMATCHED		(-1)

enum { INPUTS, OUTPUTS };

/**
 * struct problem - a graph to match
 * @ports: on each side
 * @weight: of each port; 0 if it has no edge
 * @length: of the VOQ from each input to each output; 0 if it is no edge
 */
struct problem {
	int ports[2];
	u64 weight[2][ORACLE_PORTS];
	u32 length[ORACLE_PORTS][ORACLE_PORTS];
};

/* Each port's peer, or UNMATCHED. */
struct answer {
	int mate[2][ORACLE_PORTS];
};

/**
 * struct score - a matching's merits, or the best that any matching has of each
 * @size: pairs
 * @port_weight: of the matched ports together
 * @edge_weight: of the matched VOQs together
 * @threshold: the least weight, from 1, at and above which all ports are matched
 */
struct score {
	u64 size;
	u64 port_weight;
	u64 edge_weight;
	u64 threshold;
};

static inline u32 edge_length(const struct problem *p, int side, int port,
			      int peer)
{
	return side == INPUTS ? p->length[port][peer] : p->length[peer][port];
}

void answer_clear(struct answer *a, const struct problem *p);
struct score oracle_score(const struct problem *p, const struct answer *a);
struct score oracle_solve(const struct problem *p);
u64 oracle_heaviest(const struct problem *p);
bool oracle_has_path(const struct problem *p, const struct answer *a, int side,
		     int root, bool absorbing);
/* One slot of iSLIP. @first is the peer that each port's arbiter ranks first. */
void oracle_islip(const struct problem *p, int first[2][ORACLE_PORTS],
		  struct answer *a);

#endif /* KUNIT_ORACLE_H */
