/* SPDX-License-Identifier: GPL-2.0 */
/* The last checks of a plan: what the module cannot do, and what would get past it. */
#ifndef LHPFCTL_WIRING_FINISH_H
#define LHPFCTL_WIRING_FINISH_H

#include "wiring/plan.h"

/* Call once @plan->want is complete. */
int plan_finish(struct plan *plan);

#endif /* LHPFCTL_WIRING_FINISH_H */
