/* SPDX-License-Identifier: GPL-2.0 */
/* The Matrix Market exchange format: coordinates or an array, general or symmetric. */
#ifndef SIM_MTX_H
#define SIM_MTX_H

#include "../model/matrix.h"
#include "reading.h"
#include "text.h"

bool mtx_recognise(const char *text);
/* Cuts up @text. On failure there is nothing to free. */
bool mtx_read(struct matrix *m, char *text, const struct reading *how, struct diag *diag);

#endif /* SIM_MTX_H */
