// SPDX-License-Identifier: GPL-2.0
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>

#include "capture.h"
#include "headers.h"

#define MAX_FRAME	(1 << 20)	/* the longest that the scheduler takes */
/* A card's queues put packets out of order by less than this. */
#define DISORDER_S	1e-3

struct capture {
	pcap_t *pcap;
	struct timeval first;	/* with nanoseconds for its microseconds */
	double time;
	unsigned long taken, foreign, early;	/* packets */
};

bool capture_recognise(const char *bytes, size_t size)
{
	/* pcap in microseconds, in nanoseconds and as Kuznetzov changed it; pcapng */
	static const uint32_t magics[] = { 0xa1b2c3d4, 0xa1b23c4d, 0xa1b2cd34, 0x0a0d0d0a };
	uint32_t magic = 0;

	if (size >= sizeof(magic))
		memcpy(&magic, bytes, sizeof(magic));
	for (size_t i = 0; i < COUNT_OF(magics); i++)
		if (magic == magics[i] || magic == __builtin_bswap32(magics[i]))
			/* Empty lines can spell pcapng's, but text has no zeros. */
			return memchr(bytes, 0, size);
	return false;
}

static bool prepare(pcap_t *pcap, const char *filter, struct diag *diag)
{
	struct bpf_program program;
	int failed;

	if (!headers_know_link(pcap_datalink(pcap)))
		return diag_fail(diag, "its frames are of the type %s; Ethernet, raw IP, loopback and Linux's \"any\" are read. Have tshark -T fields list ip.src, ip.dst and frame.len instead",
				 pcap_datalink_val_to_description_or_dlt(pcap_datalink(pcap)));
	if (!filter)
		return true;
	if (pcap_compile(pcap, &program, filter, true, PCAP_NETMASK_UNKNOWN))
		return diag_fail(diag, "--filter: %s", pcap_geterr(pcap));
	failed = pcap_setfilter(pcap, &program);
	pcap_freecode(&program);
	return !failed || diag_fail(diag, "--filter: %s", pcap_geterr(pcap));
}

struct capture *capture_open(FILE *file, const char *filter, struct diag *diag)
{
	struct capture *c = xcalloc(1, sizeof(*c));
	char error[PCAP_ERRBUF_SIZE];

	c->pcap = pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, error);
	if (!c->pcap) {
		diag_fail(diag, "%s", error);
		fclose(file);
		free(c);
		return NULL;
	}
	if (prepare(c->pcap, filter, diag))
		return c;
	capture_close(c);
	return NULL;
}

void capture_close(struct capture *c)
{
	pcap_close(c->pcap);
	free(c);
}

/* @damage says why the rest cannot be read, or is NULL. */
static enum sight finish(struct capture *c, const char *damage, struct diag *diag)
{
	bool cut = damage && feof(pcap_file(c->pcap));

	if (!c->taken) {
		diag_fail(diag, "no IP packet here%s%s", damage ? ": " : "", damage ?: "");
		return SEEN_ERROR;
	}
	if (cut)
		diag_warn(diag, "the capture is cut off; its %lu whole packets are read", c->taken);
	else if (damage)
		diag_warn(diag, "only the first %lu packets are read: %s", c->taken, damage);
	if (c->foreign)
		diag_warn(diag, "frames without IP addresses are left out: %lu", c->foreign);
	if (c->early)
		diag_warn(diag, "packets that go back in time come with the one before: %lu; reordercap sorts a capture",
			  c->early);
	return SEEN_END;
}

enum sight capture_next(struct capture *c, struct seen *packet, struct diag *diag)
{
	struct pcap_pkthdr *header;
	const u_char *frame;
	double time;

	for (;; c->foreign++) {
		int status = pcap_next_ex(c->pcap, &header, &frame);

		if (status != 1)
			return finish(c, status == PCAP_ERROR ? pcap_geterr(c->pcap) : NULL, diag);
		if (header->len > MAX_FRAME || header->len < header->caplen)
			return finish(c, "the next has an impossible length", diag);
		if (headers_find_flow(pcap_datalink(c->pcap), frame, header->caplen, &packet->key))
			break;
	}
	if (!c->taken++)
		c->first = header->ts;
	time = ((double)header->ts.tv_sec - (double)c->first.tv_sec) +
	       ((double)header->ts.tv_usec - (double)c->first.tv_usec) / 1e9;
	c->early += time < c->time - DISORDER_S;
	if (time > c->time)
		c->time = time;
	packet->time = c->time;
	packet->bytes = header->len;
	return SEEN_PACKET;
}
