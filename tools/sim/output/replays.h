/* SPDX-License-Identifier: GPL-2.0 */
/* Prints replays of one file as text, CSV or JSON, and draws them. */
#ifndef SIM_REPLAYS_H
#define SIM_REPLAYS_H

#include "completions.h"

/* @plot may be NULL. */
void replays_report(const struct replay *replays, size_t count, const char *name, enum format format,
		    const char *plot);

#endif /* SIM_REPLAYS_H */
