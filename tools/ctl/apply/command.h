/* SPDX-License-Identifier: GPL-2.0 */
/* "lhpfctl apply". */
#ifndef LHPFCTL_APPLY_COMMAND_H
#define LHPFCTL_APPLY_COMMAND_H

#include "netlink/kernel.h"

int apply_command(struct kernel *kernel, int argc, char **argv);

#endif /* LHPFCTL_APPLY_COMMAND_H */
