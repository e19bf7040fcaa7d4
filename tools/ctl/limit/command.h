/* SPDX-License-Identifier: GPL-2.0 */
/* "lhpfctl limit". */
#ifndef LHPFCTL_LIMIT_COMMAND_H
#define LHPFCTL_LIMIT_COMMAND_H

#include "netlink/kernel.h"

int limit_command(struct kernel *kernel, int argc, char **argv);

#endif /* LHPFCTL_LIMIT_COMMAND_H */
