/* SPDX-License-Identifier: GPL-2.0 */
/* Files that people bring and that are not read: what each is, and what to do with it. */
#ifndef SIM_FOREIGN_H
#define SIM_FOREIGN_H

#include "grid.h"

/* These fail if they know the file for such a one. @bytes may be its start alone. */
bool foreign_check_bytes(const char *bytes, size_t size, struct diag *diag);
bool foreign_check_grid(const struct grid *grid, struct diag *diag);

#endif /* SIM_FOREIGN_H */
