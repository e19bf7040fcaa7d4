/* SPDX-License-Identifier: GPL-2.0 */
/* Changing the wiring: one run at a time, and each plan whole or not at all. */
#ifndef LHPFCTL_MACHINE_CHANGE_H
#define LHPFCTL_MACHINE_CHANGE_H

#include "wiring/plan.h"
#include "wiring/steps.h"

struct change {
	struct actor actor;
	struct survey survey;
	int lock;
	int orphans;		/* see legacy_free_orphans() */
};

/*
 * Waits its turn, surveys, and removes orphans. From here on, signals wait.
 * Must be followed by change_end(), whatever it returns.
 */
int change_begin(struct change *change, struct kernel *kernel, bool dry_run);
void change_end(struct change *change);

/* After these two, the survey is out of date until change_refresh(). */
int carry_out(struct change *change, struct plan *plan);
int take_down(struct change *change, struct site *fabric);
int change_refresh(struct change *change);

/* carry_out() for a typed command, which any trouble but a leak stops. */
int carry_out_typed(struct change *change, struct plan *plan);

#endif /* LHPFCTL_MACHINE_CHANGE_H */
