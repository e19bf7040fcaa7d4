/* SPDX-License-Identifier: GPL-2.0 */
/* Whether a device has tcx programs at its ingress. */
#ifndef LHPFCTL_NETLINK_TCX_H
#define LHPFCTL_NETLINK_TCX_H

#include <stdbool.h>

/* False before Linux 6.6, and without CAP_NET_ADMIN. */
bool has_tcx(int ifindex);

#endif /* LHPFCTL_NETLINK_TCX_H */
