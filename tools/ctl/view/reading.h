/* SPDX-License-Identifier: GPL-2.0 */
/* Finds a qdisc as the user names it, and reads it along with its ports' names. */
#ifndef LHPFCTL_VIEW_READING_H
#define LHPFCTL_VIEW_READING_H

#include "view/names.h"
#include "wiring/layout.h"

/*
 * The device that has the qdisc: @device, or the fabric of its limit or else its
 * switch. Reports a failure.
 */
struct site *find_qdisc_site(const struct survey *survey, const char *device);

/* Replaces what @names held, which must be all zeroes the first time. */
int read_device(struct kernel *kernel, const char *device,
		struct snapshot *snapshot, struct port_names *names);

#endif /* LHPFCTL_VIEW_READING_H */
