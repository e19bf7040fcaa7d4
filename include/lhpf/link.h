/* SPDX-License-Identifier: GPL-2.0 */
/* What the module calls of the link type. A kernel without its hooks gets the qdisc alone. */
#ifndef LHPF_LINK_H
#define LHPF_LINK_H

#if defined(CONFIG_NETFILTER_INGRESS) && defined(CONFIG_NETFILTER_EGRESS) && \
	defined(CONFIG_NET_CLS_ACT)
#include "device.h"
#else
#define LHPF_TICKET_OFFSET	QDISC_CB_PRIV_LEN

static struct napi_struct *lhpf_link_napi(struct net_device *dev)
{
	return NULL;
}

static int lhpf_link_register(void)
{
	return 0;
}

static void lhpf_link_unregister(void)
{
}
#endif

#endif /* LHPF_LINK_H */
