/* SPDX-License-Identifier: GPL-2.0 */
/* The picture of replays: the distribution of slowdown, and the backlog over time. */
#ifndef SIM_TIMELINE_H
#define SIM_TIMELINE_H

#include "report.h"

bool timeline_is_replay(json_object *record);
/* A line for each of @records, which are all of replays. */
void timeline_write(const char *path, json_object *records);

#endif /* SIM_TIMELINE_H */
