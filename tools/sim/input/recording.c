// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "arrivals.h"
#include "capture.h"
#include "recording.h"

#define CHANGED "the file has changed since it was first read"

struct known_flow {
	struct flow_key key;	/* first, for compare_keys() */
	uint32_t number;
	double amount;
};

struct pass {
	struct feed feed;
	const struct recording *recording;
	off_t offset;
	int error;			/* of reading */
	uint64_t packets;
	struct capture *capture;	/* or else */
	struct arrivals arrivals;
	struct diag diag;
};

/* Passes share a descriptor, so each keeps its own offset. */
static ssize_t read_on(void *cookie, char *buffer, size_t size)
{
	struct pass *pass = cookie;
	ssize_t got = pread(pass->recording->fd, buffer, size, pass->offset);

	if (got < 0)
		pass->error = errno;
	else
		pass->offset += got;
	return got;
}

static bool pass_open(struct pass *pass, const struct recording *r, struct diag *diag)
{
	FILE *file = must_have(fopencookie(pass, "r", (cookie_io_functions_t){ .read = read_on }));

	pass->recording = r;
	if (r->how.format == FILE_ARRIVALS) {
		pass->arrivals.file = file;
		return true;
	}
	pass->capture = capture_open(file, r->how.filter, diag);
	return pass->capture;
}

static enum sight pass_next(struct pass *pass, struct seen *packet, struct diag *diag)
{
	return pass->capture ? capture_next(pass->capture, packet, diag) :
			       arrivals_next(&pass->arrivals, packet, diag);
}

static void pass_close(struct pass *pass)
{
	if (pass->capture)
		capture_close(pass->capture);
	else
		fclose(pass->arrivals.file);
}

static int compare_keys(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct flow_key));
}

static struct known_flow *find_flow(const struct recording *r, const struct flow_key *key)
{
	struct known_flow **found = tfind(key, &r->flows, compare_keys);

	return found ? *found : NULL;
}

static void count_packet(struct recording *r, struct flow_list *list, const struct seen *packet)
{
	struct known_flow *known = find_flow(r, &packet->key);

	if (!known) {
		known = xcalloc(1, sizeof(*known));
		known->key = packet->key;
		known->number = list->count;
		must_have(tsearch(known, &r->flows, compare_keys));
		flows_add(list, (struct flow){ .start = packet->time });
	}
	known->amount += reading_wants_bytes(&r->how) ? packet->bytes : 1;
	r->smallest = r->packets++ ? MIN(r->smallest, packet->bytes) : packet->bytes;
	r->largest = MAX(r->largest, packet->bytes);
	r->end = packet->time;
}

static void index_flow(const void *node, VISIT visit, void *by_number)
{
	const struct known_flow *known = *(const struct known_flow *const *)node;

	if (visit == postorder || visit == leaf)
		((const struct known_flow **)by_number)[known->number] = known;
}

/* A list of arrivals numbers its ports itself. */
static void list_ports(struct flow_list *list, const struct known_flow **known,
		       const struct reading *how, struct matrix *m)
{
	unsigned int ports[SIDES] = { how->ports, how->ports };

	for (size_t i = 0; i < list->count; i++) {
		list->flows[i].amount = known[i]->amount;
		for (enum side side = INPUTS; side < SIDES; side++) {
			list->flows[i].port[side] = known[i]->key.port[side];
			ports[side] = MAX(ports[side], known[i]->key.port[side] + 1U);
		}
	}
	matrix_init(m, ports[INPUTS], ports[OUTPUTS]);
	flows_sum(list, m);
}

static void list_hosts(struct pairs *pairs, const struct known_flow **known, struct diag *diag)
{
	struct flow_list *list = pairs_flows(pairs);
	size_t count = list->count;

	/* Each flow is added again in its own place, now with its hosts. */
	for (list->count = 0; list->count < count;) {
		const struct known_flow *next = known[list->count];
		double start = list->flows[list->count].start;
		char names[SIDES][INET6_ADDRSTRLEN];

		for (enum side side = INPUTS; side < SIDES; side++)
			inet_ntop(next->key.family, next->key.address[side], names[side], sizeof(*names));
		pairs_add(pairs, names[INPUTS], names[OUTPUTS], next->amount, 0, diag)->start = start;
	}
}

bool recording_read(struct recording *r, struct pairs *pairs, struct matrix *m,
		    const struct reading *how, struct diag *diag)
{
	struct flow_list *list = pairs_flows(pairs);
	const struct known_flow **known;
	struct pass pass = { 0 };
	struct seen packet;
	enum sight sight;

	r->how = *how;
	if (!pass_open(&pass, r, diag))
		return false;
	while ((sight = pass_next(&pass, &packet, diag)) == SEEN_PACKET)
		count_packet(r, list, &packet);
	pass_close(&pass);
	if (pass.error)
		return diag_fail(diag, "%s", strerror(pass.error));
	if (sight == SEEN_ERROR)
		return false;
	if (!list->count)
		return diag_fail(diag, "no packet here");

	list->timed = true;
	known = xcalloc(list->count, sizeof(void *));
	twalk_r(r->flows, index_flow, known);
	if (how->format == FILE_ARRIVALS)
		list_ports(list, known, how, m);
	else
		list_hosts(pairs, known, diag);
	free(known);
	return how->format == FILE_ARRIVALS || pairs_to_matrix(pairs, how->hosts, m, diag);
}

void recording_free(struct recording *r)
{
	tdestroy(r->flows, free);
	r->flows = NULL;
}

/* A capture may still be growing, so a replay ends where the first pass did. */
static bool feed_next(struct feed *feed, struct fed_packet *packet)
{
	struct pass *pass = (struct pass *)feed;
	const struct known_flow *known = NULL;
	struct seen seen;

	if (pass->packets == pass->recording->packets)
		return false;
	pass->packets++;
	if (pass_next(pass, &seen, &pass->diag) == SEEN_PACKET)
		known = find_flow(pass->recording, &seen.key);
	if (!known)
		die(CHANGED);
	*packet = (struct fed_packet){ seen.time, known->number, seen.bytes };
	return true;
}

static void feed_close(struct feed *feed)
{
	pass_close((struct pass *)feed);
	free(feed);
}

struct feed *recording_feed(const struct recording *r)
{
	struct pass *pass = xcalloc(1, sizeof(*pass));

	pass->feed = (struct feed){ feed_next, feed_close };
	if (!pass_open(pass, r, &pass->diag))
		die(CHANGED);
	return &pass->feed;
}
