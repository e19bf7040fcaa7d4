/* SPDX-License-Identifier: GPL-2.0 */
/* Prints replays of one file as text, CSV or JSON, and draws them. */
#ifndef SIM_REPLAYS_H
#define SIM_REPLAYS_H

#include "completions.h"

struct replays_style {
	enum format format;
	bool summary;		/* alone, without each flow */
	struct size_bounds bounds;
	const char *plot;	/* or NULL */
};

void replays_report(const struct replay *replays, size_t count, const char *name,
		    const struct replays_style *style);

#endif /* SIM_REPLAYS_H */
