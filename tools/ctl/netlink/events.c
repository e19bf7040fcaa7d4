// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <linux/filter.h>
#include <netinet/in.h>

#include "netlink/attr.h"
#include "netlink/events.h"

#define MESSAGE_BYTES	32768
/* A flood of events must not put off the repair. */
#define MAX_READS	4096

int events_open(struct events *events)
{
	*events = (struct events){ .socket = socket_open(NETLINK_ROUTE) };
	if (!events->socket ||
	    nl_socket_add_memberships(events->socket, RTNLGRP_LINK, RTNLGRP_TC, 0))
		return fail("cannot listen to the kernel: %s", strerror(errno));
	return 0;
}

void events_close(struct events *events)
{
	nl_socket_free(events->socket);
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

	setsockopt(nl_socket_get_fd(events->socket), SOL_SOCKET,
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

bool events_drain(struct events *events)
{
	static uint32_t buffer[MESSAGE_BYTES / sizeof(uint32_t)];
	bool news = false;

	for (int reads = 0; reads < MAX_READS; reads++) {
		int size = (int)recv(nl_socket_get_fd(events->socket), buffer,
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
			news |= event->nlmsg_type != RTM_NEWQDISC || qdisc_changed(events, event);
	}
	return news;
}
