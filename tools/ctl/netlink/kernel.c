// SPDX-License-Identifier: GPL-2.0
/* The connection to the kernel: requests, dumps, and the list of devices. */
#include <errno.h>
#include <linux/if_link.h>
#include <netlink/attr.h>
#include <stdlib.h>
#include <string.h>

#include "netlink/kernel.h"

/* The kernel fills no more than this in one part of a dump. */
#define RECEIVE_BYTES	32768
/* It never ends a part this early, so a shorter dump was made in one go. */
#define ONE_PART_BYTES	2048
#define DUMP_TRIES	200
/* No request is longer; one with a size table comes nearest. */
#define REQUEST_BYTES	16384

struct nl_sock *socket_open(int protocol)
{
	struct nl_sock *socket = must_have(nl_socket_alloc());
	const int on = 1;
	int fd;

	if (nl_connect(socket, protocol)) {
		nl_socket_free(socket);
		return NULL;
	}

	/* Without these, errors merely lack the kernel's explanation. */
	fd = nl_socket_get_fd(socket);
	setsockopt(fd, SOL_NETLINK, NETLINK_EXT_ACK, &on, sizeof(on));
	setsockopt(fd, SOL_NETLINK, NETLINK_CAP_ACK, &on, sizeof(on));

	/* A class dump restarts its walk for each part, so keep them few. */
	nl_socket_set_msg_buf_size(socket, RECEIVE_BYTES);
	nl_socket_enable_msg_peek(socket);
	return socket;
}

