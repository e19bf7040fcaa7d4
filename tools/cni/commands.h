/* SPDX-License-Identifier: GPL-2.0 */
/* The specification's commands. Each returns 0, or -1 after noting the error. */
#ifndef LHPF_CNI_COMMANDS_H
#define LHPF_CNI_COMMANDS_H

#include "call.h"

int command_add(struct call *call);
int command_del(struct call *call);
int command_check(struct call *call);
int command_gc(struct call *call);
int command_status(struct call *call);

#endif /* LHPF_CNI_COMMANDS_H */
