// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/filter.h>
#include <netinet/in.h>

/* After the C library's, whose definitions they would repeat. */
#include <linux/netfilter.h>
#include <linux/netfilter/nf_tables.h>
#include <linux/netfilter/nfnetlink.h>

#include "netlink/attr.h"
#include "netlink/events.h"

#define MESSAGE_BYTES	32768
/* A flood of events must not put off the repair. */
#define MAX_READS	4096

int events_open(struct events *events)
{
	struct nl_sock *route = socket_open(NETLINK_ROUTE);

	*events = (struct events){ .sockets = { route } };
	if (!route ||
	    nl_socket_add_memberships(route, RTNLGRP_LINK, RTNLGRP_TC, 0))
		return fail("cannot listen to the kernel: %s", strerror(errno));

	/* Whoever may not listen to nftables cannot have put rules in it. */
	events->sockets[1] = socket_open(NETLINK_NETFILTER);
	if (events->sockets[1])
		nl_socket_add_membership(events->sockets[1], NFNLGRP_NFTABLES);
	return 0;
}

void events_close(struct events *events)
{
	for (int i = 0; i < EVENT_SOCKETS; i++)
		nl_socket_free(events->sockets[i]);
}

/* In the kernel, or a survey's own echoes would overflow the socket. */
void events_ignore(struct events *events, const struct kernel *kernel)
{
	uint32_t sender = htonl(nl_socket_get_local_port(kernel->socket));
	struct sock_filter code[] = {
		BPF_STMT(BPF_LD | BPF_W | BPF_ABS,
			 offsetof(struct nlmsghdr, nlmsg_pid)),
		BPF_JUMP(BPF_JMP | BPF_JEQ | BPF_K, sender, 0, 1),
		BPF_STMT(BPF_RET | BPF_K, 0),
		BPF_STMT(BPF_RET | BPF_K, UINT32_MAX),
	};
	struct sock_fprog program = { ARRAY_SIZE(code), code };

	setsockopt(nl_socket_get_fd(events->sockets[0]), SOL_SOCKET,
		   SO_ATTACH_FILTER, &program, sizeof(program));
}

void events_forget(struct events *events)
{
	memset(events->qdiscs, 0, sizeof(events->qdiscs));
}

/* A qdisc that takes the place of one of lhpfctl's comes with a deletion. */
static bool qdisc_changed(struct events *events, struct nlmsghdr *event)
{
	struct qdisc_reply qdisc;
	uint32_t settings;
	int slot = 0;

	if (!parse_qdisc(event, &qdisc) || strcmp(qdisc.kind, "lhpf") != 0)
		return false;
	settings = hash_bytes(HASH_START, qdisc.options, sizeof(qdisc.options));
	settings = hash_bytes(settings, &qdisc.stab, sizeof(qdisc.stab));

	while (slot < QDISCS_KNOWN - 1 && events->qdiscs[slot].ifindex &&
	       events->qdiscs[slot].ifindex != qdisc.ifindex)
		slot++;
	if (events->qdiscs[slot].ifindex == qdisc.ifindex &&
	    events->qdiscs[slot].settings == settings)
		return false;
	events->qdiscs[slot].ifindex = qdisc.ifindex;
	events->qdiscs[slot].settings = settings;
	return true;
}

static bool matters(struct events *events, struct nlmsghdr *event)
{
	const struct nfgenmsg *nft = nlmsg_data(event);

	if (NFNL_SUBSYS_ID(event->nlmsg_type) != NFNL_SUBSYS_NFTABLES)
		return event->nlmsg_type != RTM_NEWQDISC ||
		       qdisc_changed(events, event);
	return nlmsg_valid_hdr(event, sizeof(*nft)) &&
	       (nft->nfgen_family == NFPROTO_NETDEV ||
		(nft->nfgen_family == NFPROTO_INET &&
		 NFNL_MSG_TYPE(event->nlmsg_type) == NFT_MSG_NEWCHAIN));
}

static bool drain(struct events *events, struct nl_sock *socket)
{
	static uint32_t buffer[MESSAGE_BYTES / sizeof(uint32_t)];
	bool news = false;

	for (int reads = 0; reads < MAX_READS; reads++) {
		int size = (int)recv(nl_socket_get_fd(socket), buffer,
				     sizeof(buffer), MSG_DONTWAIT | MSG_TRUNC);

		if (size < 0 && errno != ENOBUFS)
			break;
		if (size < 0 || size > (int)sizeof(buffer)) {
			events_forget(events);
			news = true;
			continue;
		}
		for (struct nlmsghdr *event = (struct nlmsghdr *)buffer;
		     nlmsg_ok(event, size); event = nlmsg_next(event, &size))
			news |= matters(events, event);
	}
	return news;
}

bool events_drain(struct events *events)
{
	bool news = false;

	for (int i = 0; i < EVENT_SOCKETS; i++)
		if (events->sockets[i])
			news |= drain(events, events->sockets[i]);
	return news;
}
