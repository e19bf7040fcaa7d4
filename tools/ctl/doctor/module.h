/* SPDX-License-Identifier: GPL-2.0 */
/* Whether the running kernel can have sch_lhpf. */
#ifndef LHPFCTL_DOCTOR_MODULE_H
#define LHPFCTL_DOCTOR_MODULE_H

#include "netlink/kernel.h"

bool check_module(struct kernel *kernel);

#endif /* LHPFCTL_DOCTOR_MODULE_H */
