// SPDX-License-Identifier: GPL-2.0
#include <fnmatch.h>
#include <string.h>

#include "switch/wish.h"
#include "wiring/label.h"

bool wish_names(const struct switch_wish *wish, const char *device)
{
	for (int i = 0; i < wish->count; i++)
		if (!strcmp(wish->devices[i], device))
			return true;
	return false;
}

bool wish_matches(const struct switch_wish *wish, const char *device)
{
	for (int i = 0; i < wish->count; i++)
		if (!fnmatch(wish->devices[i], device, FNM_NOESCAPE))
			return true;
	return wish_names(wish, device);
}

struct text wish_patterns(const struct switch_wish *wish)
{
	struct text words = {};
	bool any = false;

	for (int i = 0; i < wish->count; i++) {
		words = text_of("%s%s%s", words.s, i ? " " : "", wish->devices[i]);
		any |= is_pattern(wish->devices[i]);
	}
	return any ? words : (struct text){};
}

static bool is_rate(const char *word)
{
	__u64 rate;

	return lhpf_parse_number(word, LHPF_UNIT_RATE, &rate) == LHPF_NUMBER_OK;
}

/* Whether the next word is meant as an option, though perhaps misspelt. */
static bool ends_devices(const struct words *words, const struct kernel *kernel,
			 bool first)
{
	const char *word = *words->at, *next = words->count > 1 ? words->at[1] : "";
	bool exists = kernel && link_named(kernel, word);

	/* lhpfctl 0.1 took only the qdisc's own words for options. */
	if (is_tuning_word(word) || (!first && !strcasecmp(word, HOST_WORD)))
		return !exists || is_rate(next) || is_option_word(word);
	if (first || exists)
		return false;
	return resembles_option(word) || is_rate(word) || is_rate(next);
}

/* "dev" marks a device whose name could be taken for an option. */
int take_switch_devices(struct words *words, const struct kernel *kernel,
			bool options_follow, struct switch_wish *wish)
{
	char name[IFNAMSIZ];

	while (words->count) {
		if (!(words->count > 1 && take_keyword(words, "dev")) &&
		    options_follow && ends_devices(words, kernel, !wish->count))
			break;
		if (take_device(words, "", name))
			return -1;
		if (options_follow && wish_names(wish, name))
			return fail("%s is named twice", name);
		if (wish->count == TC_LHPF_MAX_PORTS)
			return fail("a switch has at most %d ports", TC_LHPF_MAX_PORTS);
		memcpy(wish->devices[wish->count++], name, IFNAMSIZ);
	}
	return wish->count ? 0 : fail("switch needs a bridge or a list of devices");
}

int take_switch_options(struct words *words, struct switch_wish *wish)
{
	while (words->count) {
		const char *word = *words->at;

		for (enum side side = INPUT; side < SIDES; side++)
			if (!strcasecmp(word, direction_words[side]))
				return fail("\"switch up\" has no \"%s\"; use \"%s_rate RATE\" for every port, or \"switch rate\" for one",
					    word, side == INPUT ? "input" : "output");
		if (!take_keyword(words, HOST_WORD)) {
			if (!take_tuning(words, HOST_WORD, &wish->tuning))
				continue;
			if (!is_tuning_word(word) && strcasecmp(word, "parts") != 0)
				fail("if it is a device, write \"dev %s\", before the options",
				     word);
			return -1;
		}
		if (wish->count > 1)
			return fail("host is for a bridge; on a router, list the uplink as a port");
		wish->host = take_keyword(words, "off") ? HOST_OFF : HOST_ON;
		if (wish->host == HOST_ON &&
		    take_rate(words, HOST_WORD, &wish->host_rate))
			return -1;
	}
	return 0;
}

int take_port_rates(struct words *words, struct switch_wish *wish)
{
	struct port_wish *port = wish->ports;
	char name[IFNAMSIZ];

	if (take_device(words, "switch rate needs a bridge, a port and its rates", name))
		return -1;
	while (port < wish->ports + wish->port_count && strcmp(port->device, name) != 0)
		port++;
	if (port == wish->ports + PORT_SLOTS)
		return fail("a switch has at most %d ports", TC_LHPF_MAX_PORTS);
	if (port == wish->ports + wish->port_count)
		memcpy(wish->ports[wish->port_count++].device, name, IFNAMSIZ);

	do {
		int taken = take_term(words, &port->terms);

		if (taken <= 0)
			return taken ?: fail("switch rate takes a bridge and a port, and then \"up RATE\", \"down RATE\", \"parts N\" or \"burst SIZE\"");
	} while (words->count);
	return 0;
}
