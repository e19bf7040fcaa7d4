/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a switch finds a packet's VOQ.
 *
 * Each port is a member with its number for an input, and takes what it is about
 * to send for that output. What came in by no port is the host's.
 *
 * If the host is a port, the bridge is a member too, and takes what it passes
 * up for the host's output. Multicast then has an unlimited port of its own, so
 * that the sender pays once.
 */
#ifndef LHPFCTL_SWITCH_FABRIC_H
#define LHPFCTL_SWITCH_FABRIC_H

#include "wiring/layout.h"

/* The numbers after the devices'. With none to spare, they share the last. */
struct extra_ports {
	int host;		/* always an input */
	bool host_is_port;	/* and an output too */
	int multicast;		/* or 0 */
};

static inline struct extra_ports extra_ports_of(const struct layout *layout)
{
	const struct hooks *hooks = &layout->hooks;

	return (struct extra_ports){ hooks->host_input, hooks->multicast, hooks->multicast };
}

/* The settings of the device at @port, or with 0 of the bridge. */
static inline struct member switch_member(enum role role, struct extra_ports extra, int port)
{
	if (!port)
		return (struct member){ .entry = TC_LHPF_MINOR(0, extra.host) };
	return (struct member){
		.input = port,
		.exit = TC_LHPF_MINOR(0, port),
		/* What a bridge forwards still knows its port. */
		.stamp = role == LISTED_SWITCH || extra.host_is_port,
	};
}

#endif /* LHPFCTL_SWITCH_FABRIC_H */
