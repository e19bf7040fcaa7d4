/* SPDX-License-Identifier: GPL-2.0 */
/* The layout that a limit should have: its side, its totals and its hosts. */
#ifndef LHPFCTL_LIMIT_PLAN_H
#define LHPFCTL_LIMIT_PLAN_H

#include "limit/wish.h"
#include "wiring/plan.h"

/* Must be followed by plan_free(), whatever it returns. */
int plan_limit(struct plan *plan, const struct survey *survey,
	       const struct limit_wish *wish);

#endif /* LHPFCTL_LIMIT_PLAN_H */
