/* SPDX-License-Identifier: GPL-2.0 */
/* "lhpfctl top". */
#ifndef LHPFCTL_VIEW_TOP_H
#define LHPFCTL_VIEW_TOP_H

#include "netlink/kernel.h"

int top_command(struct kernel *kernel, int argc, char **argv);

#endif /* LHPFCTL_VIEW_TOP_H */
