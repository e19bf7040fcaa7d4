/* SPDX-License-Identifier: GPL-2.0 */
/* What is said about a limit: a table of its rates, or its lines. */
#ifndef LHPFCTL_LIMIT_PRINT_H
#define LHPFCTL_LIMIT_PRINT_H

#include "wiring/layout.h"

void print_limit(const struct layout *layout);
/* The lines of a file that would make this limit. */
void print_limit_lines(const struct layout *layout);

#endif /* LHPFCTL_LIMIT_PRINT_H */
