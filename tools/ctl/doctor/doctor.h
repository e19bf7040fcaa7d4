/* SPDX-License-Identifier: GPL-2.0 */
/* "lhpfctl doctor". */
#ifndef LHPFCTL_DOCTOR_DOCTOR_H
#define LHPFCTL_DOCTOR_DOCTOR_H

#include "netlink/kernel.h"

int doctor_command(struct kernel *kernel, int argc, char **argv);

#endif /* LHPFCTL_DOCTOR_DOCTOR_H */
