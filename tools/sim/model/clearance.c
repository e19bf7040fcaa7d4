// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>

#include "../output/progress.h"
#include "clearance.h"

#define PROGRESS_SLOTS 256

uint64_t clearance_slots(const struct policy *policy, const struct fabric_options *options,
			 const struct matrix *counts, slot_visitor *visit)
{
	struct fabric *fabric = fabric_preloaded(policy, options, counts);
	double packets = matrix_sum(counts), gone = 0;
	uint64_t slots = 0;

	while (fabric_backlog(fabric)->edges) {
		const struct departure *sent;
		size_t count = fabric_slot(fabric, &sent);

		slots++;
		gone += (double)count;
		if (visit)
			visit(counts, slots, sent, count);
		if (slots % PROGRESS_SLOTS == 0 && progress_due())
			progress_show("%s: slot %" PRIu64 ", %.1f %% of the packets sent", policy->name,
				      slots, 100 * gone / packets);
	}
	fabric_free(fabric);
	return slots;
}
