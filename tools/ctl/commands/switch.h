/* SPDX-License-Identifier: GPL-2.0 */
/* "lhpfctl switch". */
#ifndef LHPFCTL_COMMANDS_SWITCH_H
#define LHPFCTL_COMMANDS_SWITCH_H

#include "netlink/kernel.h"

int switch_command(struct kernel *kernel, int argc, char **argv);

#endif /* LHPFCTL_COMMANDS_SWITCH_H */
