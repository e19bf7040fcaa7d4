// SPDX-License-Identifier: GPL-2.0
/* Sockets inside the hosts' namespaces, all held by one process. */
#include <arpa/inet.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#include "traffic.h"

union address {
	struct sockaddr any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

static int64_t run_time(const struct timespec *time)
{
	return time->tv_sec * NS_PER_S + time->tv_nsec - run.epoch;
}

int64_t clock_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return run_time(&now);
}

void start_clock(void)
{
	/* The guest's clock runs on while it waits for a page from the host. */
	must(mlockall(MCL_CURRENT), "mlockall");
	must(prctl(PR_SET_TIMERSLACK, 1), "timer slack");
	/* The kernel turns packet timestamps on from a work queue. */
	usleep(20000);
	run.epoch = clock_now();
}

/* A socket stays in the namespace where it was made, wherever we go next. */
int host_socket(const struct flow *flow, int64_t host, int type, int protocol)
{
	int family = flow->spec.ipv6 ? AF_INET6 : AF_INET;
	const char *path = host <= MAX_HOSTS ? run.hosts[host] : NULL;
	int netns;

	if (!path)
		errx(EXIT_FAILURE, "there is no host %lld", (long long)host);
	netns = must(open(path, O_RDONLY), path);
	must(setns(netns, CLONE_NEWNET), path);
	close(netns);
	return must(socket(family, type | SOCK_NONBLOCK, protocol), "socket");
}

void set_option(int fd, int level, int name, int value)
{
	if (setsockopt(fd, level, name, &value, sizeof(value)))
		err(EXIT_FAILURE, "socket option %d at level %d", name, level);
}

struct in_addr host_address(int64_t host)
{
	return (struct in_addr){ htonl(inet_network("192.0.2.0") + host) };
}

static union address receiver_address(const struct flow *flow)
{
	union address address = { .v6 = { 0 } };

	if (flow->spec.ipv6) {
		address.v6.sin6_family = AF_INET6;
		inet_pton(AF_INET6, "2001:db8::", &address.v6.sin6_addr);
		address.v6.sin6_addr.s6_addr[15] = flow->spec.to;
	} else {
		address.v4.sin_family = AF_INET;
		address.v4.sin_addr = host_address(flow->spec.to);
	}
	return address;
}

/* Binds @fd to a free port of the receiving host. */
void bind_receiver(const struct flow *flow, int fd)
{
	union address address = receiver_address(flow);

	must(bind(fd, &address.any, sizeof(address)), "bind");
}

/* Connects to the port of @listener, or to the bare host if that is -1. */
void connect_sender(const struct flow *flow, int listener)
{
	union address address = receiver_address(flow);
	socklen_t length = sizeof(address);

	if (listener >= 0)
		must(getsockname(listener, &address.any, &length), "getsockname");
	if (connect(flow->sender, &address.any, length) && errno != EINPROGRESS)
		err(EXIT_FAILURE, "connect");
}

void watch(struct flow *flow, int fd, uint32_t events)
{
	struct epoll_event event = { .events = events, .data.ptr = flow };

	must(epoll_ctl(run.epoll, EPOLL_CTL_ADD, fd, &event), "epoll_ctl");
}

const void *control_data(struct msghdr *message, int level, int type)
{
	struct cmsghdr *item;

	for (item = CMSG_FIRSTHDR(message); item;
	     item = CMSG_NXTHDR(message, item))
		if (item->cmsg_level == level && item->cmsg_type == type)
			return CMSG_DATA(item);
	errx(EXIT_FAILURE, "a packet lacks control message %d", type);
}

/* When the kernel received the packet, however late we read it. */
int64_t arrival_time(struct msghdr *message)
{
	return run_time(control_data(message, SOL_SOCKET, SCM_TIMESTAMPNS));
}
