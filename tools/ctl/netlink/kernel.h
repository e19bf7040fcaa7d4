/* SPDX-License-Identifier: GPL-2.0 */
/* The connection to rtnetlink: requests, dumps, and the list of devices. */
#ifndef LHPFCTL_KERNEL_H
#define LHPFCTL_KERNEL_H

#include <netlink/msg.h>
#include <netlink/route/link.h>

#include "netlink/reply.h"
#include "common/text.h"

struct kernel {
	struct nl_sock *socket;
	struct nl_cache *links;
	struct ack_reply ack;	/* of the latest request */
};

typedef void reply_fn(struct nlmsghdr *reply, void *context);

int kernel_open(struct kernel *kernel);
void kernel_close(struct kernel *kernel);

/*
 * Sends @request, frees it, and hands each reply to @on_reply, which may be
 * NULL. Returns 0, or a negative errno that kernel_error() puts into words.
 */
int kernel_talk(struct kernel *kernel, struct nl_msg *request,
		reply_fn *on_reply, void *context);
struct text kernel_error(const struct kernel *kernel);

/* Like allocate(), these exit when memory runs out. */
struct nl_msg *new_request(int type, int flags, void *header, size_t size);
struct nl_msg *tc_request(int type, int flags, struct tcmsg tc,
			  const char *kind);

/* Dumps qdiscs, classes or filters, and reports a failure. */
int tc_dump(struct kernel *kernel, int type, struct tcmsg tc,
	    reply_fn *on_reply, void *context);

/* Links belong to the list, and last until it is read again. */
int links_read(struct kernel *kernel);
struct rtnl_link *link_named(const struct kernel *kernel, const char *name);
struct rtnl_link *link_at(const struct kernel *kernel, int ifindex);
bool link_is(struct rtnl_link *link, const char *type);

#define for_each_link(link, kernel)					\
	for (struct rtnl_link *(link) =					\
		     (void *)nl_cache_get_first((kernel)->links);	\
	     (link); (link) = (void *)nl_cache_get_next(OBJ_CAST(link)))

#endif /* LHPFCTL_KERNEL_H */
