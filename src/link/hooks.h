/* SPDX-License-Identifier: GPL-2.0 */
/* The link's netfilter hooks. */
#ifndef LHPF_LINK_HOOKS_H
#define LHPF_LINK_HOOKS_H

#include "types.h"

unsigned int lhpf_entry_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state);
unsigned int lhpf_exit_hook(void *priv, struct sk_buff *skb, const struct nf_hook_state *state);
struct lhpf_member *lhpf_last_hook(const struct nf_hook_entries *hooks);
int lhpf_unskip_register(struct net *net);
void lhpf_unskip_unregister(struct net *net);

#endif /* LHPF_LINK_HOOKS_H */
