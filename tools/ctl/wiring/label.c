// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "wiring/label.h"

#define APPLIED		" (from a file)"
#define UPLINK		" (an uplink)"
#define MATCHING	" matching "

static const char *const aliases[] = {
	[BRIDGE_SWITCH]	= "lhpfctl switch of bridge ",
	[LISTED_SWITCH]	= "lhpfctl switch of listed devices",
	[HOST_LIMIT]	= "lhpfctl limit of ",
};

struct label new_label(enum role role, const char *device, bool applied)
{
	struct label label = { .role = role, .applied = applied };

	if (role != LISTED_SWITCH)
		memcpy(label.device, device,
		       strnlen(device, sizeof(label.device) - 1));
	return label;
}

static struct label parse_rest(enum role role, const char *rest)
{
	const char *applied = strstr(rest, APPLIED);
	struct label label = new_label(role, text_of("%.*s", (int)strcspn(rest, " "), rest).s,
				       applied);
	int length = (int)(applied ? (size_t)(applied - rest) : strlen(rest));

	label.uplink = strstr(rest, UPLINK);
	if (!strncmp(rest, MATCHING, strlen(MATCHING)))
		snprintf(label.patterns, sizeof(label.patterns), "%.*s",
			 length - (int)strlen(MATCHING), rest + strlen(MATCHING));
	return label;
}

struct label parse_label(const char *alias)
{
	for (enum role role = BRIDGE_SWITCH; alias && role <= HOST_LIMIT; role++) {
		const char *rest = alias + strnlen(alias, strlen(aliases[role]));

		if (!strncmp(alias, aliases[role], strlen(aliases[role])))
			return parse_rest(role, rest);
	}
	return (struct label){};
}

struct text label_alias(const struct label *label)
{
	return text_of("%s%s%s%s%s%s", label->role ? aliases[label->role] : "",
		       label->device, label->uplink ? UPLINK : "",
		       *label->patterns ? MATCHING : "", label->patterns,
		       label->applied ? APPLIED : "");
}

bool same_subject(const struct label *a, const struct label *b)
{
	return a->role == b->role && !strcmp(a->device, b->device);
}

bool is_pattern(const char *word)
{
	return strpbrk(word, "*?[");
}

/* A name that is too long keeps its start and gains a hash of the whole. */
struct text fabric_name(const char *device, bool limit, int salt)
{
	const char *prefix = limit ? "limit-" : "lhpf-";
	int room = IFNAMSIZ - 1 - (int)strlen(prefix), digits = 7;

	if ((int)strlen(device) <= room && !salt)
		return text_of("%s%s", prefix, device);
	return text_of("%s%.*s%0*x", prefix, room - digits, device, digits,
		       hash_bytes(HASH_START + salt, device, strlen(device)) >> 4);
}
