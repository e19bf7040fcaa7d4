/* SPDX-License-Identifier: GPL-2.0 */
/* What puts a replay's traffic into the fabric, and knows whose packets come out. */
#ifndef SIM_SENDERS_H
#define SIM_SENDERS_H

#include "replay.h"

/* Times are in slots, and those that differ by less than this only by rounding. */
#define SAME_TIME 1e-4

/* How a file's times become those. */
struct timescale {
	double origin, slots_a_unit;
};

static inline double timescale_slots(struct timescale scale, double time)
{
	return (time - scale.origin) * scale.slots_a_unit;
}

struct offer {
	uint64_t packets;
	double bytes;
};

/* A packet with its true bytes, whatever the fabric counts it as. */
struct parcel {
	uint32_t flow;
	double bytes;
	double ready;	/* when it came, which may be before its slot began */
};

/* The first member of each kind's own state, all of which is freed with it. */
struct senders {
	const struct senders_kind *kind;
	const struct replay_setup *setup;
	struct timescale scale;
	struct fabric *fabric;
	double next;	/* when there is more to offer; INFINITY if never */
};

struct senders_kind {
	size_t size;
	void (*open)(struct senders *s);	/* sets @fabric and @next */
	/* Adds what is due in the slot that begins @now. */
	struct offer (*offer)(struct senders *s, double now);
	struct parcel (*sent)(struct senders *s, const struct departure *packet);
	/* Returns the flow that has lost it. */
	uint32_t (*dropped)(struct senders *s, const struct departure *packet);
	void (*close)(struct senders *s);
};

extern const struct senders_kind packet_senders, flow_senders;

#endif /* SIM_SENDERS_H */
