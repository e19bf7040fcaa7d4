/* SPDX-License-Identifier: GPL-2.0 */
/* One pass that makes the kernel agree with a file. */
#ifndef LHPFCTL_APPLY_APPLY_H
#define LHPFCTL_APPLY_APPLY_H

#include "apply/config.h"

struct pass {
	bool dry_run;
	bool waiting;		/* a device that is missing is no fault */

	bool changed;
	bool incomplete;	/* something that the file says is not in force */
	bool stumbled;		/* a step failed, and may not the next time */
};

/* A fault in one entry holds up no other. */
void apply(struct kernel *kernel, const struct config *config, struct pass *pass);

#endif /* LHPFCTL_APPLY_APPLY_H */
