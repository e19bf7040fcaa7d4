/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The blocks of a pcapng file. libpcap reads one only while all its interfaces
 * have the same link type and snapshot length, which a merged capture's do not.
 */
#ifndef SIM_PCAPNG_H
#define SIM_PCAPNG_H

#include <pcap/pcap.h>
#include <stdbool.h>

#define PCAPNG_MAGIC 0x0a0d0d0a

/* Starts as zeros, but for @file, which is not its own. */
struct pcapng {
	FILE *file;
	const char *damage;	/* why the rest cannot be read, or NULL */
	bool swapped;		/* this section's byte order is not the machine's */
	struct pcapng_interface *interfaces;
	size_t interface_count;
	uint8_t *body;		/* of the last block */
	size_t size, room;
};

struct pcapng_packet {
	struct pcap_pkthdr header;	/* with nanoseconds for its microseconds */
	const uint8_t *frame;		/* valid until the next call */
	uint16_t link_type;		/* as files number them */
};

/* False at the end, or at damage. */
bool pcapng_next(struct pcapng *ng, struct pcapng_packet *packet);
void pcapng_free(struct pcapng *ng);

#endif /* SIM_PCAPNG_H */
