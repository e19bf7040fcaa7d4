/* SPDX-License-Identifier: GPL-2.0 */
/* All that differs between kernels for the link. Kbuild probes for LHPF_HAVE_*. */
#ifndef LHPF_LINK_COMPAT_H
#define LHPF_LINK_COMPAT_H

#include <linux/netdevice.h>
#include <net/rtnetlink.h>

#ifdef LHPF_HAVE_NETDEV_LOCK_H
#include <net/netdev_lock.h>
#endif

/* The link transmits without a lock, and never leaves its namespace. */
static inline void lhpf_link_set_flags(struct net_device *dev)
{
#ifdef NETIF_F_LLTX
	dev->features |= NETIF_F_LLTX;
#else
	dev->lltx = true;
#endif
#if defined(NETIF_F_NETNS_LOCAL)
	dev->features |= NETIF_F_NETNS_LOCAL;
#elif defined(LHPF_HAVE_NETNS_IMMUTABLE)
	dev->netns_immutable = true;
#else
	dev->netns_local = true;
#endif
}

#endif /* LHPF_LINK_COMPAT_H */
