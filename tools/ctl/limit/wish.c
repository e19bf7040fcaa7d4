// SPDX-License-Identifier: GPL-2.0
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "limit/wish.h"

/* Anything else is meant as an address, and gets an address's complaint. */
static bool could_be_name(const char *word)
{
	bool like_mac = strchr(word, '-') && !word[strspn(word, "0123456789abcdefABCDEF-")];

	return *word && !isdigit((unsigned char)*word) && !strpbrk(word, ":/,") &&
	       !like_mac;
}

static int set_name(struct host *host, const char *name)
{
	if (!name || !*name || strlen(name) >= sizeof(host->name))
		return fail("name needs a word of 1 to %d bytes", HOST_NAME_SIZE - 1);
	if (strcmp(for_terminal(name).s, name) != 0)
		return fail("the name \"%s\" is not printable UTF-8", name);
	snprintf(host->name, sizeof(host->name), "%s", name);
	return 0;
}

static int take_host_words(struct words *words, struct host *host)
{
	while (words->count) {
		int taken = take_term(words, &host->terms);

		if (!taken && host->count && take_keyword(words, "name"))
			taken = set_name(host, take_word(words)) ?: 1;
		if (taken <= 0)
			return taken ?: fail("a host takes %sup, down, parts and burst, or off, but not \"%s\"",
					     host->count ? "name, " : "", *words->at);
	}
	return 0;
}

static int take_host(struct words *words, struct limit_wish *wish)
{
	const char *word = take_word(words);
	struct host host = {};

	if (!word)
		return fail("host needs a MAC address, an IP address or a prefix");
	if (!wish->from_file && could_be_name(word) ? set_name(&host, word) :
						      host_parse(word, &host))
		return -1;
	if (words->count == 1 && take_keyword(words, "off"))
		wish->off = true;
	if (take_host_words(words, &host))
		return -1;

	for (int i = 0; i < wish->count; i++)
		if (hosts_clash(&wish->hosts[i], &host))
			return -1;
	if (wish->count == MAX_NAMED_HOSTS)
		return fail("a limit names at most %d hosts", MAX_NAMED_HOSTS);
	wish->hosts = make_room(wish->hosts, wish->count, sizeof(host));
	wish->hosts[wish->count++] = host;
	return 0;
}

static int take_key(struct words *words, struct lhpf_options *options)
{
	bool mac = take_keyword(words, "mac");

	if (!mac && !take_keyword(words, "address"))
		return fail("by takes mac or address");
	set_option(options, TCA_LHPF_INPUT_KEY,
		   mac ? TC_LHPF_INPUT_MAC : TC_LHPF_INPUT_HOST);
	set_option(options, TCA_LHPF_OUTPUT_KEY,
		   mac ? TC_LHPF_OUTPUT_MAC : TC_LHPF_OUTPUT_HOST);
	return 0;
}

static int take_room(struct words *words, int *room)
{
	const char *word = take_word(words) ?: "";
	char *end;
	long count = strtol(word, &end, 10);

	if (*end || count < 1 || count > MAX_HOSTS)
		return fail("hosts takes how many can be busy at once, from 1 to %d, not \"%s\"",
			    MAX_HOSTS, word);
	*room = (int)count;
	return 0;
}

static int take_setting(struct words *words, struct limit_wish *wish)
{
	struct lhpf_options *options = &wish->tuning.options;
	struct rates each = {};
	int taken = take_rates(words, "", &each) ?:
		    take_rates(words, "total-", &wish->totals);

	if (each.given[INPUT])
		set_option(options, TCA_LHPF_INPUT_RATE64, each.value[INPUT]);
	if (each.given[OUTPUT])
		set_option(options, TCA_LHPF_OUTPUT_RATE64, each.value[OUTPUT]);
	if (taken)
		return taken < 0 ? -1 : 0;
	if (take_keyword(words, "by"))
		return take_key(words, options);
	if (take_keyword(words, "hosts"))
		return take_room(words, &wish->room);
	if (take_keyword(words, "uplink")) {
		wish->facing = FACING_OUTSIDE;
		return 0;
	}
	if (take_keyword(words, "nouplink")) {
		wish->facing = FACING_HOSTS;
		return 0;
	}
	if (!strcasecmp(*words->at, "host") || !strcasecmp(*words->at, "off"))
		return fail("\"%s\" comes right after the device, in a command of its own",
			    *words->at);
	return take_tuning(words, "by, up, down, total-up, total-down, uplink, hosts",
			   &wish->tuning);
}

int take_limit(struct words *words, struct limit_wish *wish)
{
	if (take_keyword(words, "host"))
		return take_host(words, wish);
	if (words->count == 1 && take_keyword(words, "off"))
		wish->off = true;
	while (words->count)
		if (take_setting(words, wish))
			return -1;
	return 0;
}

void limit_wish_free(struct limit_wish *wish)
{
	free(wish->hosts);
}
