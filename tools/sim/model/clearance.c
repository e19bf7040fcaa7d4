// SPDX-License-Identifier: GPL-2.0
#include "clearance.h"

uint64_t clearance_slots(const struct policy *policy, const struct fabric_options *options,
			 const struct matrix *counts, slot_visitor *visit)
{
	struct fabric *fabric = fabric_preloaded(policy, options, counts);
	uint64_t slots = 0;

	while (fabric_backlog(fabric)->edges) {
		const struct departure *sent;
		size_t count = fabric_slot(fabric, &sent);

		slots++;
		if (visit)
			visit(slots, sent, count);
	}
	fabric_free(fabric);
	return slots;
}