int kernel_open(struct kernel *kernel)
{
	*kernel = (struct kernel){ .socket = socket_open(NETLINK_ROUTE) };
	if (!kernel->socket)
		return fail("cannot open rtnetlink: %s", strerror(errno));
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

/* Sees every message first, since libnl would drop the kernel's words. */
static int on_message(struct nl_msg *msg, void *arg)
{
	struct nlmsghdr *reply = nlmsg_hdr(msg);
	struct exchange *exchange = arg;

	exchange->ack->interrupted |= reply->nlmsg_flags & NLM_F_DUMP_INTR;
	if (reply->nlmsg_type == NLMSG_DONE) {
		if (nlmsg_datalen(reply) >= (int)sizeof(int))
			exchange->ack->error = *(int *)nlmsg_data(reply);
		exchange->done = true;
	} else if (parse_ack(reply, exchange->ack)) {
		exchange->done = true;
	} else if (exchange->on_reply) {
		exchange->on_reply(reply, exchange->context);
	}
	return NL_SKIP;
}

/* @sent is what libnl said of sending the request. */
static int receive(struct kernel *kernel, struct nl_sock *socket, int sent,
		   reply_fn *on_reply, void *context)
{
	struct exchange exchange = { &kernel->ack, on_reply, context, false };
	struct nl_cb *callbacks = must_have(nl_cb_alloc(NL_CB_DEFAULT));
	int err = sent;

	kernel->ack = (struct ack_reply){};
	nl_cb_set(callbacks, NL_CB_MSG_IN, NL_CB_CUSTOM, on_message, &exchange);
	while (err >= 0 && !exchange.done)
		err = nl_recvmsgs(socket, callbacks);
	nl_cb_put(callbacks);

	if (err < 0 && !kernel->ack.error) {
		kernel->ack.error = -EIO;
		snprintf(kernel->ack.message, sizeof(kernel->ack.message), "%s",
			 nl_geterror(err));
	}
	return kernel->ack.error;
}

int kernel_talk(struct kernel *kernel, struct nl_msg *request,
		reply_fn *on_reply, void *context)
{
	int sent = nl_send_auto(kernel->socket, request);

	nlmsg_free(request);
	return receive(kernel, kernel->socket, sent, on_reply, context);
}

int kernel_send_batch(struct kernel *kernel, struct nl_sock *socket,
		      void *messages, size_t size)
{
	return receive(kernel, socket, nl_sendto(socket, messages, size), NULL,
		       NULL);
}

struct text kernel_error(const struct kernel *kernel)
{
	if (kernel->ack.message[0])
		return text_of("%s", kernel->ack.message);
	if (kernel->ack.error == -EPERM)
		return text_of("permission denied; run it as root");
	return text_of("%s", strerror(-kernel->ack.error));
}

struct nl_msg *new_request(int type, int flags, void *header, size_t size)
{
	struct nl_msg *request = must_have(nlmsg_alloc_size(REQUEST_BYTES));

	nlmsg_put(request, NL_AUTO_PORT, NL_AUTO_SEQ, type, 0,
		  flags | NLM_F_REQUEST);
	nlmsg_append(request, header, size, NLMSG_ALIGNTO);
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

/* A dump, kept back until it is known to be whole. */
struct dump {
	struct nlmsghdr **replies;
	size_t count;
	size_t bytes;
	uint32_t filters;	/* a hash of which ones it lists */
};

static void keep_reply(struct nlmsghdr *reply, void *context)
{
	struct dump *dump = context;

	dump->replies = make_room(dump->replies, dump->count, sizeof(void *));
	dump->replies[dump->count++] = memcpy(allocate(1, reply->nlmsg_len),
					      reply, reply->nlmsg_len);
	dump->bytes += reply->nlmsg_len;
	if (reply->nlmsg_type == RTM_NEWTFILTER &&
	    nlmsg_valid_hdr(reply, sizeof(struct tcmsg)))
		dump->filters = hash_bytes(dump->filters, nlmsg_data(reply),
					   sizeof(struct tcmsg));
}

int kernel_dump(struct kernel *kernel, struct nl_sock *socket,
		struct nl_msg *request, reply_fn *on_reply, void *context)
{
	struct nlmsghdr *header = nlmsg_hdr(request);
	uint32_t previous = 0;
	bool whole = false;
	int err = 0;

	for (int tries = 0; !whole && !err && tries < DUMP_TRIES; tries++) {
		struct dump dump = {};

		err = receive(kernel, socket,
			      nl_sendto(socket, header, header->nlmsg_len),
			      keep_reply, &dump);
		/* The kernel marks no dump of filters, so two must agree. */
		whole = !err && !kernel->ack.interrupted &&
			(dump.bytes <= ONE_PART_BYTES || dump.filters == previous);
		previous = dump.filters;
		for (size_t i = 0; i < dump.count; i++) {
			if (whole)
				on_reply(dump.replies[i], context);
			free(dump.replies[i]);
		}
		free(dump.replies);
	}
	nlmsg_free(request);
	if (!whole && !err)
		kernel->ack = (struct ack_reply){
			.error = -EAGAIN,
			.message = "it changes faster than it can be listed",
		};
	return kernel->ack.error;
}

int unreadable(const struct kernel *kernel)
{
	return fail("cannot read from the kernel: %s", kernel_error(kernel).s);
}

static void keep_qdisc(struct nlmsghdr *reply, void *qdisc)
{
	struct qdisc_reply parsed;

	if (parse_qdisc(reply, &parsed))
		*(struct qdisc_reply *)qdisc = parsed;
}

/*
 * A dump of qdiscs resumes by position, and skips a device without a word if
 * another is deleted meanwhile. So each is asked for by itself.
 */
int qdisc_read(struct kernel *kernel, int ifindex, uint32_t parent,
	       struct qdisc_reply *qdisc)
{
	struct tcmsg tc = { .tcm_ifindex = ifindex, .tcm_parent = parent };
	int err;

	*qdisc = (struct qdisc_reply){};
	err = kernel_talk(kernel, tc_request(RTM_GETQDISC, NLM_F_ECHO, tc, NULL),
			  keep_qdisc, qdisc);
	return !err || err == -ENOENT || err == -ENODEV ? 0 : unreadable(kernel);
}

struct listing {
	struct nl_cache *links;
	reply_fn *on_reply;
	void *context;
};

static void add_link(struct nlmsghdr *reply, void *context)
{
	struct nl_msg *msg = must_have(nlmsg_convert(reply));
	const struct listing *listing = context;

	nlmsg_set_proto(msg, NETLINK_ROUTE);
	if (!nl_cache_parse_and_add(listing->links, msg) && listing->on_reply)
		listing->on_reply(reply, listing->context);
	nlmsg_free(msg);
}

int links_read_with(struct kernel *kernel, reply_fn *on_reply, void *context)
{
	struct listing listing = { NULL, on_reply, context };
	struct ifinfomsg all = {};
	struct nl_msg *request = new_request(RTM_GETLINK, NLM_F_DUMP, &all,
					     sizeof(all));

	nla_put_u32(request, IFLA_EXT_MASK, RTEXT_FILTER_SKIP_STATS);
	rtnl_link_alloc_cache(NULL, AF_UNSPEC, &listing.links);
	must_have(listing.links);
	if (kernel_dump(kernel, kernel->socket, request, add_link, &listing)) {
		nl_cache_free(listing.links);
		return unreadable(kernel);
	}
	nl_cache_free(kernel->links);
	kernel->links = listing.links;
	return 0;
}

int links_read(struct kernel *kernel)
{
	return links_read_with(kernel, NULL, NULL);
}

struct rtnl_link *link_named(const struct kernel *kernel, const char *name)
{
	struct rtnl_link *link = rtnl_link_get_by_name(kernel->links, name);

	/* The list keeps a reference of its own. */
	rtnl_link_put(link);
	return link;
}

bool link_is(struct rtnl_link *link, const char *type)
{
	const char *actual = rtnl_link_get_type(link);

	return actual && !strcmp(actual, type);
}
