/* SPDX-License-Identifier: GPL-2.0 */
/* Packet queues that share one pool, so that memory follows the peak backlog. */
#ifndef SIM_FIFO_H
#define SIM_FIFO_H

#include <stdint.h>

#include "../util.h"

/* Packets link by index, since the pool moves as it grows. Index 0 is none. */
struct packet {
	uint32_t next;
	uint32_t slot;		/* of arrival */
	uint32_t tag;
	uint32_t bytes : 24;
	uint32_t input : 8;	/* oq keeps no queue for each */
};

struct fifo {
	uint32_t head, tail;
};

/* Starts as zeros. */
struct packet_pool {
	struct packet *packets;
	uint32_t room, used, spare;
};

static inline uint32_t pool_take(struct packet_pool *pool)
{
	uint32_t index = pool->spare;

	if (index) {
		pool->spare = pool->packets[index].next;
		return index;
	}
	if (++pool->used >= pool->room) {
		pool->room = pool->used + pool->used / 2 + 1;
		pool->packets = xresize(pool->packets, pool->room, sizeof(*pool->packets));
	}
	return pool->used;
}

/* @packet.next must be 0. */
static inline void fifo_push(struct packet_pool *pool, struct fifo *fifo, struct packet packet)
{
	uint32_t index = pool_take(pool);

	pool->packets[index] = packet;
	if (fifo->head)
		pool->packets[fifo->tail].next = index;
	else
		fifo->head = index;
	fifo->tail = index;
}

/* @fifo must hold a packet. */
static inline struct packet fifo_pop(struct packet_pool *pool, struct fifo *fifo)
{
	struct packet packet = pool->packets[fifo->head];

	pool->packets[fifo->head].next = pool->spare;
	pool->spare = fifo->head;
	fifo->head = packet.next;
	return packet;
}

#endif /* SIM_FIFO_H */
