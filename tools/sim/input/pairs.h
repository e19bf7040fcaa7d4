/* SPDX-License-Identifier: GPL-2.0 */
/* A matrix put together from amounts between named hosts. */
#ifndef SIM_PAIRS_H
#define SIM_PAIRS_H

#include "../model/matrix.h"
#include "text.h"

struct pairs;

struct pairs *pairs_new(void);
void pairs_free(struct pairs *pairs);

/* A host that is a port even if it has no traffic. */
bool pairs_declare(struct pairs *pairs, const char *host, unsigned long line, struct diag *diag);
/* Amounts of one pair add up. */
bool pairs_add(struct pairs *pairs, const char *source, const char *target, double amount,
	       unsigned long line, struct diag *diag);
/* How often pairs_add() was given @host. */
unsigned long pairs_mentions(struct pairs *pairs, const char *host);

/*
 * Each host is an input and an output; if that makes too many, it is only what
 * it was used as. Numbers and addresses are sorted, and names keep their order.
 */
bool pairs_to_matrix(const struct pairs *pairs, struct matrix *m, struct diag *diag);

#endif /* SIM_PAIRS_H */
