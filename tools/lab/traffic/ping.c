// SPDX-License-Identifier: GPL-2.0
/* ICMP echo requests, answered by the kernel. */
#include <err.h>
#include <errno.h>
#include <net/ethernet.h>
#include <netinet/in.h>
#include <netinet/ip_icmp.h>
#include <stdlib.h>

#include "traffic.h"

#define HEADERS	((int64_t)(ETH_HLEN + sizeof(struct iphdr)))

struct echo {
	struct icmphdr header;
	int64_t sent_at;
	char padding[ETH_DATA_LEN];
};

static void ping_open(struct flow *flow)
{
	if (flow->spec.ipv6 || flow->spec.size < ETH_ZLEN ||
	    flow->spec.size > ETH_FRAME_LEN)
		errx(EXIT_FAILURE, "ping needs IPv4, and a size from %d to %d",
		     ETH_ZLEN, ETH_FRAME_LEN);
	flow->sender = host_socket(flow, flow->spec.from, SOCK_DGRAM,
				   IPPROTO_ICMP);
	set_option(flow->sender, SOL_SOCKET, SO_TIMESTAMPNS, 1);
	connect_sender(flow, -1);
}

static void ping_receive(struct flow *flow)
{
	for (;;) {
		struct echo reply;
		struct iovec vector = { &reply, sizeof(reply) };
		_Alignas(struct cmsghdr) char control[64];
		struct msghdr message = {
			.msg_iov = &vector,
			.msg_iovlen = 1,
			.msg_control = control,
			.msg_controllen = sizeof(control),
		};

		if (recvmsg(flow->sender, &message, 0) < 0)
			break;
		flow->received++;
		samples_add(&flow->delays, arrival_time(&message) - reply.sent_at);
	}
	if (errno != EAGAIN)
		err(EXIT_FAILURE, "ping receive");
}

static int64_t ping_tick(struct flow *flow, int64_t now)
{
	struct echo request = { .header.type = ICMP_ECHO };

	if (now >= flow->spec.stop)
		return NEVER;
	ping_receive(flow);
	request.sent_at = clock_now();
	must((int)send(flow->sender, &request, flow->spec.size - HEADERS, 0),
	     "ping");
	flow->due++;
	flow->sent++;
	return now + flow->spec.every;
}

const struct flow_ops ping_ops = {
	.name	= "ping",
	.open	= ping_open,
	.tick	= ping_tick,
	.close	= ping_receive,
};
