/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The scheduler with queues and a clock round it, driven as the qdisc drives
 * it. The rig keeps its own accounts, and ends the test if the scheduler ever
 * picks an empty VOQ or a stopped output, exceeds a rate by more than the
 * stated burst, uses a port twice in a textbook slot, or sleeps too long.
 */
#ifndef KUNIT_RIG_H
#define KUNIT_RIG_H

#include "core.h"
#include "harness.h"

#define RIG_PACKETS	8192
#define RIG_MTU		1500
#define MBIT		125000ULL	/* bytes/s */
#define MSEC		1000000LL	/* ns */

/* The stated burst: so many slots' worth, and so many packets. */
#define BURST_QUANTA	10
#define BURST_PACKETS	3ULL

/* Packets are linked by index, and 0 ends a list. */
struct rig_packet {
	u32 len;
	u32 next;
};

struct rig_queue {
	u32 head;
	u32 tail;
	u32 packets;
	u64 sent;	/* bytes */
};

/**
 * struct rig_port - the rig's accounts of a port
 * @rate: bytes/s, or 0
 * @burst: bytes
 * @queued: bytes
 * @sent: bytes
 * @longest: packet sent since the last change of options, or a full one
 * @burst_end: when a wire would finish what was sent since that change
 * @debt_end: likewise for all that it still owes, rounded up
 * @slot: in which it sent last
 */
struct rig_port {
	u64 rate;
	u64 burst;
	u64 queued;
	u64 sent;
	u32 longest;
	s64 burst_end;
	s64 debt_end;
	u64 slot;
};

struct rig {
	struct kunit *test;
	u64 random;
	s64 now;
	u32 ports[LHPF_SIDES];
	struct lhpf_params params;
	s64 slot_ns;		/* 0 if no port has a rate */
	bool refill;		/* each packet sent is replaced by its like */
	struct lhpf_set stopped;
	u32 packets;
	u32 free;
	u32 used;
	u32 busy_count;
	u16 busy[RIG_PACKETS];	/* the queues that hold a packet */
	struct rig_port port[LHPF_SIDES][TC_LHPF_MAX_PORTS];
	struct rig_packet packet[RIG_PACKETS + 1];
	struct rig_queue *queues;
	void *pool;
	struct lhpf_sched *sched;
};

struct rig *rig_new(struct kunit *test);
/* Empties the rig, and sets r->params to the qdisc's defaults with @rate. */
void rig_reset(struct rig *r, u32 inputs, u32 outputs, u64 rate);
/* Puts r->params and r->sched->options into force. */
void rig_configure(struct rig *r);
void rig_textbook(struct rig *r);

static inline struct rig_queue *rig_queue(struct rig *r, u32 in, u32 out)
{
	return &r->queues[in * r->ports[LHPF_OUT] + out];
}

static inline s64 rig_wake_time(const struct rig *r)
{
	return lhpf_sched_wake_time(r->sched, 0);
}

void rig_stop(struct rig *r, u32 out, bool stopped);
void rig_add(struct rig *r, u32 in, u32 out, u32 packets, u32 len);
void rig_drop(struct rig *r, struct lhpf_pair pair);
/* The queue at r->busy[@which]. */
struct lhpf_pair rig_busy_pair(const struct rig *r, u32 which);
/* One dequeue. Returns whether it sent a packet. */
bool rig_send(struct rig *r);
/* Offers the first packet of a busy queue, as if a sparse flow's. */
void rig_offer(struct rig *r, struct lhpf_pair pair);
/* Sends a packet from an idle VOQ if it gets priority, or else drops it. */
bool rig_try_sparse(struct rig *r, struct lhpf_pair pair, u32 len);
/* Dequeues for @duration, with each timer up to @lateness late. */
void rig_run(struct rig *r, s64 duration, u32 lateness);
/* Dequeues until nothing is left. */
void rig_drain(struct rig *r);
/* Compares the scheduler's graph with the queues. */
void rig_audit(struct rig *r);

#endif /* KUNIT_RIG_H */
