/* SPDX-License-Identifier: GPL-2.0 */
/* Packets that a replay takes one at a time, so that they need not fit in memory. */
#ifndef SIM_FEED_H
#define SIM_FEED_H

#include <stdbool.h>
#include <stdint.h>

struct fed_packet {
	double time;		/* as a flow's start; never less than the last one's */
	uint32_t flow, bytes;
};

struct feed {
	/* False at the end. */
	bool (*next)(struct feed *feed, struct fed_packet *packet);
	void (*close)(struct feed *feed);
};

#endif /* SIM_FEED_H */
