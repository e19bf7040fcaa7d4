// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "../model/traffic.h"
#include "arrivals.h"
#include "uapi/pkt_sched_lhpf.h"

#define LINE_SIZE 256

enum field { SLOT, INPUT, OUTPUT, BYTES, FIELDS };

static bool parse_line(const char *line, double earliest, struct seen *packet)
{
	static const unsigned long least[FIELDS] = { 0, 1, 1, MIN_PACKET };
	static const unsigned long most[FIELDS] = {
		UINT32_MAX, TC_LHPF_MAX_PORTS, TC_LHPF_MAX_PORTS, MAX_PACKET
	};
	unsigned long values[FIELDS];

	for (enum field field = SLOT; field < FIELDS; field++) {
		char *end;

		line += strspn(line, BLANKS);
		if (*line < '0' || *line > '9')
			return false;
		values[field] = strtoul(line, &end, 10);
		if (values[field] < least[field] || values[field] > most[field])
			return false;
		line = end;
	}
	*packet = (struct seen){ .key.port = { values[INPUT] - 1, values[OUTPUT] - 1 },
				 .time = (double)values[SLOT], .bytes = values[BYTES] };
	line += strspn(line, BLANKS "\r");
	return (!*line || *line == '\n') && packet->time >= earliest;
}

static bool is_filler(const char *line)
{
	line += strspn(line, BLANKS "\r");
	return !*line || *line == '\n' || text_is_comment(line);
}

bool arrivals_recognise(const char *text, bool expected)
{
	unsigned int lines = 0, repeats = 0;
	struct seen packet = { 0 };

	for (const char *end; (end = strchr(text, '\n')); text = end + 1) {
		uint32_t last_bytes = packet.bytes;

		if (is_filler(text))
			continue;
		if (!parse_line(text, packet.time, &packet))
			return false;
		lines++;
		repeats += packet.bytes == last_bytes;
	}
	return expected ? lines > 0 : lines > FIELDS && repeats && packet.time > 0;
}

enum sight arrivals_next(struct arrivals *list, struct seen *packet, struct diag *diag)
{
	char line[LINE_SIZE];

	do {
		if (!fgets(line, sizeof(line), list->file))
			return SEEN_END;
		list->line++;
	} while (is_filler(line));
	if (parse_line(line, list->slot, packet)) {
		list->slot = packet->time;
		return SEEN_PACKET;
	}
	diag_fail(diag, "line %lu: expected a slot (%.0f or later), an input and an output (1 to %d), and bytes (%d to %d)",
		  list->line, list->slot, TC_LHPF_MAX_PORTS, MIN_PACKET, MAX_PACKET);
	return SEEN_ERROR;
}
