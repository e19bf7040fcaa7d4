/* SPDX-License-Identifier: GPL-2.0 */
/* Whether the traffic of a switch or a limit really gets to its qdisc. */
#ifndef LHPFCTL_DOCTOR_REACH_H
#define LHPFCTL_DOCTOR_REACH_H

#include "wiring/survey.h"

/*
 * Checks the switches, limits and pods that @device has to do with, or all of
 * them if it is NULL. Adds their number to @found.
 */
bool check_reach(const struct survey *survey, const char *device, int *found);
/* Whether the lhpf on @site has a port for each busy host. */
bool check_overflows(const struct survey *survey, const struct site *site);

#endif /* LHPFCTL_DOCTOR_REACH_H */
