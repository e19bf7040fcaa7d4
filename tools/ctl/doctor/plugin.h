/* SPDX-License-Identifier: GPL-2.0 */
/* Whether tc knows lhpf. */
#ifndef LHPFCTL_DOCTOR_PLUGIN_H
#define LHPFCTL_DOCTOR_PLUGIN_H

#include <stdbool.h>

bool check_plugin(void);

#endif /* LHPFCTL_DOCTOR_PLUGIN_H */
