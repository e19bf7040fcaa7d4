/* SPDX-License-Identifier: GPL-2.0 */
/* The words that single out one host or port: up, down, burst and parts. */
#ifndef LHPFCTL_WIRING_TERMS_H
#define LHPFCTL_WIRING_TERMS_H

#include "wiring/tuning.h"

struct terms {
	struct rates rates;
	/* These two hold in both directions. */
	bool has_burst, has_parts;
	uint32_t burst, parts;
};

/* Takes one and returns 1; or 0 if none is next; or reports a mistake, and -1. */
int take_term(struct words *words, struct terms *terms);
/* Changes what @terms name, in the port on @side. */
void apply_terms(const struct terms *terms, enum side side, struct own *own);

#endif /* LHPFCTL_WIRING_TERMS_H */
