// SPDX-License-Identifier: GPL-2.0
/* What a waiting packet counts for against its socket's send buffer. */
#include <net/sock.h>

#include "charge.h"

/*
 * TCP small queues allow a socket a few times the packet that it is about to send.
 * A lost piece is shorter than new data, which would keep the queue too long for
 * its retransmission until the timeout. So a piece counts for next to nothing while
 * it waits. Its one byte keeps the socket alive. The last of a packet counts for just
 * enough that TCP knows of a queue, or XPS would be free to reorder the flow.
 * Returns the piece's LHPF_CB_* flag for that.
 */
u32 lhpf_piece_charge(const struct sk_buff *piece, bool last)
{
	if (!piece->destructor || !piece->sk || !sk_is_tcp(piece->sk))
		return 0;
	return last ? LHPF_CB_TOKEN_CHARGE : LHPF_CB_NO_CHARGE;
}

/* The bytes of a waiting packet's truesize that its socket is spared. */
static u32 lhpf_discount(const struct sk_buff *skb)
{
	u32 kept = lhpf_cb(skb)->flags & LHPF_CB_TOKEN_CHARGE ? SKB_TRUESIZE(1) : 1;

	return skb->truesize - min(kept, skb->truesize);
}

void lhpf_lower_charge(const struct sk_buff *skb)
{
	WARN_ON_ONCE(refcount_sub_and_test(lhpf_discount(skb), &skb->sk->sk_wmem_alloc));
}

/* A packet must count in full again before it leaves, or lets go of its socket. */
void lhpf_restore_charge(const struct sk_buff *skb)
{
	refcount_add(lhpf_discount(skb), &skb->sk->sk_wmem_alloc);
	lhpf_cb(skb)->flags &= ~LHPF_CB_DISCOUNTED;
}
