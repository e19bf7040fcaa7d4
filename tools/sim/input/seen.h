/* SPDX-License-Identifier: GPL-2.0 */
/* What the readers of single packets have in common. */
#ifndef SIM_SEEN_H
#define SIM_SEEN_H

#include <netinet/in.h>
#include <stdint.h>

#include "../model/matrix.h"

/* Compared as bytes, so it has no padding. */
struct flow_key {
	uint8_t address[SIDES][sizeof(struct in6_addr)];
	uint16_t port[SIDES];	/* of the transport; in a list of arrivals, of the switch */
	uint16_t family, protocol;
};

struct seen {
	struct flow_key key;
	double time;		/* as a flow's start; never less than the last one's */
	uint32_t bytes;
};

enum sight { SEEN_PACKET, SEEN_END, SEEN_ERROR };

#endif /* SIM_SEEN_H */
