// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "apply/config.h"
#include "apply/lines.h"

struct text line_context(const struct config *config, int line)
{
	return text_of("%.400s, line %d: ", config->path, line);
}

static struct entry *add_entry(struct config *config, int line)
{
	config->entries = make_room(config->entries, config->count,
				    sizeof(*config->entries));
	config->entries[config->count] = (struct entry){ .line = line };
	return &config->entries[config->count++];
}

static struct entry *switch_of(const struct config *config, const char *device)
{
	for_each_entry(entry, config)
		if (entry->as_switch && wish_names(entry->as_switch, device))
			return entry;
	return NULL;
}

static struct entry *limit_of(const struct config *config, const char *device)
{
	for_each_entry(entry, config)
		if (entry->as_limit && !strcmp(entry->as_limit->device, device))
			return entry;
	return NULL;
}

/* A bridge can have both, as long as the switch does not hook the bridge itself. */
static int check_overlap(const struct config *config, const char *device)
{
	const struct entry *limit = limit_of(config, device);
	const struct entry *owner = switch_of(config, device);

	if (!limit || !owner ||
	    (owner->as_switch->count == 1 && owner->as_switch->host != HOST_ON))
		return 0;
	return fail("%s cannot have a limit (line %d) and be a port of a switch (line %d)",
		    device, limit->line, owner->line);
}

static int read_limit(struct config *config, struct words *words, int line)
{
	char device[IFNAMSIZ];
	struct entry *entry;

	if (take_device(words, "limit needs a device", device))
		return -1;
	if (!words->count)
		return fail("limit needs words after the device, such as: up 10mbit down 50mbit");
	entry = limit_of(config, device);
	if (!entry) {
		entry = add_entry(config, line);
		entry->as_limit = allocate(1, sizeof(*entry->as_limit));
		entry->as_limit->from_file = true;
		memcpy(entry->as_limit->device, device, IFNAMSIZ);
	}
	if (take_limit(words, entry->as_limit))
		return -1;
	if (!entry->as_limit->off)
		return check_overlap(config, device);
	entry->as_limit->off = false;
	return fail("a file says what is on; to turn something off, remove its line");
}

static int read_switch_up(struct config *config, struct words *words, int line)
{
	struct switch_wish listed = { .from_file = true };
	struct entry *entry = NULL;

	if (take_switch_devices(words, NULL, true, &listed))
		return -1;
	for (int i = 0; !entry && i < listed.count; i++) {
		entry = switch_of(config, listed.devices[i]);
		if (entry && memcmp(entry->as_switch->devices, listed.devices,
				    sizeof(listed.devices)) != 0)
			return fail("%s is in the switch of line %d already",
				    listed.devices[i], entry->line);
	}
	if (!entry) {
		entry = add_entry(config, line);
		entry->as_switch = allocate(1, sizeof(listed));
		*entry->as_switch = listed;
	}
	if (take_switch_options(words, entry->as_switch))
		return -1;
	for (int i = 0; i < listed.count; i++)
		if (check_overlap(config, listed.devices[i]))
			return -1;
	return 0;
}

static int read_switch_rate(struct config *config, struct words *words)
{
	const struct switch_wish *wish;
	char bridge[IFNAMSIZ];
	struct entry *entry;
	const char *port;

	if (take_device(words, "switch rate needs a bridge, a port and its rates", bridge))
		return -1;
	entry = switch_of(config, bridge);
	if (!entry)
		return fail("no \"switch up\" line before this one names %s", bridge);
	wish = entry->as_switch;
	port = words->count ? *words->at : "";
	if (take_port_rates(words, entry->as_switch))
		return -1;
	if (wish->count > 1 && !wish_matches(wish, port) && strcasecmp(port, HOST_WORD) != 0)
		return fail("%s is not among the devices of line %d", port, entry->line);
	return 0;
}

static int read_line(struct config *config, struct words *words, int line)
{
	take_keyword(words, "sudo");
	take_keyword(words, "lhpfctl");
	if (take_keyword(words, "limit"))
		return read_limit(config, words, line);
	if (!take_keyword(words, "switch"))
		return fail("a line starts with limit or switch, not \"%s\"",
			    take_word(words) ?: "");
	if (take_keyword(words, "up"))
		return read_switch_up(config, words, line);
	if (take_keyword(words, "rate"))
		return read_switch_rate(config, words);
	return fail("switch needs \"up\" or \"rate\" here; to take one down, remove its lines");
}

int config_read(struct config *config, const char *path)
{
	struct lines lines;
	struct words words;
	int err = lines_open(&lines, path), found;

	*config = (struct config){ .path = path };
	while (lines.next && (found = lines_next(&lines, &words))) {
		set_context(line_context(config, lines.number));
		if (found < 0 ? fail("a quote is not closed") :
				read_line(config, &words, lines.number))
			err = -1;
	}
	set_context((struct text){});
	lines_close(&lines);
	if (err)
		config_free(config);
	return err;
}

void config_free(struct config *config)
{
	for_each_entry(entry, config) {
		if (entry->as_limit)
			limit_wish_free(entry->as_limit);
		free(entry->as_limit);
		free(entry->as_switch);
	}
	free(config->entries);
	*config = (struct config){ .path = config->path };
}
