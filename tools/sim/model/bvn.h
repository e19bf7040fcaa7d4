/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The Birkhoff-von Neumann batch schedule. A batch is the backlog of one
 * moment, padded until every port is as heavy as the heaviest. Such a matrix is
 * a sum of permutations, which are served in turn; arrivals wait for the next.
 */
#ifndef SIM_BVN_H
#define SIM_BVN_H

#include "lhpf/graph.h"

struct bvn;

/* Packets in @backlog must be one byte long. */
struct bvn *bvn_new(const struct lhpf_graph *backlog);
void bvn_free(struct bvn *bvn);
/* Fills @pairs with the VOQs that send in the next slot, and returns how many. */
unsigned int bvn_slot(struct bvn *bvn, struct lhpf_pair *pairs);

#endif /* SIM_BVN_H */
