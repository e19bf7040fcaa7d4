/* SPDX-License-Identifier: GPL-2.0 */
/* The nodes and demands of a network in SNDlib's native format. */
#ifndef SIM_SNDLIB_H
#define SIM_SNDLIB_H

#include "pairs.h"
#include "reading.h"

bool sndlib_recognise(const char *text);
/* Cuts up @text. */
bool sndlib_read(struct pairs *pairs, char *text, const struct reading *how, struct diag *diag);

#endif /* SIM_SNDLIB_H */
