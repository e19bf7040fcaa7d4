/* SPDX-License-Identifier: GPL-2.0 */
/* A crossbar that holds packets and sends them slot by slot, as the kernel's core directs. */
#ifndef SIM_FABRIC_H
#define SIM_FABRIC_H

#include "lhpf/graph.h"
#include "matrix.h"
#include "policy.h"

#define NO_GUARD	(-1)
#define DEFAULT_SHARE	50
#define MAX_SLOTS	4e9	/* a packet keeps its slot of arrival in 32 bits */

/* 512 MiB of packets; and the core counts bytes in 32 bits. */
#define MAX_BACKLOG		(1U << 25)
#define MAX_BACKLOG_BYTES	(1U << 31)

struct fabric_options {
	int64_t guard;		/* slots, or NO_GUARD */
	uint32_t share;		/* per cent; in force where the guard is */
	const char *parts_text;	/* as typed, or NULL */
	uint16_t parts[LHPF_SIDES][TC_LHPF_MAX_PORTS];	/* 0 where none were given */
	bool paced;		/* token buckets, in place of the textbook's one packet a pair */
	bool express;
	uint32_t seed;		/* of the arrivals, and of a policy that draws lots */
};

struct departure {
	struct lhpf_pair pair;	/* as fabric_queue() gives it, if packets are only counted */
	uint32_t bytes;
	uint32_t delay;		/* slots */
	uint32_t tag;
};

struct lhpf_matching;

/* Sees each matching being built. */
struct observer {
	void (*start)(struct observer *observer, const struct lhpf_matching *m);
	void (*path)(struct observer *observer, const struct lhpf_matching *m,
		     unsigned int side, unsigned int root);
};

struct fabric;

/* Each port sends @slot_bytes a slot. */
struct fabric *fabric_new(const struct policy *policy, const struct fabric_options *options,
			  unsigned int inputs, unsigned int outputs, uint32_t slot_bytes);
/* The same for packets of @packet_bytes alone, which it only counts: they have no delay or tag. */
struct fabric *fabric_counting(const struct policy *policy, const struct fabric_options *options,
			       unsigned int inputs, unsigned int outputs, uint32_t slot_bytes,
			       uint32_t packet_bytes);
/* A fabric that holds @counts and takes no arrivals. Exits if they are too many. */
struct fabric *fabric_preloaded(const struct policy *policy, const struct fabric_options *options,
				const struct matrix *counts);
void fabric_free(struct fabric *fabric);

/* A packet arrives at the start of the next slot. It departs with the caller's @tag. */
void fabric_add(struct fabric *fabric, struct lhpf_pair pair, uint32_t bytes, uint32_t tag);
/* The same for a counting fabric. The caller keeps its bytes below 2^32. */
void fabric_add_count(struct fabric *fabric, struct lhpf_pair pair, uint32_t packets);
/* Runs one slot. The departures are valid until the next. */
size_t fabric_slot(struct fabric *fabric, const struct departure **departures);
/* Lets @slots pass over an empty fabric, at the cost of one. */
void fabric_rest(struct fabric *fabric, uint32_t slots);
/* Between slots, takes the first packet of the heaviest port's longest VOQ. There must be one. */
struct departure fabric_drop(struct fabric *fabric);

/* The queue that holds a pair's packets: its own, except under oq. */
struct lhpf_pair fabric_queue(const struct fabric *fabric, struct lhpf_pair pair);
const struct lhpf_graph *fabric_backlog(const struct fabric *fabric);
void fabric_observe(struct fabric *fabric, struct observer *observer);

#endif /* SIM_FABRIC_H */
