// SPDX-License-Identifier: GPL-2.0
#include <byteswap.h>
#include <pcap/pcap.h>
#include <stdlib.h>
#include <string.h>

#include "capture.h"
#include "headers.h"
#include "pcapng.h"

#define MAX_FRAME	(1 << 20)	/* the longest that the scheduler takes */
#define PCAP_MAGIC	0xa1b2c3d4
/* A card's queues put packets out of order by less than this. */
#define DISORDER_S	1e-3

/* What frames of one type need. */
struct link {
	struct link *next;
	uint16_t type;		/* as a pcapng file numbers it */
	bool swapped;
	int dlt;
	struct bpf_program filter;	/* empty if there is none */
};

struct capture {
	FILE *file;
	pcap_t *pcap;		/* or else */
	struct pcapng ng;
	const char *filter;
	struct link *links;
	const struct link *unread;	/* one that had frames, of a type that is not known */
	struct timeval first;	/* with nanoseconds for its microseconds */
	double time;
	unsigned long taken, filtered, foreign, early;	/* packets */
};

bool capture_recognise(const char *bytes, size_t size)
{
	/* pcap in microseconds, in nanoseconds and as Kuznetzov changed it; pcapng */
	static const uint32_t magics[] = { PCAP_MAGIC, 0xa1b23c4d, 0xa1b2cd34, PCAPNG_MAGIC };
	uint32_t magic = 0;

	if (size >= sizeof(magic))
		memcpy(&magic, bytes, sizeof(magic));
	for (size_t i = 0; i < COUNT_OF(magics); i++)
		if (magic == magics[i] || magic == __builtin_bswap32(magics[i]))
			/* Empty lines can spell pcapng's, but text has no zeros. */
			return memchr(bytes, 0, size);
	return false;
}

static struct link *add_link(struct capture *c, pcap_t *pcap, struct diag *diag)
{
	struct link *link = xcalloc(1, sizeof(*link));

	*link = (struct link){ .next = c->links, .dlt = pcap_datalink(pcap) };
	c->links = link;
	if (c->filter && headers_know_link(link->dlt) &&
	    pcap_compile(pcap, &link->filter, c->filter, true, PCAP_NETMASK_UNKNOWN)) {
		diag_fail(diag, "--filter: %s", pcap_geterr(pcap));
		return NULL;
	}
	return link;
}

/* libpcap translates a link type, and compiles a filter that suits saved frames, only for a file. */
static struct link *find_link(struct capture *c, uint16_t type, struct diag *diag)
{
	struct pcap_file_header empty = {
		.magic = PCAP_MAGIC, .version_major = PCAP_VERSION_MAJOR,
		.version_minor = PCAP_VERSION_MINOR, .linktype = type,
	};
	char error[PCAP_ERRBUF_SIZE];
	struct link *link;
	pcap_t *pcap;

	for (link = c->links; link; link = link->next)
		if (link->type == type && link->swapped == c->ng.swapped)
			return link;
	/* A loopback frame's header has its file's byte order. */
	if (c->ng.swapped)
		empty = (struct pcap_file_header){
			.magic = bswap_32(PCAP_MAGIC), .version_major = bswap_16(PCAP_VERSION_MAJOR),
			.version_minor = bswap_16(PCAP_VERSION_MINOR), .linktype = bswap_32(type),
		};
	pcap = must_have(pcap_fopen_offline(must_have(fmemopen(&empty, sizeof(empty), "r")), error));
	link = add_link(c, pcap, diag);
	pcap_close(pcap);
	c->links->type = type;
	c->links->swapped = c->ng.swapped;
	return link;
}

struct capture *capture_open(FILE *file, const char *filter, struct diag *diag)
{
	struct capture *c = xcalloc(1, sizeof(*c));
	char error[PCAP_ERRBUF_SIZE];

	*c = (struct capture){ .file = file, .ng.file = file, .filter = filter };
	/* One byte tells the formats apart: pcapng's magic reads the same both ways. */
	if (ungetc(getc(file), file) == (uint8_t)PCAPNG_MAGIC)
		return c;
	c->pcap = pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, error);
	if (!c->pcap)
		diag_fail(diag, "%s", error);
	else if (add_link(c, c->pcap, diag))
		return c;
	capture_close(c);
	return NULL;
}

void capture_close(struct capture *c)
{
	for (struct link *next; c->links; c->links = next) {
		next = c->links->next;
		pcap_freecode(&c->links->filter);
		free(c->links);
	}
	if (c->pcap)
		pcap_close(c->pcap);
	else
		fclose(c->file);
	pcapng_free(&c->ng);
	free(c);
}

#define UNREAD_LINK "Ethernet, raw IP, loopback and Linux's \"any\" are read. Have tshark -T fields list ip.src, ip.dst and frame.len instead"

/* @damage says why the rest cannot be read, or is NULL. */
static enum sight finish(struct capture *c, const char *damage, struct diag *diag)
{
	const char *unread = c->unread ? pcap_datalink_val_to_description_or_dlt(c->unread->dlt) : NULL;

	if (!c->taken) {
		if (unread)
			diag_fail(diag, "its frames are of the type %s; " UNREAD_LINK, unread);
		else if (damage)
			diag_fail(diag, "the capture is damaged before its first IP packet: %s", damage);
		else
			diag_fail(diag, "no IP packet %s", c->filtered ? "passes --filter" : "is found here");
		return SEEN_ERROR;
	}
	if (damage && feof(c->file))
		diag_warn(diag, "the capture is cut off; its %lu whole packets are read", c->taken);
	else if (damage)
		diag_warn(diag, "only the first %lu packets are read: %s", c->taken, damage);
	if (unread)
		diag_warn(diag, "frames of the type %s are left out; " UNREAD_LINK, unread);
	if (c->foreign)
		diag_warn(diag, "frames in which no IP header is found are left out: %lu", c->foreign);
	if (c->early)
		diag_warn(diag, "packets that go back in time come with the one before: %lu; reordercap sorts a capture",
			  c->early);
	return SEEN_END;
}

/* False at the end, where *@damage says why it is early, or is NULL. */
static bool next_frame(struct capture *c, struct pcapng_packet *next, const char **damage)
{
	struct pcap_pkthdr *header;
	int status;

	if (!c->pcap) {
		bool found = pcapng_next(&c->ng, next);

		*damage = c->ng.damage;
		return found;
	}
	status = pcap_next_ex(c->pcap, &header, &next->frame);
	*damage = status == PCAP_ERROR ? pcap_geterr(c->pcap) : NULL;
	if (status == 1)
		next->header = *header;
	return status == 1;
}

enum sight capture_next(struct capture *c, struct seen *packet, struct diag *diag)
{
	struct pcapng_packet next = { 0 };
	const struct pcap_pkthdr *header = &next.header;
	double time;

	for (;;) {
		const struct link *link;
		const char *damage;

		if (!next_frame(c, &next, &damage))
			return finish(c, damage, diag);
		link = c->pcap ? c->links : find_link(c, next.link_type, diag);
		if (!link)
			return SEEN_ERROR;
		if (header->len > MAX_FRAME || header->len < header->caplen)
			return finish(c, "the next has an impossible length", diag);
		if (!headers_know_link(link->dlt))
			c->unread = link;
		else if (c->filter && !pcap_offline_filter(&link->filter, header, next.frame))
			c->filtered++;
		else if (!headers_find_flow(link->dlt, next.frame, header->caplen, &packet->key))
			c->foreign++;
		else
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
