/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Rules AT_NETFILTER. Each is an nftables table of its own, named after its
 * owner and its device, with one chain and one rule.
 */
#ifndef LHPFCTL_NETLINK_NFT_H
#define LHPFCTL_NETLINK_NFT_H

#include "netlink/filter_write.h"

struct nft_state {
	struct rules ours;	/* a damaged table is a MATCH_UNKNOWN */
	struct rules others;	/* the ifindex of each stranger's ingress chain */
	bool unreadable;	/* for want of privilege */
};

/* A kernel without nftables has no rules. */
int nft_read(struct kernel *kernel, struct nft_state *state);

void nft_command(enum edit edit, const struct rule *rule,
		 const struct rule_names *names, char command[COMMAND_SIZE]);
/* Returns as kernel_talk() does. */
int nft_edit(struct kernel *kernel, enum edit edit, const struct rule *rule,
	     const struct rule_names *names);

#endif /* LHPFCTL_NETLINK_NFT_H */
