// SPDX-License-Identifier: GPL-2.0
#include <netinet/in.h>
#include <string.h>

#include "wiring/label.h"

#define APPLIED		" (from a file)"
#define MAGIC		"lhpf"

enum { AT_PORT = sizeof(MAGIC) - 1, AT_UNDO, AT_OWNER, COOKIE_END = AT_OWNER + 4 };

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

struct label label_of(struct rtnl_link *link)
{
	const char *alias = link && link_is(link, "ifb") ?
			    rtnl_link_get_ifalias(link) : NULL;

	for (enum role role = BRIDGE_SWITCH; alias && role <= HOST_LIMIT; role++) {
		const char *rest = alias + strnlen(alias, strlen(aliases[role]));

		if (!strncmp(alias, aliases[role], strlen(aliases[role])))
			return new_label(role,
					 text_of("%.*s", (int)strcspn(rest, " "), rest).s,
					 strstr(rest, APPLIED));
	}
	return (struct label){};
}

struct text label_alias(const struct label *label)
{
	return text_of("%s%s%s", label->role ? aliases[label->role] : "",
		       label->device, label->applied ? APPLIED : "");
}

bool same_subject(const struct label *a, const struct label *b)
{
	return a->role == b->role && !strcmp(a->device, b->device);
}

/* A name that is too long keeps its start and gains a hash of the whole. */
struct text ifb_name(const char *device, bool limit)
{
	const char *prefix = limit ? "limit-" : "lhpf-";
	int room = IFNAMSIZ - 1 - (int)strlen(prefix), digits = 7;

	if ((int)strlen(device) <= room)
		return text_of("%s%s", prefix, device);
	return text_of("%s%.*s%0*x", prefix, room - digits, device, digits,
		       hash_bytes(HASH_START, device, strlen(device)) >> 4);
}

uint32_t owner_of(const char *ifb)
{
	/* The top bit keeps it from being 0 or OWNER_GONE. */
	return hash_bytes(HASH_START, ifb, strlen(ifb)) | 1U << 31;
}

bool cookie_of(const struct rule *rule, struct cookie *cookie)
{
	uint32_t owner = 0;

	/* A note holds a user's text, which might start like a cookie. */
	if (rule->match == MATCH_NOTE || rule->cookie_size < AT_OWNER ||
	    memcmp(rule->cookie, MAGIC, AT_PORT) != 0)
		return false;
	if (rule->cookie_size >= COOKIE_END)
		memcpy(&owner, rule->cookie + AT_OWNER, sizeof(owner));
	*cookie = (struct cookie){ rule->cookie[AT_PORT], rule->cookie[AT_UNDO],
				   ntohl(owner) };
	return true;
}

void set_cookie(struct rule *rule, struct cookie cookie)
{
	uint32_t owner = htonl(cookie.owner);

	memcpy(rule->cookie, MAGIC, AT_PORT);
	rule->cookie[AT_PORT] = cookie.port;
	rule->cookie[AT_UNDO] = cookie.undo;
	memcpy(rule->cookie + AT_OWNER, &owner, sizeof(owner));
	rule->cookie_size = COOKIE_END;
}
