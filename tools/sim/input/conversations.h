/* SPDX-License-Identifier: GPL-2.0 */
/* Wireshark's table of conversations, and that of tshark -z conv: a line for both directions. */
#ifndef SIM_CONVERSATIONS_H
#define SIM_CONVERSATIONS_H

#include "grid.h"
#include "pairs.h"
#include "reading.h"

bool conversations_recognise(const struct grid *grid);
bool conversations_read(struct pairs *pairs, const struct grid *grid, const struct reading *how,
			struct diag *diag);

#endif /* SIM_CONVERSATIONS_H */
