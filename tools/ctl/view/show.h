/* SPDX-License-Identifier: GPL-2.0 */
/* "lhpfctl show", and finding a qdisc as the user names it. */
#ifndef LHPFCTL_SHOW_H
#define LHPFCTL_SHOW_H

#include "view/format.h"

/* Reads the qdisc of @device, or of the switch that @device belongs to. */
int read_device(struct kernel *kernel, const char *device,
		struct snapshot *snapshot, struct port_names *names);

int show_command(struct kernel *kernel, int argc, char **argv);

#endif /* LHPFCTL_SHOW_H */
