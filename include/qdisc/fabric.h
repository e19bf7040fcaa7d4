/* SPDX-License-Identifier: GPL-2.0 */
/* Making a fabric, and moving into one of another size. */
#ifndef LHPF_FABRIC_H
#define LHPF_FABRIC_H

#include <linux/vmalloc.h>

#include "queue.h"

/* Its queue, its state in the scheduler, and its two entries in the heap. */
#define LHPF_VOQ_BYTES \
	(sizeof(struct lhpf_queue) + sizeof(struct lhpf_voq) + 2 * sizeof(u16))

static_assert(LHPF_VOQ_BYTES <= 96);

/* Free it with vfree(). kmalloc would round the size up to a power of two. */
static struct lhpf_fabric *lhpf_fabric_alloc(u32 inputs, u32 outputs)
{
	u32 count = inputs * outputs;
	struct lhpf_fabric *fabric;
	struct lhpf_voq *voqs;

	fabric = __vmalloc(sizeof(*fabric) + count * LHPF_VOQ_BYTES,
			   GFP_KERNEL_ACCOUNT | __GFP_ZERO | __GFP_NOWARN);
	if (!fabric)
		return NULL;

	voqs = (struct lhpf_voq *)&fabric->queues[count];
	fabric->longest.heap = (u16 *)&voqs[count];
	fabric->longest.place = &fabric->longest.heap[count];
	lhpf_sched_init(&fabric->sched, voqs, inputs, outputs);
	return fabric;
}

/*
 * Gives @to the packets, the ports' rates and debts, and the qdisc-wide counters
 * of @from, which is then fit only to be freed. Ports that @to lacks fold onto
 * those that it has, as keys do. Call lhpf_sched_configure() next.
 */
static void lhpf_fabric_move(struct lhpf_fabric *to,
			     const struct lhpf_fabric *from)
{
	const struct lhpf_graph *old = &from->sched.graph;
	struct lhpf_graph *new = &to->sched.graph;
	const struct lhpf_voq *voq;
	struct lhpf_queue *queue;
	struct lhpf_pair pair;
	u32 side, i, index;

	to->sched.stats = from->sched.stats;
	for (side = 0; side < LHPF_SIDES; side++) {
		for (i = 0; i < min(old->ports[side], new->ports[side]); i++) {
			to->sched.own_rate[side][i] = from->sched.own_rate[side][i];
			to->sched.budgets.port[side][i] =
				from->sched.budgets.port[side][i];
		}
	}

	for (i = 0; i < from->longest.size; i++) {
		index = from->longest.heap[i];
		voq = &old->voqs[index];
		pair = lhpf_pair_at(old, index);
		pair.in %= new->ports[LHPF_IN];
		pair.out %= new->ports[LHPF_OUT];

		queue = lhpf_queue(to, pair);
		lhpf_fifo_append(queue, lhpf_rings_load(&from->queues[index]));
		lhpf_graph_add(new, pair, voq->packets, voq->bytes, 0);
		lhpf_voq(new, pair)->head_time =
			lhpf_cb(lhpf_fifo_first(queue))->arrival;
		lhpf_longest_grew(&to->longest, new->voqs,
				  lhpf_voq_index(new, pair));
	}
}

#endif /* LHPF_FABRIC_H */
