/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's news of devices and tc, as far as it may matter. */
#ifndef LHPFCTL_NETLINK_EVENTS_H
#define LHPFCTL_NETLINK_EVENTS_H

#include "netlink/kernel.h"

#define QDISCS_KNOWN	64

struct events {
	struct nl_sock *socket;
	/*
	 * Reading a qdisc is announced just as changing it is. To tell them
	 * apart, these are the settings that each lhpf was last seen with.
	 */
	struct {
		int ifindex;
		uint32_t settings;
	} qdiscs[QDISCS_KNOWN];
};

int events_open(struct events *events);
void events_close(struct events *events);
/* Leaves out what the requests of @kernel cause in tc. */
void events_ignore(struct events *events, const struct kernel *kernel);
/* To be called when a qdisc may have changed unseen. */
void events_forget(struct events *events);

/* Reads all that waits. True if any of it mattered, or if some was lost. */
bool events_drain(struct events *events);

#endif /* LHPFCTL_NETLINK_EVENTS_H */
