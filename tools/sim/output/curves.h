/* SPDX-License-Identifier: GPL-2.0 */
/* A sweep's throughput and delay, drawn over whatever it varied. */
#ifndef SIM_CURVES_H
#define SIM_CURVES_H

#include "plot.h"

/* Adds keys to @records, and takes out the delays of runs whose queues grew. */
void curves_write(const char *path, json_object *records);

#endif /* SIM_CURVES_H */
