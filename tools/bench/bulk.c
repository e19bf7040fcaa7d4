// SPDX-License-Identifier: GPL-2.0
/*
 * bench-bulk SENDER RECEIVER...: endless TCP between each two connected sockets,
 * given by their descriptors. No data is copied, so the network's own cost shows.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/sendfile.h>
#include <sys/socket.h>

#define CHUNK	(1 << 20)
#define EVENTS	64

static int must(long result, const char *what)
{
	if (result < 0 && errno != EAGAIN)
		err(EXIT_FAILURE, "%s", what);
	return (int)result;
}

int main(int argc, char **argv)
{
	int zeroes = must(memfd_create("zeroes", 0), "memfd_create");
	int epoll = must(epoll_create1(0), "epoll_create1");
	struct epoll_event events[EVENTS];

	must(fallocate(zeroes, 0, 0, CHUNK), "fallocate");
	for (int i = 1; i < argc; i++) {
		int fd = (int)strtol(argv[i], NULL, 10);
		struct epoll_event event = { .events = i % 2 ? EPOLLOUT : EPOLLIN, .data.fd = fd };

		must(fcntl(fd, F_SETFL, O_NONBLOCK), argv[i]);
		must(epoll_ctl(epoll, EPOLL_CTL_ADD, fd, &event), argv[i]);
	}
	for (;;) {
		int count = must(epoll_wait(epoll, events, EVENTS, -1), "epoll_wait");

		for (int i = 0; i < count; i++) {
			off_t start = 0;

			if (events[i].events & EPOLLOUT)
				must(sendfile(events[i].data.fd, zeroes, &start, CHUNK), "sendfile");
			else
				must(recv(events[i].data.fd, NULL, CHUNK, MSG_TRUNC), "recv");
		}
	}
}
