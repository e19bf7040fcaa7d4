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
#include <sys/param.h>
#include <sys/resource.h>
#include <time.h>

#include "traffic.h"

#define MAX_EVENTS	128
#define SPARE_FILES	16

static const char usage[] =
	"usage: lab-traffic NETNS,... SETTLE END READ_EVERY <ITEMS\n"
	"       lab-traffic NETNS,... replay <DATAGRAMS\n"
	"Times are in microseconds, rates in bit/s. Figures cover SETTLE to END.\n"
	"ITEMS has one of these a line:\n"
	"  tcp,from=HOST,to=HOST[,start=][,cc=NAME][,ipv6=1][,bytes=]\n"
	"      [,every=: between readings of the round trip, 20 ms at least]\n"
	"      [,may_fail=1: a reset or a timeout ends only this flow]\n"
	"  udp,from=HOST,to=HOST,rate=[,start=][,stop=][,every=][,size=FRAME]\n"
	"      [,segments=GSO][,ect=1][,deaf=1: no socket buffer holds it back]\n"
	"  ping,from=HOST,to=HOST[,start=][,stop=][,every=][,size=FRAME]\n"
	"  meter,from=HOST|to=HOST,rate=    rate and burst of a port's UDP\n"
	"The run ends early once every flow is a transfer that has finished.\n"
	"DATAGRAMS has lines of TIME FROM TO FRAME. A replay ends on a signal.";

struct run run;

static struct flow *flows;
static struct spec *meters;
static size_t flow_room, meter_room;
static int flow_count, meter_count;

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
		{ "may_fail", &spec->may_fail, 1 },
	};

	if (!value)
		errx(EXIT_FAILURE, "\"%s\" needs a value", key);
	if (!strcmp(key, "cc")) {
		snprintf(spec->cc, sizeof(spec->cc), "%s", value);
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
		meters = make_room(meters, meter_count, &meter_room, sizeof(*meters));
		meters[meter_count++] = spec;
		return;
	}
	for (size_t i = 0; i < ARRAY_SIZE(kinds); i++) {
		if (!strcmp(kind, kinds[i]->name)) {
			flows = make_room(flows, flow_count, &flow_room, sizeof(*flows));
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
	struct epoll_event events[MAX_EVENTS];
	int count = epoll_pwait2(run.epoll, events, MAX_EVENTS, &timeout, NULL);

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

/* A flow takes up to three. Root may go beyond the hard limit, if it has all its rights. */
static void allow_many_sockets(void)
{
	rlim_t needed = 3 * (rlim_t)flow_count + SPARE_FILES;
	struct rlimit limit;

	must(getrlimit(RLIMIT_NOFILE, &limit), "getrlimit");
	limit.rlim_max = MAX(limit.rlim_max, needed);
	limit.rlim_cur = limit.rlim_max;
	must(setrlimit(RLIMIT_NOFILE, &limit), "too many flows for the limit on open files");
}

int main(int argc, char **argv)
{
	bool replays = argc == 3 && !strcmp(argv[2], "replay");
	char line[256];

	if (argc != 5 && !replays)
		errx(EXIT_FAILURE, "%s", usage);
	for (int host = 1; host <= MAX_HOSTS; host++)
		run.hosts[host] = strsep(&argv[1], ",");
	if (replays) {
		replay(stdin);
		return EXIT_SUCCESS;
	}
	run.settle = parse_number(argv[2], NS_PER_US);
	run.end = parse_number(argv[3], NS_PER_US);
	run.read_every = parse_number(argv[4], NS_PER_US);
	while (fgets(line, sizeof(line), stdin)) {
		line[strcspn(line, "\n")] = '\0';
		parse_item(line);
	}

	allow_many_sockets();
	run.epoll = must(epoll_create1(0), "epoll_create1");
	for (int i = 0; i < flow_count; i++)
		flows[i].ops->open(&flows[i]);

	start_clock();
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
