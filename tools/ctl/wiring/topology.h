/* SPDX-License-Identifier: GPL-2.0 */
/* How devices lie on one another, and which of them lead outside. */
#ifndef LHPFCTL_WIRING_TOPOLOGY_H
#define LHPFCTL_WIRING_TOPOLOGY_H

#include "netlink/neighbours.h"
#include "wiring/survey.h"

/* The device that @site is a VLAN, a macvlan or the like of; or NULL. */
const struct site *parent_of(const struct survey *survey, const struct site *site);
/* Whether @lower is @upper, or what it receives can go on up to that. */
bool feeds(const struct survey *survey, const struct site *lower, const struct site *upper);
/* The bridge, or the datapath of Open vSwitch, that @site is a port of; or NULL. */
const struct site *bridge_of(const struct survey *survey, const struct site *site);

#define WAYS_OUT	2

/* The default route of IPv4 for 0, and of IPv6 for 1. */
struct next_hop way_out(const struct survey *survey, int which);
/* The port at which the bridge of @hop has heard the gateway, or NULL. */
const struct site *gateway_port(const struct survey *survey, const struct next_hop *hop);
/* The one port that is not of a guest's kind, or NULL. */
const struct site *likely_port(const struct survey *survey, const struct site *bridge);

#endif /* LHPFCTL_WIRING_TOPOLOGY_H */
