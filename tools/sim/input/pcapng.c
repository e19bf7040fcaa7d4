// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "../util.h"
#include "pcapng.h"

#define BYTE_ORDER_MARK	0x1a2b3c4d
#define WORD		sizeof(uint32_t)
#define FRAMING		(3 * WORD)	/* a block's type, and its length at both ends */
#define MAX_BLOCK	(16 << 20)
#define MAX_INTERFACES	65536
#define MAX_SECONDS	0x1p62L
#define BINARY_TICKS	0x80		/* in a resolution: a power of 2, not of 10 */

enum block { INTERFACE = 1, OLD_PACKET = 2, SIMPLE_PACKET = 3, PACKET = 6 };
enum option { TIME_RESOLUTION = 9, TIME_OFFSET = 14 };

/* Offsets into a block's body. */
enum { LINK_TYPE_AT = 0, SNAP_LENGTH_AT = 4, OPTIONS_AT = 8 };
enum { TIME_AT = 4, KEPT_AT = 12, LENGTH_AT = 16, FRAME_AT = 20 };

struct pcapng_interface {
	uint16_t link_type;
	uint32_t snap_length;	/* 0 for none */
	long double ticks;	/* in a second */
	int64_t offset;		/* seconds */
};

/* Of @bytes bytes, in the section's order; 0 beyond the body. */
static uint64_t number_at(const struct pcapng *ng, size_t at, size_t bytes)
{
	bool big_endian = ng->swapped != (BYTE_ORDER == BIG_ENDIAN);
	uint64_t number = 0;

	for (size_t i = 0; i < bytes && at + bytes <= ng->size; i++)
		number = number << 8 | ng->body[at + (big_endian ? i : bytes - 1 - i)];
	return number;
}

static bool damaged(struct pcapng *ng, const char *damage)
{
	ng->damage = feof(ng->file) ? "the file is truncated" : damage;
	return false;
}

static bool read_block(struct pcapng *ng, uint32_t *type)
{
	uint32_t head[FRAMING / WORD], length;
	size_t got = fread(head, 1, FRAMING, ng->file);

	if (got < FRAMING)
		return got && damaged(ng, "a block cannot be read");
	if (head[0] == PCAPNG_MAGIC) {
		ng->swapped = head[2] != BYTE_ORDER_MARK;
		ng->interface_count = 0;
	}
	*type = ng->swapped ? __builtin_bswap32(head[0]) : head[0];
	length = ng->swapped ? __builtin_bswap32(head[1]) : head[1];
	if (length < FRAMING || length > MAX_BLOCK || length % WORD)
		return damaged(ng, "a block has an impossible length");
	ng->size = length - FRAMING;
	if (ng->size + WORD > ng->room) {
		ng->room = ng->size + WORD;
		ng->body = xresize(ng->body, ng->room, 1);
	}
	memcpy(ng->body, &head[2], WORD);
	if (fread(ng->body + WORD, 1, ng->size, ng->file) < ng->size ||
	    memcmp(ng->body + ng->size, &head[1], WORD) != 0)
		return damaged(ng, "a block's two lengths differ");
	return true;
}

static bool add_interface(struct pcapng *ng)
{
	struct pcapng_interface added = {
		.link_type = number_at(ng, LINK_TYPE_AT, sizeof(uint16_t)),
		.snap_length = number_at(ng, SNAP_LENGTH_AT, WORD), .ticks = 1e6L,
	};

	if (ng->interface_count == MAX_INTERFACES)
		return damaged(ng, "there are too many interfaces");
	for (size_t at = OPTIONS_AT; at < ng->size;) {
		uint16_t option = number_at(ng, at, sizeof(option));
		uint16_t length = number_at(ng, at + sizeof(option), sizeof(length));
		uint8_t resolution = number_at(ng, at + WORD, 1);

		if (option == TIME_RESOLUTION)
			added.ticks = powl(resolution & BINARY_TICKS ? 2 : 10, resolution & ~BINARY_TICKS);
		else if (option == TIME_OFFSET)
			added.offset = (int64_t)number_at(ng, at + WORD, sizeof(added.offset));
		at += WORD + roundup(length, WORD);
	}
	ng->interfaces = xresize(ng->interfaces, ng->interface_count + 1, sizeof(added));
	ng->interfaces[ng->interface_count++] = added;
	return true;
}

static struct timeval time_of(const struct pcapng *ng, const struct pcapng_interface *from)
{
	uint64_t ticks = number_at(ng, TIME_AT, WORD) << 32 | number_at(ng, TIME_AT + WORD, WORD);
	long double seconds = floorl(ticks / from->ticks);

	return (struct timeval){ (time_t)fminl(seconds + from->offset, MAX_SECONDS),
				 lroundl((ticks - seconds * from->ticks) / from->ticks * 1e9L) };
}

/* A simple packet is from the first interface, and has only its length, and no time. */
static bool take_packet(struct pcapng *ng, enum block type, struct pcapng_packet *packet)
{
	size_t frame_at = type == SIMPLE_PACKET ? WORD : FRAME_AT;
	size_t index = type == SIMPLE_PACKET ? 0 :
		       number_at(ng, 0, type == OLD_PACKET ? sizeof(uint16_t) : WORD);
	struct pcap_pkthdr *header = &packet->header;
	const struct pcapng_interface *from;

	if (index >= ng->interface_count)
		return damaged(ng, "a packet is from an interface that the file does not describe");
	from = &ng->interfaces[index];
	if (type == SIMPLE_PACKET) {
		*header = (struct pcap_pkthdr){ .len = number_at(ng, 0, WORD) };
		header->caplen = MIN(header->len, from->snap_length ?: UINT32_MAX);
	} else {
		*header = (struct pcap_pkthdr){ time_of(ng, from), number_at(ng, KEPT_AT, WORD),
						number_at(ng, LENGTH_AT, WORD) };
	}
	if (ng->size < frame_at || header->caplen > ng->size - frame_at)
		return damaged(ng, "a packet is longer than its block");
	packet->frame = ng->body + frame_at;
	packet->link_type = from->link_type;
	return true;
}

bool pcapng_next(struct pcapng *ng, struct pcapng_packet *packet)
{
	uint32_t type;

	while (read_block(ng, &type)) {
		if (type == PACKET || type == OLD_PACKET || type == SIMPLE_PACKET)
			return take_packet(ng, type, packet);
		if (type == INTERFACE && !add_interface(ng))
			break;
	}
	return false;
}

void pcapng_free(struct pcapng *ng)
{
	free(ng->interfaces);
	free(ng->body);
}
