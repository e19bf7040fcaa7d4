// SPDX-License-Identifier: GPL-2.0
/* IPv4 UDP at a constant rate. A datagram begins with the time it was sent. */
#include <err.h>
#include <errno.h>
#include <net/ethernet.h>
#include <netinet/ip.h>
#include <netinet/udp.h>
#include <stdlib.h>
#include <sys/param.h>

#include "traffic.h"

#define BATCH		64

static int64_t payload[IP_MAXPACKET / sizeof(int64_t)];

/* The bytes of one send(), which GSO turns into several datagrams. */
static int64_t send_length(const struct spec *spec)
{
	return (spec->size - UDP_HEADERS) * spec->segments;
}

static void udp_open(struct flow *flow)
{
	const struct spec *spec = &flow->spec;

	if (spec->ipv6 || !spec->rate)
		errx(EXIT_FAILURE, "udp needs IPv4 and a rate");
	if (spec->size < ETH_ZLEN || !spec->segments ||
	    send_length(spec) > (int64_t)sizeof(payload))
		errx(EXIT_FAILURE,
		     "udp needs a size from %d, and under 64 KiB a send",
		     ETH_ZLEN);

	flow->receiver = host_socket(flow, spec->to, SOCK_DGRAM, 0);
	set_option(flow->receiver, SOL_SOCKET, SO_RCVBUFFORCE, HUGE_BUFFER);
	set_option(flow->receiver, SOL_SOCKET, SO_TIMESTAMPNS, 1);
	set_option(flow->receiver, IPPROTO_IP, IP_RECVTOS, 1);
	bind_receiver(flow, flow->receiver);

	flow->sender = host_socket(flow, spec->from, SOCK_DGRAM, 0);
	if (spec->deaf)
		set_option(flow->sender, SOL_SOCKET, SO_SNDBUFFORCE, HUGE_BUFFER);
	if (spec->ect)
		set_option(flow->sender, IPPROTO_IP, IP_TOS, IPTOS_ECN_ECT0);
	if (spec->segments > 1)
		set_option(flow->sender, SOL_UDP, UDP_SEGMENT,
			   (int)(spec->size - UDP_HEADERS));
	connect_sender(flow, flow->receiver);
}

static void count_datagram(struct flow *flow, struct mmsghdr *datagram)
{
	struct msghdr *header = &datagram->msg_hdr;
	const uint8_t *tos = control_data(header, IPPROTO_IP, IP_TOS);
	const int64_t *sent_at = header->msg_iov->iov_base;
	int64_t frame = datagram->msg_len + UDP_HEADERS;
	int64_t time = arrival_time(header);

	flow->received++;
	flow->marked += IPTOS_ECN(*tos) == IPTOS_ECN_CE;
	meter_record(flow, time, frame);
	if (!in_window(time))
		return;
	flow->window_bytes += frame;
	/* Only the first segment of a send carries the time. */
	if (*sent_at)
		samples_add(&flow->delays, time - *sent_at);
}

static void udp_receive(struct flow *flow)
{
	static struct {
		int64_t sent_at;
		struct iovec vector;
		char control[64];
	} buffers[BATCH];
	static struct mmsghdr batch[BATCH];
	int count, i;

	do {
		for (i = 0; i < BATCH; i++) {
			buffers[i].vector.iov_base = &buffers[i].sent_at;
			buffers[i].vector.iov_len = sizeof(buffers[i].sent_at);
			batch[i].msg_hdr = (struct msghdr) {
				.msg_iov = &buffers[i].vector,
				.msg_iovlen = 1,
				.msg_control = buffers[i].control,
				.msg_controllen = sizeof(buffers[i].control),
			};
		}
		count = recvmmsg(flow->receiver, batch, BATCH, MSG_TRUNC, NULL);
		if (count < 0 && errno != EAGAIN)
			err(EXIT_FAILURE, "UDP receive");
		for (i = 0; i < count; i++)
			count_datagram(flow, &batch[i]);
	} while (count == BATCH);
}

/* When the flow's next datagram should leave. */
static int64_t due_time(const struct flow *flow)
{
	double bits = 8.0 * (double)(flow->due * flow->spec.size);

	return flow->spec.start +
	       (int64_t)(bits * NS_PER_S / (double)flow->spec.rate);
}

static int64_t udp_tick(struct flow *flow, int64_t now)
{
	const struct spec *spec = &flow->spec;
	int64_t stop = MIN(spec->stop, run.end);
	int turn;

	/* A bounded turn, lest a flow that is behind starve the others. */
	for (turn = 0; turn < BATCH; turn += (int)spec->segments) {
		if (due_time(flow) > now || due_time(flow) >= stop)
			break;
		payload[0] = clock_now();
		flow->due += spec->segments;
		/* A full socket buffer costs the sender its turn. */
		if (send(flow->sender, payload, send_length(spec), 0) >= 0)
			flow->sent += spec->segments;
		else if (errno != EAGAIN)
			err(EXIT_FAILURE, "UDP send");
	}
	if (now >= flow->last_read + run.read_every) {
		udp_receive(flow);
		flow->last_read = now;
	}
	if (due_time(flow) >= stop)
		return now + run.read_every;
	if (due_time(flow) <= now)
		return now;
	return MAX(due_time(flow), now + spec->every);
}

const struct flow_ops udp_ops = {
	.name	= "udp",
	.open	= udp_open,
	.tick	= udp_tick,
	.close	= udp_receive,
};
