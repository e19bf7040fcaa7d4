/* SPDX-License-Identifier: GPL-2.0 */
/* "lhpfctl show". */
#ifndef LHPFCTL_VIEW_SHOW_H
#define LHPFCTL_VIEW_SHOW_H

#include "netlink/kernel.h"

int show_command(struct kernel *kernel, int argc, char **argv);

#endif /* LHPFCTL_VIEW_SHOW_H */
