/* SPDX-License-Identifier: GPL-2.0 */
/* Whether this process may change the network. */
#ifndef LHPFCTL_COMMON_PRIVILEGE_H
#define LHPFCTL_COMMON_PRIVILEGE_H

#include <stdbool.h>

bool has_net_admin(void);

#endif /* LHPFCTL_COMMON_PRIVILEGE_H */
