/* SPDX-License-Identifier: GPL-2.0 */
/* "lhpfctl limit". */
#ifndef LHPFCTL_COMMANDS_LIMIT_H
#define LHPFCTL_COMMANDS_LIMIT_H

#include "netlink/kernel.h"

int limit_command(struct kernel *kernel, int argc, char **argv);

#endif /* LHPFCTL_COMMANDS_LIMIT_H */
