/* SPDX-License-Identifier: GPL-2.0 */
/* The switches under /proc/sys/net. */
#ifndef LHPFCTL_COMMON_SYSCTL_H
#define LHPFCTL_COMMON_SYSCTL_H

#include <stdbool.h>

/* Returns @otherwise if the file at @path cannot be read. */
bool sysctl_is_on(const char *path, bool otherwise);

#endif /* LHPFCTL_COMMON_SYSCTL_H */
