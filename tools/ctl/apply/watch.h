/* SPDX-License-Identifier: GPL-2.0 */
/* "lhpfctl apply --watch": a pass whenever the kernel or the file has news. */
#ifndef LHPFCTL_APPLY_WATCH_H
#define LHPFCTL_APPLY_WATCH_H

#include "apply/config.h"

/* Returns 0 on SIGINT or SIGTERM. SIGHUP replaces @config. */
int watch(struct config *config);

#endif /* LHPFCTL_APPLY_WATCH_H */
