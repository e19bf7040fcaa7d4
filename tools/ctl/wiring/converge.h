/* SPDX-License-Identifier: GPL-2.0 */
/* Takes the steps that lead from one layout to another. */
#ifndef LHPFCTL_WIRING_CONVERGE_H
#define LHPFCTL_WIRING_CONVERGE_H

#include "wiring/steps.h"

/* With @restate, the options are sent even if none seems to change. */
int converge(struct actor *actor, const struct layout *now, struct layout *want, bool restate);

#endif /* LHPFCTL_WIRING_CONVERGE_H */
