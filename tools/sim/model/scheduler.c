// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "../util.h"
#include "scheduler.h"

struct scheduler *scheduler_new(const struct scheduler_kind *kind, const struct lhpf_graph *backlog,
				unsigned int parameter, uint32_t seed)
{
	struct scheduler *s = xcalloc(1, kind->size);
	size_t ports;

	/* A generator of its own leaves every policy the same arrivals. */
	*s = (struct scheduler){ kind, backlog, parameter, gsl_rng_alloc(gsl_rng_taus2), NULL };
	gsl_rng_set(s->rng, seed + 1UL);	/* GSL takes 0 to mean another seed */
	ports = scheduler_ports(s);
	s->table = xcalloc(ports * ports * kind->voq_size, 1);
	if (kind->init)
		kind->init(s);
	return s;
}

void scheduler_free(struct scheduler *s)
{
	if (!s)
		return;
	gsl_rng_free(s->rng);
	free(s->table);
	free(s);
}
