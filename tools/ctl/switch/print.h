/* SPDX-License-Identifier: GPL-2.0 */
/* What is said about a switch: its port map, its lines, and what it leaves out. */
#ifndef LHPFCTL_SWITCH_PRINT_H
#define LHPFCTL_SWITCH_PRINT_H

#include "wiring/plan.h"

void print_ports(const struct survey *survey, const struct layout *layout);
void print_ports_json(const struct survey *survey, const struct layout *layout);
/* The lines of a file that would make this switch. */
void print_switch_lines(const struct survey *survey, const struct layout *layout);

/* Warns of what the user may not expect of a switch that has been set up. */
void warn_of_switch(const struct plan *plan);

#endif /* LHPFCTL_SWITCH_PRINT_H */
