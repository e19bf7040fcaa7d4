/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Flows between the hosts of the test bed. Host N is a network namespace with
 * the addresses 192.0.2.N and 2001:db8::N.
 *
 * Times are nanoseconds since the run began, and rates are bits a second of
 * Ethernet frames without their checksum, which is what a qdisc counts.
 */
#ifndef LAB_TRAFFIC_H
#define LAB_TRAFFIC_H

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/socket.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))

#define NS_PER_US	1000LL
#define NS_PER_MS	1000000LL
#define NS_PER_S	1000000000LL
#define MAX_HOSTS	254
#define UDP_HEADERS	42	/* of a frame, over IPv4 */
#define HUGE_BUFFER	(256 << 20)
#define NEVER		INT64_MAX

/* Figures cover the window, from @settle to @end, unless they say otherwise. */
struct run {
	const char *hosts[MAX_HOSTS + 1];	/* namespaces' paths, from 1 */
	int64_t epoch;		/* CLOCK_REALTIME, as in packet timestamps */
	int64_t settle;
	int64_t end;
	int64_t read_every;	/* between reads of UDP receivers */
	int epoll;
};

extern struct run run;

struct samples {
	int64_t *values;
	size_t count;
	size_t room;
};

struct flow;

/**
 * struct flow_ops - one kind of flow
 * @name: its word on the command line
 * @open: creates the sockets, before the clock starts
 * @tick: does what is due, and returns when to be called next
 * @ready: serves a socket that was given to watch(); optional
 * @close: collects what has arrived and not been read
 */
struct flow_ops {
	const char *name;
	void (*open)(struct flow *flow);
	int64_t (*tick)(struct flow *flow, int64_t now);
	void (*ready)(struct flow *flow, uint32_t events);
	void (*close)(struct flow *flow);
};

extern const struct flow_ops tcp_ops, udp_ops, ping_ops;

/* What the command line says of a flow or a meter; see usage[] in main.c. */
struct spec {
	int64_t from, to, ipv6, start, stop, every;
	int64_t bytes, rate, size, segments, ect, deaf, may_fail;
	char cc[16];		/* the kernel's TCP_CA_NAME_MAX */
};

struct flow {
	const struct flow_ops *ops;
	struct spec spec;
	int sender, receiver, listener;
	int64_t next_tick;
	int64_t last_read;

	/* Over the whole run: bytes for TCP, otherwise packets. */
	int64_t due, sent, received, marked;

	int64_t window_bytes;	/* TCP: payload; UDP: frames */
	int64_t window_acks;	/* that reached a TCP sender */
	int64_t finished;	/* when a transfer's last byte came, or 0 */
	bool failed;		/* TCP gave the connection up */
	struct samples delays;	/* UDP: one way; otherwise round trips */
};

static inline bool in_window(int64_t time)
{
	return time >= run.settle && time < run.end;
}

/* util.c */
int must(int result, const char *what);
void *make_room(void *items, size_t count, size_t *room, size_t size);
int64_t parse_number(const char *text, int64_t unit);

/* sockets.c */
void start_clock(void);
int64_t clock_now(void);
struct in_addr host_address(int64_t host);
int host_socket(const struct flow *flow, int64_t host, int type, int protocol);
void set_option(int fd, int level, int name, int value);
void bind_receiver(const struct flow *flow, int fd);
void connect_sender(const struct flow *flow, int listener);
void watch(struct flow *flow, int fd, uint32_t events);
const void *control_data(struct msghdr *message, int level, int type);
int64_t arrival_time(struct msghdr *message);

/* measure.c */
void samples_add(struct samples *samples, int64_t value);
void meter_record(const struct flow *flow, int64_t time, int64_t bytes);
void print_flow(struct flow *flow);
void print_meter(const struct spec *meter);

/* replay.c */
void replay(FILE *list);

#endif /* LAB_TRAFFIC_H */
