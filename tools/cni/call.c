// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "call.h"

#define IDENTIFIER	"a letter or digit, and then letters, digits, '_', '.' and '-'"
/* As runtimes show a container's id. */
#define SHORT_ID	12

static bool is_identifier(const char *word)
{
	for (const char *c = word; *c; c++)
		if (!isalnum((unsigned char)*c) && (c == word || !strchr("_.-", *c)))
			return false;
	return *word;
}

int read_network(struct call *call)
{
	if (get_text(call->config, "name", &call->network))
		return -1;
	if (!is_identifier(call->network))
		return refuse(BAD_CONFIGURATION, "the network's name must be " IDENTIFIER);
	return 0;
}

static const char *variable(const char *name)
{
	return getenv(name) ?: "";
}

/* CNI_ARGS is KEY=VALUE;KEY=VALUE. @key includes the '='. */
static struct text argument(const char *key)
{
	for (const char *at = variable("CNI_ARGS"); *at; at += *at == ';') {
		size_t length = strcspn(at, ";");

		if (!strncmp(at, key, strlen(key)))
			return text_of("%.*s", (int)(length - strlen(key)), at + strlen(key));
		at += length;
	}
	return text_of("%s", "");
}

static struct text pod_name(const char *container)
{
	struct text space = argument("K8S_POD_NAMESPACE="), name = argument("K8S_POD_NAME=");

	if (!name.s[0])
		return text_of("%.*s", SHORT_ID, container);
	return space.s[0] ? text_of("%s/%s", space.s, name.s) : name;
}

int read_attachment(struct call *call, bool needs_netns)
{
	const char *container = variable("CNI_CONTAINERID");

	call->netns = variable("CNI_NETNS");
	call->device = variable("CNI_IFNAME");
	if (!is_identifier(container))
		return refuse(BAD_ENVIRONMENT, "CNI_CONTAINERID must be " IDENTIFIER);
	if (!*call->device || strlen(call->device) >= IFNAMSIZ || strpbrk(call->device, "/: \t\n"))
		return refuse(BAD_ENVIRONMENT,
			      "CNI_IFNAME must have 1 to %d bytes, none of them '/', ':' or a space",
			      IFNAMSIZ - 1);
	if (needs_netns && !*call->netns)
		return refuse(BAD_ENVIRONMENT, "CNI_NETNS must name the container's namespace");
	call->label = new_pod_label(call->network, container, call->device, pod_name(container).s);
	return 0;
}
