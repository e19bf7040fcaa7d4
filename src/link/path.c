// SPDX-License-Identifier: GPL-2.0
/*
 * A packet's way through the link's qdisc, and back to where it was taken.
 *
 * The link is no card, so its packets do not go by dev_queue_xmit(), which would
 * stamp, check, segment and encrypt them for one. The hook gives a packet to the
 * qdisc itself. If that packet is the next to leave, the hook accepts it, and it
 * goes on where it was, on its own CPU.
 *
 * Any other is handed back by NAPI, since a hook's caller may hold a socket's lock.
 * NAPI takes one packet at a time from the qdisc. So when it falls behind, the
 * backlog stays where it is scheduled, and where its drops are counted.
 *
 * Only under some other qdisc is the link driven like a card.
 */
#include <linux/local_lock.h>
#include <linux/netfilter_netdev.h>

#include "lhpf/direct.h"

#include "bridge.h"
#include "path.h"
#include "saved.h"

/**
 * struct lhpf_call - what the callers on this CPU's stack are doing with links
 * @enqueuing: a link's qdisc is being given a packet
 * @past_xdp: a packet is being received again, marked so as to skip generic XDP
 * @hops: links at which the packet that is being sent on has waited
 */
struct lhpf_call {
	bool enqueuing;
	bool past_xdp;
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
static bool lhpf_lock_cpu(void)
{
	if (!IS_ENABLED(CONFIG_PREEMPT_RT) || this_cpu_read(lhpf_cpu.holder) == current)
		return false;
	local_lock(&lhpf_cpu.lock);
	this_cpu_write(lhpf_cpu.holder, current);
	return true;
}

static void lhpf_unlock_cpu(bool locked)
{
	if (!locked)
		return;
	this_cpu_write(lhpf_cpu.holder, NULL);
	local_unlock(&lhpf_cpu.lock);
}

/* NULL until the link is registered, which may be after it has a member. */
static struct Qdisc *lhpf_link_qdisc(const struct lhpf_link *link)
{
	return rcu_dereference_bh(netdev_get_tx_queue(link->dev, 0)->qdisc);
}

static void lhpf_link_drop(struct net_device *dev, struct sk_buff *skb)
{
	DEV_STATS_INC(dev, tx_dropped);
	kfree_skb(skb);
}

/* Counts a packet that has left the qdisc, and gives it back to @member. Or drops it. */
static bool lhpf_link_release(struct net_device *dev, struct sk_buff *skb,
			      struct net_device *member)
{
	unsigned int len = skb->len;

