/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Kinds of device whose traffic does not pass the netdev hooks.
 *
 * A packet passes a device's ingress hook only if the stack receives it with that
 * device for its own, and the egress hook only if it is queued there. That holds
 * for cards, veths, tunnels, VLANs, bonds, macvlans and bridges.
 */
#ifndef LHPFCTL_WIRING_KINDS_H
#define LHPFCTL_WIRING_KINDS_H

#include "wiring/survey.h"
#include "wiring/trouble.h"

/* If @site is of such a kind, fills in @trouble, whose remedy names the device to use. */
bool misses_hooks(const struct survey *survey, const struct site *site, struct trouble *trouble);
/* Likewise for any member of @fabric, which an older lhpfctl or ip has let in. */
bool member_misses_hooks(const struct survey *survey, const struct site *fabric,
			 struct trouble *trouble);

#endif /* LHPFCTL_WIRING_KINDS_H */
