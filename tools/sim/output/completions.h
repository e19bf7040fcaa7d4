/* SPDX-License-Identifier: GPL-2.0 */
/* A replay's results, as JSON records. */
#ifndef SIM_COMPLETIONS_H
#define SIM_COMPLETIONS_H

#include "../model/replay.h"
#include "report.h"

#define MAX_BOUNDS 16

/* Between classes of size, in bytes and rising. A class includes its upper bound. */
struct size_bounds {
	size_t count;
	double bytes[MAX_BOUNDS];
};

/* All but the flows, of which there may be too many to hold as JSON at once. */
json_object *replay_record(const struct replay *replay, const char *name,
			   const struct size_bounds *bounds);
/* These add to @record. */
void put_flow(json_object *record, const struct replay *replay, size_t index);
void put_coflow(json_object *record, const struct replay *replay, size_t index);

#endif /* SIM_COMPLETIONS_H */
