// SPDX-License-Identifier: GPL-2.0
/* A bulk TCP transfer, endless or of a given size. */
#include <err.h>
#include <errno.h>
#include <linux/tcp.h>
#include <netinet/in.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/param.h>
#include <unistd.h>

#include "traffic.h"

#define CHUNK		(128 * 1024)
#define RTT_EVERY	(20 * NS_PER_MS)

static struct tcp_info connection_info(int fd)
{
	struct tcp_info info = { 0 };
	socklen_t length = sizeof(info);

	must(getsockopt(fd, IPPROTO_TCP, TCP_INFO, &info, &length), "TCP_INFO");
	return info;
}

/*
 * Adds the totals so far to the window's, or with a sign of -1 takes them away. Bytes
 * count as they arrive, in order or not: a loss holds up what the receiver can read.
 */
static void count_window(struct flow *flow, int64_t sign)
{
	struct tcp_info info = connection_info(flow->sender);

	flow->window_bytes += sign * ((int64_t)info.tcpi_bytes_acked +
				      (int64_t)info.tcpi_sacked * info.tcpi_snd_mss);
	flow->window_acks += sign * info.tcpi_segs_in;
}

static void tcp_open(struct flow *flow)
{
	const char *cc = flow->spec.cc;

	flow->sender = host_socket(flow, flow->spec.from, SOCK_STREAM, 0);
	if (setsockopt(flow->sender, IPPROTO_TCP, TCP_CONGESTION, cc, strlen(cc)))
		err(EXIT_FAILURE, "congestion control %s", cc);
	/* Spares the emulator megabytes of copying that would never be sent. */
	set_option(flow->sender, IPPROTO_TCP, TCP_NOTSENT_LOWAT, 2 * CHUNK);

	flow->listener = host_socket(flow, flow->spec.to, SOCK_STREAM, 0);
	bind_receiver(flow, flow->listener);
	must(listen(flow->listener, 1), "listen");
	watch(flow, flow->listener, EPOLLIN);
	flow->receiver = -1;
}

/* Judges errno, after a call on one of the flow's sockets has failed. */
static void tcp_check_error(struct flow *flow, const char *what)
{
	if (flow->spec.may_fail && (errno == ECONNRESET || errno == ETIMEDOUT))
		flow->failed = true;
	else if (errno != EAGAIN)
		err(EXIT_FAILURE, "%s", what);
}

static void tcp_send(struct flow *flow)
{
	static const char zeros[CHUNK];

	while (flow->sent < flow->due && !flow->failed) {
		ssize_t sent = send(flow->sender, zeros,
				    MIN(CHUNK, flow->due - flow->sent), 0);

		if (sent < 0) {
			tcp_check_error(flow, "TCP send");
			return;
		}
		flow->sent += sent;
		if (flow->sent == flow->due)
			must(shutdown(flow->sender, SHUT_WR), "shutdown");
	}
}

static void tcp_accept(struct flow *flow)
{
	flow->receiver = must(accept4(flow->listener, NULL, NULL, SOCK_NONBLOCK),
			      "accept");
	close(flow->listener);
	/* Fewer wake-ups; the kernel acknowledges as promptly as ever. */
	set_option(flow->receiver, SOL_SOCKET, SO_RCVLOWAT, CHUNK / 4);
	watch(flow, flow->receiver, EPOLLIN | EPOLLET);
}

static void tcp_receive(struct flow *flow)
{
	static char unused[CHUNK];
	ssize_t length;

	if (flow->receiver < 0 || flow->finished || flow->failed)
		return;
	/* MSG_TRUNC discards the data without copying it. */
	while ((length = recv(flow->receiver, unused, CHUNK, MSG_TRUNC)) > 0)
		flow->received += length;
	if (!length)
		flow->finished = clock_now();
	else
		tcp_check_error(flow, "TCP receive");
}

static void tcp_ready(struct flow *flow, uint32_t events)
{
	if (events & EPOLLOUT)
		tcp_send(flow);
	else if (flow->receiver < 0)
		tcp_accept(flow);
	else
		tcp_receive(flow);
}

static int64_t tcp_tick(struct flow *flow, int64_t now)
{
	if (!flow->due) {
		flow->due = flow->spec.bytes ?: INT64_MAX;
		connect_sender(flow, flow->listener);
		watch(flow, flow->sender, EPOLLOUT | EPOLLET);
		return MAX(run.settle, now + RTT_EVERY);
	}
	if (flow->finished)
		return NEVER;
	/* The window opens: what came before it does not count. */
	if (!flow->delays.count && flow->spec.start < run.settle)
		count_window(flow, -1);
	samples_add(&flow->delays,
		    connection_info(flow->sender).tcpi_rtt * NS_PER_US);
	return now + MAX(flow->spec.every, RTT_EVERY);
}

static void tcp_close(struct flow *flow)
{
	/* A reset on exit, so that no unsent data trails into the next run. */
	const struct linger reset = { .l_onoff = 1 };

	tcp_receive(flow);
	count_window(flow, 1);
	must(setsockopt(flow->sender, SOL_SOCKET, SO_LINGER, &reset,
			sizeof(reset)), "SO_LINGER");
}

const struct flow_ops tcp_ops = {
	.name	= "tcp",
	.open	= tcp_open,
	.tick	= tcp_tick,
	.ready	= tcp_ready,
	.close	= tcp_close,
};
