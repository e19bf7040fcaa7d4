// SPDX-License-Identifier: GPL-2.0
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "pods/label.h"

#define MARK		"lhpf-pod "
#define HASH_DIGITS	16
#define GAP		"..."

/* FNV-1a, in 64 bits: a collision would let one pod's DEL lift another's limit. */
static uint64_t hash_words(const char *first, const char *second)
{
	const char *words[] = { first, second };
	uint64_t hash = 14695981039346656037ULL;

	for (size_t i = 0; i < ARRAY_SIZE(words); i++)
		for (size_t at = 0, end = strlen(words[i]); at <= end; at++)
			hash = (hash ^ (unsigned char)words[i][at]) * 1099511628211ULL;
	return hash;
}

/* A long name loses its middle, since a deployment's pods differ at the end. */
static void set_name(struct pod_label *label, const char *name)
{
	struct text plain = for_ascii(name);
	size_t length = strlen(plain.s), kept = (sizeof(label->name) - sizeof(GAP)) / 2;

	if (length < sizeof(label->name))
		memcpy(label->name, plain.s, length + 1);
	else
		snprintf(label->name, sizeof(label->name), "%.*s" GAP "%.*s", (int)kept, plain.s,
			 (int)kept, plain.s + length - kept);
}

struct pod_label new_pod_label(const char *network, const char *container, const char *device,
			       const char *name)
{
	struct pod_label label = {
		.network = hash_words(network, ""),
		.attachment = hash_words(container, device),
	};

	set_name(&label, name);
	return label;
}

/* Returns what follows the hash and its space, or NULL. */
static const char *read_hash(const char *text, uint64_t *hash)
{
	if (!text || strspn(text, "0123456789abcdef") != HASH_DIGITS || text[HASH_DIGITS] != ' ')
		return NULL;
	*hash = strtoull(text, NULL, 16);
	return text + HASH_DIGITS + 1;
}

bool parse_pod_label(const char *alias, struct pod_label *label)
{
	const char *rest = strstr(alias, MARK);

	if (rest)
		rest = read_hash(read_hash(rest + strlen(MARK), &label->network),
				 &label->attachment);
	if (rest)
		set_name(label, rest);
	return rest;
}

struct text relabelled(const char *alias, const struct pod_label *label)
{
	const char *mark = strstr(alias, MARK);
	int others = (int)(mark ? (size_t)(mark - alias) : strlen(alias));

	if (mark && others && mark[-1] == ' ')
		others--;
	if (!label)
		return text_of("%.*s", others, alias);
	return text_of("%.*s%s" MARK "%016" PRIx64 " %016" PRIx64 " %s", others, alias,
		       others ? " " : "", label->network, label->attachment, label->name);
}
