/* SPDX-License-Identifier: GPL-2.0 */
/* A qdisc as the user names it, and the formats that it is printed in. */
#ifndef LHPFCTL_SHOW_H
#define LHPFCTL_SHOW_H

#include "netlink/snapshot.h"

/* On a switch, the device at each port; otherwise empty strings. */
struct port_names {
	char name[SIDES][PORT_SLOTS][IFNAMSIZ];
};

/* Not a possible device name, since it has a space. */
#define HOST_NAME	"this host"

static const char *const side_names[SIDES] = { "input", "output" };

/* Reads the qdisc of @device, or of the switch that @device belongs to. */
int read_device(struct kernel *kernel, const char *device,
		struct snapshot *snapshot, struct port_names *names);

typedef void format_fn(FILE *out, const struct snapshot *snapshot,
		       const struct port_names *names);

format_fn format_table, format_json, format_prometheus;

#endif /* LHPFCTL_SHOW_H */
