/* SPDX-License-Identifier: GPL-2.0 */
/*
 * How a switch finds a packet's VOQ, with a few rules for each port.
 *
 * A packet is tagged with its input as it comes in, and redirected as it is
 * about to leave. In the fabric, a packet with no tag gets the host's. The
 * record of the port that redirected it then leads to that port's chain, which
 * joins the tag's input and its own output to a class. stamps.h says how a routed
 * packet gets its tag. Where others' filters stand in the way of all that, an
 * exit has a filter for each input that it would not know.
 *
 * If the host is a port, what the bridge passes up is redirected too, and has
 * the host for its output. Multicast is then redirected as it comes in, to an
 * unlimited port of its own, from which its copies go out: the sender pays once.
 */
#ifndef LHPFCTL_SWITCH_FABRIC_H
#define LHPFCTL_SWITCH_FABRIC_H

#include "wiring/plan.h"

/* The numbers after the devices'. With none to spare, they share the last. */
struct extra_ports {
	int host;		/* always an input */
	bool host_is_port;	/* and an output too */
	int multicast;		/* or 0 */
};

struct extra_ports extra_ports_of(const struct layout *layout);

/* Plans every rule for @plan->want.members. @bridge may be NULL. */
void wire_switch(struct plan *plan, const struct site *bridge,
		 struct extra_ports extra);
/* How many filters at exits stand in for tags. */
int exit_lookups(const struct layout *layout);

#endif /* LHPFCTL_SWITCH_FABRIC_H */
