/* SPDX-License-Identifier: GPL-2.0 */
/* Draining a backlog to which nothing is added. */
#ifndef SIM_CLEARANCE_H
#define SIM_CLEARANCE_H

#include "fabric.h"

typedef void slot_visitor(const struct matrix *counts, uint64_t slot, const struct departure *sent,
			  size_t count);

/* Returns the slots that it takes. Shows each one, counting from 1, to any @visit. */
uint64_t clearance_slots(const struct policy *policy, const struct fabric_options *options,
			 const struct matrix *counts, slot_visitor *visit);

#endif /* SIM_CLEARANCE_H */
