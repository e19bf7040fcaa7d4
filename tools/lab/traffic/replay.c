// SPDX-License-Identifier: GPL-2.0
/*
 * Sends a list of datagrams, each at its time. It measures nothing and keeps
 * one socket a host, so that every pair of a large fabric can have traffic.
 */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>
#include <unistd.h>

#include "traffic.h"

#define DISCARD_PORT	9

struct datagram {
	int64_t time;
	uint16_t frame;
	uint8_t from, to;
};

static struct datagram parse_datagram(char *line)
{
	int64_t fields[4];

	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		fields[i] = parse_number(strsep(&line, " \n") ?: "", i ? 1 : NS_PER_US);
	if (MAX(fields[1], fields[2]) > MAX_HOSTS ||
	    !run.hosts[fields[1]] || !run.hosts[fields[2]] ||
	    fields[3] < UDP_HEADERS || fields[3] > UINT16_MAX)
		errx(EXIT_FAILURE, "a datagram's host or size is out of range");
	return (struct datagram) {
		.time = fields[0],
		.from = (uint8_t)fields[1],
		.to = (uint8_t)fields[2],
		.frame = (uint16_t)fields[3],
	};
}

static struct sockaddr_in discard_address(int host)
{
	return (struct sockaddr_in) {
		.sin_family = AF_INET,
		.sin_port = htons(DISCARD_PORT),
		.sin_addr = host_address(host),
	};
}

/* Nobody reads it: once full it drops what comes, and no ICMP goes back. */
static int open_host(int host)
{
	const struct flow ipv4 = { 0 };
	struct sockaddr_in address = discard_address(host);
	int fd = host_socket(&ipv4, host, SOCK_DGRAM, 0);

	set_option(fd, SOL_SOCKET, SO_RCVBUF, 0);
	set_option(fd, SOL_SOCKET, SO_SNDBUFFORCE, HUGE_BUFFER);
	must(bind(fd, (struct sockaddr *)&address, sizeof(address)), "bind");
	return fd;
}

static void send_when_due(int fd, const struct datagram *datagram)
{
	static const char zeros[UINT16_MAX];
	struct sockaddr_in address = discard_address(datagram->to);
	int64_t wait = datagram->time - clock_now();

	if (wait > 0)
		nanosleep(&(struct timespec){ wait / NS_PER_S, wait % NS_PER_S }, NULL);
	if (sendto(fd, zeros, datagram->frame - UDP_HEADERS, 0,
		   (struct sockaddr *)&address, sizeof(address)) < 0 && errno != EAGAIN)
		err(EXIT_FAILURE, "UDP send");
}

void replay(FILE *list)
{
	struct datagram *datagrams = NULL;
	size_t count = 0, room = 0;
	int sockets[MAX_HOSTS + 1] = { 0 };
	char line[128];

	while (fgets(line, sizeof(line), list)) {
		datagrams = make_room(datagrams, count, &room, sizeof(*datagrams));
		datagrams[count++] = parse_datagram(line);
	}
	for (int host = 1; host <= MAX_HOSTS && run.hosts[host]; host++)
		sockets[host] = open_host(host);

	start_clock();
	puts("started");
	fflush(stdout);
	for (size_t i = 0; i < count; i++)
		send_when_due(sockets[datagrams[i].from], &datagrams[i]);
	free(datagrams);
	/* The sockets stay until the reader has finished with the backlog. */
	pause();
}
