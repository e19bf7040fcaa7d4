// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "limit/hosts.h"

static int addresses_clash(const struct address *old, const struct address *new,
			   const char *whose)
{
	if (!addresses_overlap(old, new))
		return 0;
	if (!address_order(old, new))
		return fail("%s is named twice%s", address_text(new).s, whose);
	return fail("%s overlaps %s%s", address_text(new).s, address_text(old).s,
		    whose);
}

int host_parse(const char *list, struct host *host)
{
	do {
		int length = (int)strcspn(list, ",");
		struct address address;

		if (address_parse(text_of("%.*s", length, list).s, &address))
			return -1;
		for (int i = 0; i < host->count; i++)
			if (addresses_clash(&host->addresses[i], &address, ""))
				return -1;
		if (host->count == MAX_ADDRESSES)
			return fail("a host has at most %d addresses; use a prefix",
				    MAX_ADDRESSES);
		host->addresses[host->count++] = address;
		list += length;
	} while (*list++);
	qsort(host->addresses, host->count, sizeof(struct address), address_order);
	return 0;
}

char *host_addresses(const struct host *host)
{
	char *list = allocate(host->count + 1, LHPF_ADDRESS_TEXT_SIZE + sizeof("/128"));
	char *end = list;

	for (int i = 0; i < host->count; i++)
		end += sprintf(end, "%s%s", i ? "," : "",
			       address_text(&host->addresses[i]).s);
	return list;
}

bool same_addresses(const struct host *a, const struct host *b)
{
	return a->count == b->count &&
	       !memcmp(a->addresses, b->addresses, a->count * sizeof(struct address));
}

int hosts_clash(const struct host *old, const struct host *new)
{
	struct text whose = *old->name ?
		text_of(", which belongs to the host %s", old->name) :
		text_of(", which belongs to another host");

	for (int i = 0; i < old->count; i++)
		for (int j = 0; j < new->count; j++)
			if (addresses_clash(&old->addresses[i], &new->addresses[j],
					    whose.s))
				return -1;
	if (*new->name && !strcmp(old->name, new->name))
		return fail("the name %s is used twice: %s has it already", new->name,
			    address_text(&old->addresses[0]).s);
	return 0;
}
