// SPDX-License-Identifier: GPL-2.0
#include <arpa/inet.h>
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "../../../tc/options.h"
#include "common/address.h"

struct address address_mask(const struct address *address)
{
	struct address mask = { .size = address->size, .bits = address->bits };

	for (int bit = 0; bit < address->bits; bit++)
		mask.bytes[bit / 8] |= 0x80 >> bit % 8;
	return mask;
}

static struct address shortened(struct address address, int bits)
{
	struct address mask;

	address.bits = bits;
	mask = address_mask(&address);
	for (int i = 0; i < address.size; i++)
		address.bytes[i] &= mask.bytes[i];
	return address;
}

int address_order(const void *a, const void *b)
{
	return memcmp(a, b, sizeof(struct address));
}

bool addresses_overlap(const struct address *a, const struct address *b)
{
	int bits = a->bits < b->bits ? a->bits : b->bits;
	struct address left = shortened(*a, bits), right = shortened(*b, bits);

	return !address_order(&left, &right);
}

bool is_group(const struct address *address)
{
	if (address->size == MAC_SIZE)
		return address->bytes[0] & 1;
	if (address->size == IPV4_SIZE)
		return address->bytes[0] >> 4 == 0xe || !memcmp(address->bytes, "\xff\xff\xff\xff", 4);
	return address->bytes[0] == 0xff;
}

struct text address_text(const struct address *address)
{
	char text[LHPF_ADDRESS_TEXT_SIZE];

	if (!lhpf_format_address(address->bytes, address->size, text))
		return text_of("%s", "");
	if (address->bits == 8 * address->size)
		return text_of("%s", text);
	return text_of("%s/%d", text, address->bits);
}

/* Six pairs of hex digits, with colons or, as Windows has it, hyphens. */
static bool read_mac(const char *word, uint8_t *bytes)
{
	if (strlen(word) != 3 * MAC_SIZE - 1)
		return false;
	for (int i = 0; i < MAC_SIZE; i++, word += 3) {
		if (!isxdigit((unsigned char)word[0]) ||
		    !isxdigit((unsigned char)word[1]) || !strchr(":-", word[2]))
			return false;
		bytes[i] = strtoul(word, NULL, 16);
	}
	return true;
}

static int read_length(const char *word, const char *length,
		       struct address *address)
{
	struct address network;
	char *end;
	long bits = strtol(length, &end, 10);

	if (address->size == MAC_SIZE)
		return fail("%s: a MAC address takes no prefix length", word);
	if (!isdigit((unsigned char)*length) || *end || bits < 1 ||
	    bits > address->bits)
		return fail("%s: the prefix length must be from 1 to %d", word,
			    address->bits);
	network = shortened(*address, (int)bits);
	if (memcmp(network.bytes, address->bytes, address->size) != 0)
		return fail("%s has bits set beyond its prefix; write %s for the one host, or %s for them all",
			    word, address_text(address).s,
			    address_text(&network).s);
	*address = network;
	return 0;
}

int address_parse(const char *word, struct address *address)
{
	const char *slash = strchr(word, '/');
	struct text bare = text_of("%.*s", (int)strcspn(word, "/"), word);
	static const uint8_t none[IPV6_SIZE];
	uint8_t bytes[IPV6_SIZE];
	int size;

	if (inet_pton(AF_INET, bare.s, bytes) == 1)
		size = IPV4_SIZE;
	else if (inet_pton(AF_INET6, bare.s, bytes) == 1)
		size = IPV6_SIZE;
	else if (read_mac(bare.s, bytes))
		size = MAC_SIZE;
	else
		return fail("\"%s\" is not a MAC address, an IP address or a prefix",
			    word);

	*address = (struct address){ .size = size, .bits = 8 * size };
	memcpy(address->bytes, bytes, size);
	if (size == MAC_SIZE && bytes[0] & 1)
		return fail("%s is a multicast address, not a host's; name groups by IP, as 224.0.0.0/4",
			    word);
	if (slash)
		return read_length(word, slash + 1, address);
	if (!memcmp(bytes, none, size))
		return fail("%s is not the address of a host", word);
	return 0;
}