	if (unlikely(!lhpf_restore_state(skb, member))) {
		lhpf_link_drop(dev, skb);
		return false;
	}
	DEV_STATS_INC(dev, tx_packets);
	DEV_STATS_ADD(dev, tx_bytes, len);
	return true;
}

/* Shows tcpdump what leaves the qdisc, as the core does for any other. */
static void lhpf_link_tap(struct net_device *dev, struct sk_buff *skb)
{
	if (unlikely(dev_nit_active(dev)))
		dev_queue_xmit_nit(skb, dev);
}

/* Returns a netfilter verdict. BHs are off. */
unsigned int lhpf_link_take(struct lhpf_link *link, struct sk_buff *skb, u16 class, bool entry)
{
	/* A limit's download, which names only its input, has used that input's capacity. */
	bool crossed = TC_LHPF_INPUT(class) && !TC_LHPF_OUTPUT(class) && skb->skb_iif;
	bool locked = lhpf_lock_cpu(), may_return = !skb_shared(skb), returned = false;
	struct lhpf_call *call = this_cpu_ptr(&lhpf_cpu.call);
	struct Qdisc *sch = lhpf_link_qdisc(link);
	struct net_device *member = skb->dev;
	unsigned int verdict = NF_ACCEPT;
	char cb[sizeof(skb->cb)];

	/*
	 * A link that is down or has no qdisc limits nothing, and drops nothing. Nor does it
	 * take what a filter of a link's qdisc sends, which holds that qdisc's lock.
	 */
	if (unlikely(!sch || !sch->enqueue || (sch->flags & TCQ_F_BUILTIN) || call->enqueuing))
		goto out;

	verdict = NF_STOLEN;
	skb = skb_share_check(skb, GFP_ATOMIC);
	if (unlikely(!skb)) {
		DEV_STATS_INC(link->dev, tx_dropped);
		goto out;
	}

	memcpy(cb, skb->cb, sizeof(cb));
	lhpf_save_state(skb, link->dev, class, entry, call->hops);
	call->enqueuing = true;
	if (likely(lhpf_is_qdisc(sch)))
		returned = lhpf_direct_enqueue(sch, skb, crossed, may_return);
	else
		dev_queue_xmit(skb);
	call->enqueuing = false;
	if (!returned)
		goto out;

	lhpf_link_tap(link->dev, skb);
	if (lhpf_link_release(link->dev, skb, member)) {
		memcpy(skb->cb, cb, sizeof(cb));
		verdict = NF_ACCEPT;
	}
out:
	lhpf_unlock_cpu(locked);
	return verdict;
}

/* The packet goes on past taps, tc and netfilter's ingress. RPS has steered it before. */
static void lhpf_resume_entry(struct lhpf_call *call, struct sk_buff *skb)
{
	/* Generic XDP comes before the skip, and ignores only such packets. */
	if (unlikely(rcu_access_pointer(skb->dev->xdp_prog))) {
		skb->redirected = 1;
		call->past_xdp = true;
	}
	/* To its reader it arrives now, or ping would not see the wait. */
	if (skb_tstamp(skb))
		__net_timestamp(skb);
	skb->tc_skip_classify = 1;
	if (unlikely(skb_pfmemalloc(skb)))
		netif_receive_skb(skb);
	else
		netif_receive_skb_core(skb);
	call->past_xdp = false;
}

/* Whether this CPU is handing back a packet that it has marked to skip generic XDP. */
bool lhpf_skipping_xdp(void)
{
	return this_cpu_read(lhpf_cpu.call.past_xdp);
}

/* The packet goes on past netfilter's egress. */
static void lhpf_resume_exit(struct lhpf_call *call, struct sk_buff *skb, u8 hops)
{
	call->hops = hops + 1;
	nf_skip_egress(skb, true);
	dev_queue_xmit(skb);
	call->hops = 0;
}

/*
 * A queue hides a loop of tunnels from the kernel's own limit on recursion, so the
 * count of hops travels in the saved state.
 */
static void lhpf_hand_back(struct lhpf_link *link, struct lhpf_call *call, struct sk_buff *skb)
{
	struct net_device *member = dev_get_by_index_rcu(dev_net(link->dev), skb->skb_iif);
	struct lhpf_saved saved = *lhpf_saved(skb);

	if (unlikely(saved.magic != LHPF_SAVED_MAGIC || !member || !netif_running(member) ||
		     saved.hops == LHPF_MAX_HOPS || !lhpf_update_bridge_state(skb))) {
		lhpf_link_drop(link->dev, skb);
		return;
	}
	if (!lhpf_link_release(link->dev, skb, member))
		return;
	if (saved.entry)
		lhpf_resume_entry(call, skb);
	else
		lhpf_resume_exit(call, skb, saved.hops);
}

static struct sk_buff *lhpf_link_next(struct lhpf_link *link)
{
	struct Qdisc *sch = lhpf_link_qdisc(link);
	struct sk_buff *skb;

	if (!skb_queue_empty_lockless(&link->ready))
		return skb_dequeue(&link->ready);
	skb = lhpf_is_qdisc(sch) ? lhpf_direct_dequeue(sch) : NULL;
	if (skb)
		lhpf_link_tap(link->dev, skb);
	return skb;
}

int lhpf_link_poll(struct napi_struct *napi, int budget)
{
	struct lhpf_link *link = container_of(napi, struct lhpf_link, napi);
	bool locked = lhpf_lock_cpu();
	struct sk_buff *skb;
	int done;

	rcu_read_lock();
	for (done = 0; done < budget && (skb = lhpf_link_next(link)); done++)
		lhpf_hand_back(link, this_cpu_ptr(&lhpf_cpu.call), skb);
	rcu_read_unlock();
	lhpf_unlock_cpu(locked);

	if (done < budget) {
		if (unlikely(READ_ONCE(link->stopped))) {
			WRITE_ONCE(link->stopped, false);
			netif_tx_wake_all_queues(link->dev);
		}
		napi_complete_done(napi, done);
	}
	return done;
}

/* Only some other qdisc sends here. It is stopped while NAPI has enough to do. */
netdev_tx_t lhpf_link_xmit(struct sk_buff *skb, struct net_device *dev)
{
	struct lhpf_link *link = netdev_priv(dev);

	if (skb_queue_len_lockless(&link->ready) >= NAPI_POLL_WEIGHT) {
		netif_tx_stop_all_queues(dev);
		WRITE_ONCE(link->stopped, true);
	}
	skb_queue_tail(&link->ready, skb);
	napi_schedule(&link->napi);
	return NETDEV_TX_OK;
}
