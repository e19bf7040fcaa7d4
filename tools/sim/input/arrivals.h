/* SPDX-License-Identifier: GPL-2.0 */
/* What the command arrivals prints: a line of slot, input, output and bytes for each packet. */
#ifndef SIM_ARRIVALS_H
#define SIM_ARRIVALS_H

#include <stdio.h>

#include "seen.h"
#include "text.h"

/* Starts as zeros, but for @file. */
struct arrivals {
	FILE *file;
	unsigned long line;
	double slot;
};

/*
 * Whether the whole lines of @text are such a list. Unless @expected, they must
 * also be too many for a square, and too much alike for chance.
 */
bool arrivals_recognise(const char *text, bool expected);
enum sight arrivals_next(struct arrivals *list, struct seen *packet, struct diag *diag);

#endif /* SIM_ARRIVALS_H */
