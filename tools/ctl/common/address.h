/* SPDX-License-Identifier: GPL-2.0 */
/* The address of a host: a MAC address, or an IPv4 or IPv6 prefix. */
#ifndef LHPFCTL_COMMON_ADDRESS_H
#define LHPFCTL_COMMON_ADDRESS_H

#include <stdbool.h>

#include "common/text.h"

enum { IPV4_SIZE = 4, MAC_SIZE = 6, IPV6_SIZE = 16 };

struct address {
	uint8_t size;		/* one of the above, or 0 for no address */
	uint8_t bits;		/* that count; the others are 0 */
	uint8_t bytes[IPV6_SIZE];
};

/* Reports what is wrong with @word. */
int address_parse(const char *word, struct address *address);
struct text address_text(const struct address *address);
/* An address whose bytes are the netmask of @address. */
struct address address_mask(const struct address *address);
bool addresses_overlap(const struct address *a, const struct address *b);
/* Whether it is for multicast or broadcast, and so no host's. */
bool is_group(const struct address *address);
/* For qsort(). */
int address_order(const void *a, const void *b);

#endif /* LHPFCTL_COMMON_ADDRESS_H */
