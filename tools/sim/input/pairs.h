/* SPDX-License-Identifier: GPL-2.0 */
/* Flows between named hosts, which become ports once all are known. */
#ifndef SIM_PAIRS_H
#define SIM_PAIRS_H

#include "../model/flows.h"
#include "text.h"

struct pairs;

/* Flows are added to @list, with hosts' numbers for ports until pairs_to_matrix(). */
struct pairs *pairs_new(struct flow_list *list);
void pairs_free(struct pairs *pairs);
struct flow_list *pairs_flows(const struct pairs *pairs);

/* A host that is a port even if it has no traffic. */
bool pairs_declare(struct pairs *pairs, const char *host, unsigned long line, struct diag *diag);
/* Returns the new flow, valid until the next call, or NULL. */
struct flow *pairs_add(struct pairs *pairs, const char *source, const char *target, double amount,
		       unsigned long line, struct diag *diag);
/* How often pairs_add() was given @host. */
unsigned long pairs_mentions(struct pairs *pairs, const char *host);
unsigned int pairs_hosts(const struct pairs *pairs);

/*
 * Each host is an input and an output; if that makes too many, it is only what
 * it was used as. Numbers and addresses are sorted, and names keep their order.
 * Unless @most is 0, the quietest hosts share a port, so that @most ports remain.
 */
bool pairs_to_matrix(struct pairs *pairs, unsigned int most, struct matrix *m, struct diag *diag);

#endif /* SIM_PAIRS_H */
