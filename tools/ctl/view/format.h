/* SPDX-License-Identifier: GPL-2.0 */
/* The formats that a snapshot is printed in. */
#ifndef LHPFCTL_VIEW_FORMAT_H
#define LHPFCTL_VIEW_FORMAT_H

#include "netlink/snapshot.h"

/* On a switch, the device at each port; otherwise empty strings. */
struct port_names {
	char name[SIDES][PORT_SLOTS][IFNAMSIZ];
};

/* Not a possible device name, since it has a space. */
#define HOST_NAME	"this host"

static const char *const side_names[SIDES] = { "input", "output" };

typedef void format_fn(FILE *out, const struct snapshot *snapshot,
		       const struct port_names *names);

format_fn format_table, format_json, format_prometheus;

#endif /* LHPFCTL_VIEW_FORMAT_H */
