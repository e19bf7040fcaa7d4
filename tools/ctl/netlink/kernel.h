/* SPDX-License-Identifier: GPL-2.0 */
/* The connection to the kernel: requests, dumps, and the list of devices. */
#ifndef LHPFCTL_NETLINK_KERNEL_H
#define LHPFCTL_NETLINK_KERNEL_H

#include <netlink/msg.h>
#include <netlink/route/link.h>

#include "common/text.h"
#include "netlink/reply.h"

#define NLM_F_NEW	(NLM_F_CREATE | NLM_F_EXCL)

struct kernel {
	struct nl_sock *socket;
	struct nl_cache *links;
	struct ack_reply ack;	/* of the latest request */
};

typedef void reply_fn(struct nlmsghdr *reply, void *context);

/* NULL on failure, with errno set. */
struct nl_sock *socket_open(int protocol);
int kernel_open(struct kernel *kernel);
void kernel_close(struct kernel *kernel);

struct nl_msg *new_request(int type, int flags, void *header, size_t size);
struct nl_msg *tc_request(int type, int flags, struct tcmsg tc,
			  const char *kind);

/*
 * Sends @request, frees it, and hands each reply to @on_reply, which may be
 * NULL. Like the next two, it returns 0, or a negative errno that
 * kernel_error() puts into words.
 */
int kernel_talk(struct kernel *kernel, struct nl_msg *request,
		reply_fn *on_reply, void *context);
/* Likewise, but repeats a dump that a change may have left with a hole. */
int kernel_dump(struct kernel *kernel, struct nl_sock *socket,
		struct nl_msg *request, reply_fn *on_reply, void *context);
/* Waits for the first answer only, so @socket is of no further use. */
int kernel_send_batch(struct kernel *kernel, struct nl_sock *socket,
		      void *messages, size_t size);
struct text kernel_error(const struct kernel *kernel);
/* Reports the failure of a reading, and returns -1. */
int unreadable(const struct kernel *kernel);

/* @qdisc is all zeroes if there is none, or no such device any more. */
int qdisc_read(struct kernel *kernel, int ifindex, uint32_t parent,
	       struct qdisc_reply *qdisc);

/* Links belong to the list, and last until it is read again. */
int links_read(struct kernel *kernel);
/* Likewise, and shows @on_reply each link's message, of which libnl keeps only part. */
int links_read_with(struct kernel *kernel, reply_fn *on_reply, void *context);
struct rtnl_link *link_named(const struct kernel *kernel, const char *name);
bool link_is(struct rtnl_link *link, const char *type);

#define for_each_link(link, kernel)					\
	for (struct rtnl_link *(link) =					\
		     (void *)nl_cache_get_first((kernel)->links);	\
	     (link); (link) = (void *)nl_cache_get_next(OBJ_CAST(link)))

#endif /* LHPFCTL_NETLINK_KERNEL_H */
