/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A VOQ's packets: one FIFO, from which the oldest bare ACK can also be taken.
 *
 * ACKs and the rest each form a ring through skb->next, known by its last
 * packet. The FIFO's first packet is the older of the two rings' first.
 *
 * A VOQ has room for one pointer. It names the ring of the rest, whose last
 * packet names the ring of ACKs in skb->prev; or that ring, if it is alone.
 */
#ifndef LHPF_FIFO_H
#define LHPF_FIFO_H

#include "types.h"

/* The last packet of each ring, or NULL. */
struct lhpf_rings {
	struct sk_buff *acks;
	struct sk_buff *rest;
};

static __always_inline struct lhpf_rings
lhpf_rings_load(const struct lhpf_queue *queue)
{
	struct sk_buff *tail = queue->tail;

	if (!tail || lhpf_cb(tail)->ack)
		return (struct lhpf_rings){ .acks = tail };
	return (struct lhpf_rings){ .acks = tail->prev, .rest = tail };
}

static __always_inline void lhpf_rings_store(struct lhpf_queue *queue,
					     struct lhpf_rings rings)
{
	if (rings.rest)
		rings.rest->prev = rings.acks;
	queue->tail = rings.rest ?: rings.acks;
}

/* Joins two rings, either of which may be empty, and returns the last packet. */
static __always_inline struct sk_buff *lhpf_ring_join(struct sk_buff *front,
						      struct sk_buff *back)
{
	if (front && back)
		swap(front->next, back->next);
	return back ?: front;
}

/* Unlinks the first packet, and returns what is now the last. */
static __always_inline struct sk_buff *lhpf_ring_behead(struct sk_buff *last)
{
	if (last->next == last)
		return NULL;
	last->next = last->next->next;
	return last;
}

static __always_inline void lhpf_fifo_append(struct lhpf_queue *queue,
					     struct lhpf_rings more)
{
	struct lhpf_rings rings = lhpf_rings_load(queue);

	rings.acks = lhpf_ring_join(rings.acks, more.acks);
	rings.rest = lhpf_ring_join(rings.rest, more.rest);
	lhpf_rings_store(queue, rings);
}

static __always_inline void lhpf_fifo_push(struct lhpf_queue *queue,
					   struct sk_buff *skb)
{
	skb->next = skb;
	if (lhpf_cb(skb)->ack)
		lhpf_fifo_append(queue, (struct lhpf_rings){ .acks = skb });
	else
		lhpf_fifo_append(queue, (struct lhpf_rings){ .rest = skb });
}

/* The first packet, or NULL. In a tie the ACK goes first, as it always may. */
static __always_inline struct sk_buff *
lhpf_fifo_first(const struct lhpf_queue *queue)
{
	struct lhpf_rings rings = lhpf_rings_load(queue);

	if (!rings.acks)
		return rings.rest ? rings.rest->next : NULL;
	if (rings.rest && lhpf_cb(rings.rest->next)->arrival <
			  lhpf_cb(rings.acks->next)->arrival)
		return rings.rest->next;
	return rings.acks->next;
}

/* The oldest bare ACK, or NULL. */
static struct sk_buff *lhpf_fifo_first_ack(const struct lhpf_queue *queue)
{
	struct sk_buff *last = lhpf_rings_load(queue).acks;

	return last ? last->next : NULL;
}

/* @skb must be the first packet, or the oldest bare ACK. */
static __always_inline void lhpf_fifo_remove(struct lhpf_queue *queue,
					     struct sk_buff *skb)
{
	struct lhpf_rings rings = lhpf_rings_load(queue);

	if (lhpf_cb(skb)->ack)
		rings.acks = lhpf_ring_behead(rings.acks);
	else
		rings.rest = lhpf_ring_behead(rings.rest);
	lhpf_rings_store(queue, rings);
	skb_mark_not_on_list(skb);
	skb->prev = NULL;
}

/* Walks the ring that ends in @last. NULL comes before and after its packets. */
static struct sk_buff *lhpf_ring_next(const struct sk_buff *last,
				      const struct sk_buff *skb)
{
	return skb == last ? NULL : (skb ?: last)->next;
}

#endif /* LHPF_FIFO_H */
