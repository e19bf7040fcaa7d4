/* SPDX-License-Identifier: GPL-2.0 */
/* Both keep @survey up to date with the hooks that they change. */
#ifndef LHPFCTL_SWITCH_CONVERGE_H
#define LHPFCTL_SWITCH_CONVERGE_H

#include "switch/steps.h"

int remove_orphans(struct actor *actor, struct survey *survey, int *removed);
int converge(struct actor *actor, struct survey *survey,
	     const struct layout *now, struct layout *want);

#endif /* LHPFCTL_SWITCH_CONVERGE_H */
