// SPDX-License-Identifier: GPL-2.0
/*
 * lab-traffic: every flow of an experiment, from one process and on one clock.
 *
 * An emulated CPU cannot afford two iperf3 processes a flow, nor start thirty
 * of them at the same moment, and iperf3 does not time single packets.
 */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#include "traffic.h"

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof((array)[0]))
#define MAX_ITEMS		128

static const char usage[] =
	"usage: lab-traffic NETNS,... SETTLE END READ_EVERY KIND,KEY=VALUE,... ...\n"
	"Times are in microseconds, rates in bit/s. Figures cover SETTLE to END.\n"
	"  tcp,from=HOST,to=HOST[,start=][,cc=NAME][,ipv6=1][,bytes=]\n"
	"  udp,from=HOST,to=HOST,rate=[,start=][,stop=][,every=][,size=FRAME]\n"
	"      [,segments=GSO][,ect=1][,deaf=1: no socket buffer holds it back]\n"
	"  ping,from=HOST,to=HOST[,start=][,stop=][,every=][,size=FRAME]\n"
	"  meter,from=HOST|to=HOST,rate=    rate and burst of a port's UDP\n"
	"The run ends early once every flow is a transfer that has finished.";

struct run run;

static struct flow flows[MAX_ITEMS];
static struct spec meters[MAX_ITEMS];
static int flow_count, meter_count;

static int64_t parse_number(const char *text, int64_t unit)
{
	char *end;
	int64_t value = strtoll(text, &end, 10);

	if (end == text || *end || value < 0 || value >= INT64_MAX / 2 / unit)
		errx(EXIT_FAILURE, "\"%s\" is not a number in range", text);
	return value * unit;
}

static void parse_setting(struct spec *spec, const char *key, const char *value)
{
	const struct {
		const char *key;
		int64_t *field;
		int64_t unit;
	} numbers[] = {
		{ "from", &spec->from, 1 },
		{ "to", &spec->to, 1 },
		{ "ipv6", &spec->ipv6, 1 },
		{ "start", &spec->start, NS_PER_US },
		{ "stop", &spec->stop, NS_PER_US },
		{ "every", &spec->every, NS_PER_US },
		{ "bytes", &spec->bytes, 1 },
		{ "rate", &spec->rate, 1 },
		{ "size", &spec->size, 1 },
		{ "segments", &spec->segments, 1 },
		{ "ect", &spec->ect, 1 },
		{ "deaf", &spec->deaf, 1 },
	};

	if (!value)
		errx(EXIT_FAILURE, "\"%s\" needs a value", key);
	if (!strcmp(key, "cc")) {
		spec->cc = value;
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(numbers); i++) {
		if (!strcmp(key, numbers[i].key)) {
			*numbers[i].field = parse_number(value, numbers[i].unit);
			return;
		}
	}
	errx(EXIT_FAILURE, "unknown key \"%s\"\n%s", key, usage);
}

static void parse_item(char *text)
{
	const struct flow_ops *kinds[] = { &tcp_ops, &udp_ops, &ping_ops };
	const char *kind = strsep(&text, ",");
	struct spec spec = {
		.stop = NEVER,
		.every = NS_PER_MS,
		.size = 1514,
		.segments = 1,
		.cc = "cubic",
	};

	while (text) {
		char *value = strsep(&text, ",");
		const char *key = strsep(&value, "=");

		parse_setting(&spec, key, value);
	}
	if (!strcmp(kind, "meter")) {
		meters[meter_count++] = spec;
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		if (!strcmp(kind, kinds[i]->name)) {
			flows[flow_count++] = (struct flow) {
				.ops = kinds[i],
				.spec = spec,
				.next_tick = spec.start,
			};
			return;
		}
	}
	errx(EXIT_FAILURE, "unknown kind \"%s\"\n%s", kind, usage);
}

static void serve_sockets(int64_t until)
{
	int64_t now = clock_now(), wait = MAX(until - now, 0);
	struct timespec timeout = { wait / NS_PER_S, wait % NS_PER_S };
	struct epoll_event events[MAX_ITEMS];
	int count = epoll_pwait2(run.epoll, events, MAX_ITEMS, &timeout, NULL);

	if (count < 0 && errno != EINTR)
		err(EXIT_FAILURE, "epoll_pwait2");
	for (int i = 0; i < count; i++) {
		struct flow *flow = events[i].data.ptr;

		flow->ops->ready(flow, events[i].events);
	}
}

static void run_flows(void)
{
	int64_t now;

	while ((now = clock_now()) < run.end) {
		int64_t next = run.end;
		int finished = 0;

		for (struct flow *flow = flows; flow < flows + flow_count; flow++) {
			if (flow->next_tick <= now)
				flow->next_tick = flow->ops->tick(flow, now);
			next = MIN(next, flow->next_tick);
			finished += !!flow->finished;
		}
		if (finished == flow_count)
			return;
		serve_sockets(next);
	}
}

static void print_results(void)
{
	printf("{\"flows\": [");
	for (int i = 0; i < flow_count; i++) {
		printf(i ? ",\n" : "\n");
		print_flow(&flows[i]);
	}
	printf("],\n\"meters\": [");
	for (int i = 0; i < meter_count; i++) {
		printf(i ? ",\n" : "\n");
		print_meter(&meters[i]);
	}
	printf("]}\n");
}

int main(int argc, char **argv)
{
	if (argc < 6 || argc > MAX_ITEMS)
		errx(EXIT_FAILURE, "%s", usage);
	for (int host = 1; host <= MAX_HOSTS; host++)
		run.hosts[host] = strsep(&argv[1], ",");
	run.settle = parse_number(argv[2], NS_PER_US);
	run.end = parse_number(argv[3], NS_PER_US);
	run.read_every = parse_number(argv[4], NS_PER_US);
	for (int i = 5; i < argc; i++)
		parse_item(argv[i]);

	run.epoll = must(epoll_create1(0), "epoll_create1");
	for (int i = 0; i < flow_count; i++)
		flows[i].ops->open(&flows[i]);

	/* The guest's clock runs on while it waits for a page from the host. */
	must(mlockall(MCL_CURRENT), "mlockall");
	must(prctl(PR_SET_TIMERSLACK, 1), "timer slack");
	/* The kernel turns packet timestamps on from a work queue. */
	usleep(20000);
	run.epoch = clock_now();
	run_flows();

	/* TCP first: its window is still open while UDP's backlog is read. */
	for (int i = 0; i < flow_count; i++)
		if (flows[i].ops == &tcp_ops)
			flows[i].ops->close(&flows[i]);
	for (int i = 0; i < flow_count; i++)
		if (flows[i].ops != &tcp_ops)
			flows[i].ops->close(&flows[i]);
	print_results();
	return EXIT_SUCCESS;
}
