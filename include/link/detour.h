/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A packet's way through the link's qdisc, and back to where it was taken.
 *
 * One that was being sent goes on at once, past netfilter's egress. One that
 * was being received cannot: whoever runs the qdisc may hold a socket's lock.
 * It waits for NAPI, and goes on past tc and netfilter's ingress. Only if it
 * leaves the qdisc while its own hook still runs, that hook simply accepts it.
 */
#ifndef LHPF_LINK_DETOUR_H
#define LHPF_LINK_DETOUR_H

#include <linux/local_lock.h>
#include <linux/netfilter_netdev.h>

#include "bridge.h"
#include "ticket.h"

/* Packets that may wait for NAPI; netdev_max_backlog's default. */
#define LHPF_MAX_RECEIVED	1000

/**
 * struct lhpf_call - what the callers on this CPU's stack are doing with links
 * @entering: the link that is being given a packet, while it is not sending
 * @awaited: that packet, if its hook would take it back; NULL once it has left
 * @awaited_iif: its member, since it may be freed and its address used again
 * @hops: links whose packets are being sent on
 */
struct lhpf_call {
	const struct lhpf_link *entering;
	const struct sk_buff *awaited;
	int awaited_iif;
	u8 hops;
};

struct lhpf_cpu {
	struct lhpf_call call;
	struct task_struct *holder;
	local_lock_t lock;
};

static DEFINE_PER_CPU(struct lhpf_cpu, lhpf_cpu) = {
	.lock = INIT_LOCAL_LOCK(lock),
};

/* Only under PREEMPT_RT can another task cut in while BHs are off. Calls nest. */
static __always_inline bool lhpf_lock_cpu(void)
{
	if (!IS_ENABLED(CONFIG_PREEMPT_RT) || this_cpu_read(lhpf_cpu.holder) == current)
		return false;
	local_lock(&lhpf_cpu.lock);
	this_cpu_write(lhpf_cpu.holder, current);
	return true;
}

static __always_inline void lhpf_unlock_cpu(bool locked)
{
	if (!locked)
		return;
	this_cpu_write(lhpf_cpu.holder, NULL);
	local_unlock(&lhpf_cpu.lock);
}

static void lhpf_link_drop(struct net_device *dev, struct sk_buff *skb)
{
	DEV_STATS_INC(dev, tx_dropped);
	kfree_skb(skb);
}

/* Returns a netfilter verdict. BHs are off. */
static __always_inline unsigned int lhpf_detour(struct lhpf_link *link, struct sk_buff *skb,
						u16 class, bool entry)
{
	bool locked = lhpf_lock_cpu(), may_return = entry && !skb_shared(skb);
	struct lhpf_call *call = this_cpu_ptr(&lhpf_cpu.call), outer = *call;
	unsigned int verdict = NF_STOLEN;

	/* A filter of a link's qdisc sent this packet, and holds the qdisc's lock. */
	if (unlikely(outer.entering)) {
		verdict = NF_ACCEPT;
		goto out;
	}
	skb = skb_share_check(skb, GFP_ATOMIC);
	if (unlikely(!skb)) {
		DEV_STATS_INC(link->dev, tx_dropped);
		goto out;
	}

	lhpf_check_in(skb, link->dev, class, entry, outer.hops);
	call->entering = link;
	call->awaited = may_return ? skb : NULL;
	call->awaited_iif = skb->skb_iif;
	dev_queue_xmit(skb);
	if (may_return && !call->awaited)
		verdict = NF_ACCEPT;
	*call = outer;
out:
	lhpf_unlock_cpu(locked);
	return verdict;
}

static int lhpf_link_poll(struct napi_struct *napi, int budget)
{
	struct lhpf_link *link = container_of(napi, struct lhpf_link, napi);
	struct sk_buff *skb;
	int done;

	rcu_read_lock();
	for (done = 0; done < budget && (skb = skb_dequeue(&link->received)); done++) {
		if (unlikely(!lhpf_check_out(skb) || !lhpf_mend_bridge_state(skb))) {
			lhpf_link_drop(link->dev, skb);
			continue;
		}
		/* Generic XDP comes before the skip, and ignores only such packets. */
		if (unlikely(rcu_access_pointer(skb->dev->xdp_prog)))
			skb->redirected = 1;
		skb->tc_skip_classify = 1;
		netif_receive_skb(skb);
	}
	rcu_read_unlock();

	if (done < budget)
		napi_complete_done(napi, done);
	return done;
}

static bool lhpf_resume_entry(struct lhpf_link *link, struct lhpf_call *call,
			      struct sk_buff *skb)
{
	/* It must not overtake the packets that NAPI has. */
	if (skb == call->awaited && skb->skb_iif == call->awaited_iif &&
	    !test_bit(NAPI_STATE_SCHED, &link->napi.state)) {
		if (unlikely(!lhpf_check_out(skb)))
			return false;
		call->awaited = NULL;
		return true;
	}

	if (unlikely(skb_queue_len_lockless(&link->received) >= LHPF_MAX_RECEIVED))
		return false;
	skb_queue_tail(&link->received, skb);
	napi_schedule(&link->napi);
	return true;
}

/*
 * A queue hides a loop of tunnels from the kernel's own limit on recursion, so
 * the count of hops travels in the ticket.
 */
static bool lhpf_resume_exit(struct lhpf_link *link, struct lhpf_call *call,
			     struct sk_buff *skb)
{
	u8 hops = max_t(u8, call->hops, lhpf_ticket(skb)->hops);
	struct lhpf_call outer = *call;

	if (unlikely(hops == LHPF_MAX_HOPS || !lhpf_check_out(skb) ||
		     !lhpf_mend_bridge_state(skb)))
		return false;

	if (call->entering == link)
		call->entering = NULL;
	call->hops = hops + 1;
	nf_skip_egress(skb, true);
	dev_queue_xmit(skb);
	*call = outer;
	return true;
}

static netdev_tx_t lhpf_link_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct lhpf_link *link = netdev_priv(dev);
	bool locked = lhpf_lock_cpu(), resumed;
	struct lhpf_call *call = this_cpu_ptr(&lhpf_cpu.call);
	unsigned int len = skb->len;

	rcu_read_lock();
	resumed = lhpf_ticket(skb)->entry ? lhpf_resume_entry(link, call, skb) :
					    lhpf_resume_exit(link, call, skb);
	rcu_read_unlock();
	lhpf_unlock_cpu(locked);

	if (likely(resumed)) {
		DEV_STATS_INC(dev, tx_packets);
		DEV_STATS_ADD(dev, tx_bytes, len);
	} else {
		lhpf_link_drop(dev, skb);
	}
	return NETDEV_TX_OK;
}

#endif /* LHPF_LINK_DETOUR_H */
