// SPDX-License-Identifier: GPL-2.0
/*
 * Enqueue and dequeue for a link, which drives its qdisc without the core.
 *
 * The core still runs the qdisc when its timer fires. That only wakes the link's NAPI.
 */
#include "lhpf/direct.h"

#include "dequeue.h"
#include "enqueue.h"
#include "sizes.h"

static_assert(sizeof(struct lhpf_skb_cb) <= LHPF_QDISC_CB_LEN);

bool lhpf_is_qdisc(const struct Qdisc *sch)
{
	return sch->enqueue == lhpf_enqueue;
}

static inline struct sk_buff *lhpf_direct_next(struct Qdisc *sch, struct sk_buff **to_free)
{
	struct sk_buff *skb = lhpf_next_packet(sch);

	lhpf_collect_dropped(sch, to_free);
	return skb;
}

/**
 * lhpf_direct_enqueue() - queue a packet, and see whether it can leave at once
 * @sch: an lhpf qdisc, whose lock is free; BHs are off
 * @skb: with its data at the link header, and no state in its cb
 * @crossed: it has already used the capacity that its input port stands for
 * @may_return: the caller would take @skb back
 *
 * Nothing leaves while NAPI is handing a packet back, which could be overtaken. If some
 * other packet is due, NAPI is woken for it.
 *
 * Return: true if @skb has left before any other, and is the caller's again.
 */
bool lhpf_direct_enqueue(struct Qdisc *sch, struct sk_buff *skb, bool crossed, bool may_return)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct sk_buff *first, *to_free = NULL;
	bool returned = false;
	u64 splits;

	lhpf_init_cb(skb);
	qdisc_skb_cb(skb)->pkt_len = lhpf_frame_len(rcu_dereference_bh(sch->stab), skb->len);

	spin_lock(qdisc_lock(sch));
	splits = q->gso_splits;
	lhpf_set_owner(sch, true);
	lhpf_enqueue_taken(skb, sch, crossed, &to_free);
	lhpf_set_owner(sch, false);
	if (!q->handing_back) {
		/* If @skb is freed by now, no packet that has its address is queued yet. */
		first = lhpf_direct_next(sch, &to_free);
		/* A frag list's first segment has it too, but is no longer the packet. */
		returned = may_return && first == skb && q->gso_splits == splits;
		q->parked = returned ? lhpf_direct_next(sch, &to_free) : first;
		q->handing_back = q->parked;
	}
	/* NAPI gives up if it finds the qdisc deactivated, which need not end in a reset. */
	if (q->parked || (q->handing_back && !test_bit(NAPI_STATE_SCHED, &q->napi->state)))
		napi_schedule(q->napi);
	spin_unlock(qdisc_lock(sch));

	if (unlikely(to_free))
		lhpf_free_dropped(sch, to_free);
	return returned;
}

/* For NAPI, once it has handed back the packet before. It must call until it gets NULL. */
struct sk_buff *lhpf_direct_dequeue(struct Qdisc *sch)
{
	struct lhpf_qdisc *q = qdisc_priv(sch);
	struct sk_buff *skb, *to_free = NULL;

	spin_lock(qdisc_lock(sch));
	skb = q->parked ?: lhpf_direct_next(sch, &to_free);
	q->parked = NULL;
	q->handing_back = skb;
	spin_unlock(qdisc_lock(sch));

	if (unlikely(to_free))
		lhpf_free_dropped(sch, to_free);
	return skb;
}
