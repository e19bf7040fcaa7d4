/* SPDX-License-Identifier: GPL-2.0 */
/* What the module calls of the link type. A kernel without its hooks gets the qdisc alone. */
#ifndef LHPF_LINK_H
#define LHPF_LINK_H

#include <linux/netdevice.h>

#ifdef LHPF_HAVE_LINK
struct napi_struct *lhpf_link_napi(struct net_device *dev);
int __init lhpf_link_register(void);
void lhpf_link_unregister(void);
#else
static inline struct napi_struct *lhpf_link_napi(struct net_device *dev)
{
	return NULL;
}

static inline int lhpf_link_register(void)
{
	return 0;
}

static inline void lhpf_link_unregister(void)
{
}
#endif

#endif /* LHPF_LINK_H */
