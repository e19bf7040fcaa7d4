// SPDX-License-Identifier: GPL-2.0
/* The connection to rtnetlink: requests, dumps, and the list of devices. */
#include <errno.h>
#include <netlink/attr.h>
#include <stdlib.h>
#include <string.h>

#include "netlink/kernel.h"

/* The kernel fills no more than this in one part of a dump. */
#define RECEIVE_BYTES	32768

int kernel_open(struct kernel *kernel)
{
	const int on = 1;
	int err, fd;

	*kernel = (struct kernel){ .socket = nl_socket_alloc() };
	if (!kernel->socket)
		return fail("out of memory");
	err = nl_connect(kernel->socket, NETLINK_ROUTE);
	if (err)
		return fail("cannot open rtnetlink: %s", nl_geterror(err));

	/* Without these, errors merely lack the kernel's explanation. */
	fd = nl_socket_get_fd(kernel->socket);
	setsockopt(fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));

	/* A class dump restarts its walk for each part, so keep them few. */
	nl_socket_set_msg_buf_size(kernel->socket, RECEIVE_BYTES);
	nl_socket_enable_msg_peek(kernel->socket);
	return links_read(kernel);
}

void kernel_close(struct kernel *kernel)
{
	nl_cache_free(kernel->links);
	nl_socket_free(kernel->socket);
}

struct exchange {
	struct ack_reply *ack;
	reply_fn *on_reply;
	void *context;
	bool done;
};

static int on_valid(struct nl_msg *msg, void *arg)
{
	struct exchange *exchange = arg;

	if (exchange->on_reply)
		exchange->on_reply(nlmsg_hdr(msg), exchange->context);
	return NL_OK;
}

/* Sees every message first, since libnl would drop the kernel's words. */
static int on_any(struct nl_msg *msg, void *arg)
{
	struct nlmsghdr *reply = nlmsg_hdr(msg);
	struct exchange *exchange = arg;

	if (reply->nlmsg_type == NLMSG_DONE) {
		if (nlmsg_datalen(reply) >= (int)sizeof(int))
			exchange->ack->error = *(int *)nlmsg_data(reply);
		exchange->done = true;
	} else if (parse_ack(reply, exchange->ack)) {
		exchange->done = true;
	}
	return NL_OK;
}

int kernel_talk(struct kernel *kernel, struct nl_msg *request,
		reply_fn *on_reply, void *context)
{
	struct exchange exchange = { &kernel->ack, on_reply, context, false };
	struct nl_cb *callbacks = nl_cb_alloc(NL_CB_DEFAULT);
	int err = -NLE_NOMEM;

	kernel->ack = (struct ack_reply){};
	if (callbacks) {
		nl_cb_set(callbacks, NL_CB_MSG_IN, NL_CB_CUSTOM, on_any,
			  &exchange);
		nl_cb_set(callbacks, NL_CB_VALID, NL_CB_CUSTOM, on_valid,
			  &exchange);
		err = nl_send_auto(kernel->socket, request);
	}
	while (err >= 0 && !exchange.done)
		err = nl_recvmsgs(kernel->socket, callbacks);
	nl_cb_put(callbacks);
	nlmsg_free(request);

	if (err < 0 && !kernel->ack.error) {
		kernel->ack.error = -EIO;
		snprintf(kernel->ack.message, sizeof(kernel->ack.message), "%s",
			 nl_geterror(err));
	}
	return kernel->ack.error;
}

struct text kernel_error(const struct kernel *kernel)
{
	if (kernel->ack.message[0])
		return text_of("%s", kernel->ack.message);
	if (kernel->ack.error == -EPERM)
		return text_of("permission denied; run it as root");
	return text_of("%s", strerror(-kernel->ack.error));
}

/* A message is a page long, and no request here fills a quarter of one. */
struct nl_msg *new_request(int type, int flags, void *header, size_t size)
{
	struct nl_msg *request = nlmsg_alloc_simple(type, flags);

	if (!request || nlmsg_append(request, header, size, NLMSG_ALIGNTO)) {
		fail("out of memory");
		exit(EXIT_FAILURE);
	}
	return request;
}

struct nl_msg *tc_request(int type, int flags, struct tcmsg tc,
			  const char *kind)
{
	struct nl_msg *request = new_request(type, flags, &tc, sizeof(tc));

	if (kind)
		nla_put_string(request, TCA_KIND, kind);
	return request;
}

int tc_dump(struct kernel *kernel, int type, struct tcmsg tc,
	    reply_fn *on_reply, void *context)
{
	if (kernel_talk(kernel, tc_request(type, NLM_F_DUMP, tc, NULL),
			on_reply, context))
		return fail("cannot read from the kernel: %s",
			    kernel_error(kernel).s);
	return 0;
}

int links_read(struct kernel *kernel)
{
	struct nl_cache *links;
	int err = rtnl_link_alloc_cache(kernel->socket, AF_UNSPEC, &links);

	if (err)
		return fail("cannot list the devices: %s", nl_geterror(err));
	nl_cache_free(kernel->links);
	kernel->links = links;
	return 0;
}

/* The list keeps a reference of its own. */
static struct rtnl_link *borrow(struct rtnl_link *link)
{
	rtnl_link_put(link);
	return link;
}

struct rtnl_link *link_named(const struct kernel *kernel, const char *name)
{
	return borrow(rtnl_link_get_by_name(kernel->links, name));
}

struct rtnl_link *link_at(const struct kernel *kernel, int ifindex)
{
	return borrow(rtnl_link_get(kernel->links, ifindex));
}

bool link_is(struct rtnl_link *link, const char *type)
{
	const char *actual = rtnl_link_get_type(link);

	return actual && !strcmp(actual, type);
}
