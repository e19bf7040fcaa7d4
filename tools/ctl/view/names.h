/* SPDX-License-Identifier: GPL-2.0 */
/* What a qdisc's ports are called, and which two of them are one host. */
#ifndef LHPFCTL_VIEW_NAMES_H
#define LHPFCTL_VIEW_NAMES_H

#include "limit/hosts.h"
#include "pods/label.h"

/* Not possible device names, since they have a space. */
#define THIS_HOST	"this host"
#define ALL_MULTICAST	"all multicast"

struct port_names {
	bool of_limit;
	/* A switch's devices, a limit's hosts or a node's pods; otherwise empty. */
	char name[SIDES][PORT_SLOTS][POD_NAME_SIZE];
	char *addresses[PORT_SLOTS];	/* of a limit's named hosts, or NULL */
};

void names_free(struct port_names *names);

/* The port's device, if it is a switch's, or else "". */
const char *port_device(const struct port_names *names, enum side side, int port);
/* The port's host, by name or else by address, or else "". */
struct text port_host(const struct snapshot *snapshot,
		      const struct port_names *names, enum side side, int port);
/* Whichever of the two it has. */
struct text port_label(const struct snapshot *snapshot,
		       const struct port_names *names, enum side side, int port);

/* A host of a limit. Its uploads are an INPUT, and its downloads an OUTPUT. */
struct host_row {
	const char *name;	/* may be empty */
	const char *listed;	/* a named host's addresses, or NULL */
	struct address address;	/* another's */
	int port[SIDES];	/* 0 while it has none on that side */
};

#define MAX_HOST_ROWS	(SIDES * PORT_SLOTS)

/* Named hosts come first, and the others by address. Returns the count. */
int host_rows(const struct snapshot *snapshot, const struct port_names *names,
	      struct host_row rows[MAX_HOST_ROWS]);
/* Returns @row->listed, or the address as written into @buffer. */
const char *row_addresses(const struct host_row *row, struct text *buffer);
struct text row_label(const struct host_row *row);
/* All zeroes for a side on which the host has no port. */
const struct class_reply *row_class(const struct snapshot *snapshot,
				    const struct host_row *row, enum side side);
/* In bytes/s, or 0 for none. */
uint64_t row_rate(const struct snapshot *snapshot, const struct host_row *row,
		  enum side side);

#endif /* LHPFCTL_VIEW_NAMES_H */
