/* SPDX-License-Identifier: GPL-2.0 */
/* What nftables has at devices' ingress that can take packets past a hook. */
#ifndef LHPFCTL_NETLINK_NFT_H
#define LHPFCTL_NETLINK_NFT_H

#include "netlink/kernel.h"

#define NFT_NAME_SIZE	64

struct nft_hook {
	bool flowtable;		/* or else a chain, in a table that has a "fwd" */
	char name[NFT_NAME_SIZE];	/* the flowtable's, or that table's */
	char device[IFNAMSIZ];
	bool prefix;		/* it is every device whose name starts so */
	bool legacy;		/* as in struct rule */
};

struct nft_hooks {
	struct nft_hook *at;
	size_t count;
	bool unreadable;	/* for want of privilege */
};

/* The caller frees @hooks->at, whatever this returns. */
int nft_hooks_read(struct kernel *kernel, struct nft_hooks *hooks);
bool nft_hook_is_on(const struct nft_hook *hook, const char *device);
/* What it does to a limit on what @device receives, and how to end that. */
struct text nft_hook_fault(const struct nft_hook *hook, const char *device);
struct text nft_hook_remedy(const struct nft_hook *hook, const char *device);

struct nl_msg *nft_request(int type, int flags, int family);
struct nlattr *nft_attr(struct nlmsghdr *reply, int type);
/* Returns as kernel_talk() does. A kernel without nftables has nothing to list. */
int nft_dump(struct kernel *kernel, int type, int family, reply_fn *on_reply, void *context);

#endif /* LHPFCTL_NETLINK_NFT_H */
