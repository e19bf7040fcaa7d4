// SPDX-License-Identifier: GPL-2.0
/*
 * libFuzzer target: a device name, then netlink replies, through lhpfctl's
 * parsers and on into every format. With FUZZ_PRINT=prometheus or json in the
 * environment, that format goes to stdout.
 */
#include <stdlib.h>
#include <string.h>

#include "netlink/filter_read.h"
#include "netlink/hooks.h"
#include "view/view.h"

/* Bigger fabrics take the same paths, and only slow the fuzzer down. */
#define MAX_VOQS_DRAWN	400

static void require_string(const char *text, size_t size)
{
	if (!memchr(text, '\0', size))
		abort();
}

static void parse(struct nlmsghdr *reply, struct snapshot *snapshot)
{
	struct qdisc_reply qdisc;
	struct ack_reply ack;
	char indev[IFNAMSIZ];
	struct hooks hooks;
	struct rule rule;

	if (parse_filter(reply, &rule, indev)) {
		require_string(indev, sizeof(indev));
		if (rule.cookie_size > COOKIE_SIZE || rule.address.bits > 8 * rule.address.size)
			abort();
	}
	parse_xdp(reply);
	parse_generic_xdp(reply);
	if (parse_hooks(reply, &hooks) && hooks.count > LHPF_MAX_MEMBERS)
		abort();
	if (parse_ack(reply, &ack))
		require_string(ack.message, sizeof(ack.message));
	if (parse_qdisc(reply, &qdisc) && !strcmp(qdisc.kind, "lhpf") &&
	    !snapshot->classes)
		snapshot_start(snapshot, &qdisc);
	if (snapshot->classes)
		snapshot_add_class(reply, snapshot);
}

static void draw(const struct snapshot *snapshot, const struct port_names *names,
		 size_t choice)
{
	struct canvas canvas = { .rows = MIN_ROWS + (int)(choice % 11),
				 .columns = MIN_COLUMNS + (int)(choice % 23) };
	struct view view = {
		.now = snapshot,
		.before = snapshot,
		.names = names,
		.measure = choice / 4 % MEASURES,
		.matrix = choice / 32 % 2,
		.zoomed = choice / 16 % 2,
		.scroll = { (int)choice, (int)choice % 7 - 1 },
	};

	draw_view(&view, &canvas);
	for (int i = 0; i < canvas.rows * canvas.columns; i++)
		if (canvas.cells[i].glyph < ' ' || canvas.cells[i].glyph > '~')
			abort();
	free(canvas.cells);
}

static void print(const struct snapshot *snapshot, size_t choice)
{
	const char *wanted = getenv("FUZZ_PRINT");
	static struct port_names names;
	static FILE *nowhere;

	if (!nowhere)
		nowhere = fopen("/dev/null", "w");
	memcpy(names.name[INPUT][1], snapshot->device, IFNAMSIZ);
	memcpy(names.name[OUTPUT][1], snapshot->device, IFNAMSIZ);
	/* A limit's outside is port 1, and here its one named host port 2. */
	names.of_limit = snapshot->qdisc.options[TCA_LHPF_INPUT_KEY] == TC_LHPF_INPUT_MAC;
	names.addresses[2] = names.of_limit ? "10.0.0.0/24,2001:db8::1" : NULL;
	if (names.of_limit)
		memcpy(names.name[INPUT][2], snapshot->device, IFNAMSIZ);
	format_table(nowhere, snapshot, &names);
	format_json(wanted && !strcmp(wanted, "json") ? stdout : nowhere,
		    snapshot, &names);
	format_prometheus(wanted && !strcmp(wanted, "prometheus") ? stdout : nowhere,
			  snapshot, &names);
	draw(snapshot, &names, choice);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
	struct snapshot snapshot = {};
	struct nlmsghdr header;

	for (size_t at = IFNAMSIZ; at + sizeof(header) <= size;
	     at += NLMSG_ALIGN(header.nlmsg_len)) {
		void *reply;

		/* libnl makes this check, and hands over a copy of this size. */
		memcpy(&header, data + at, sizeof(header));
		if (header.nlmsg_len < sizeof(header) || header.nlmsg_len > size - at)
			break;
		reply = allocate(1, header.nlmsg_len);
		memcpy(reply, data + at, header.nlmsg_len);
		parse(reply, &snapshot);
		free(reply);
	}
	if (snapshot.classes &&
	    snapshot.ports[INPUT] * snapshot.ports[OUTPUT] <= MAX_VOQS_DRAWN) {
		memcpy(snapshot.device, data, IFNAMSIZ - 1);
		snapshot.on_link = size % 8;
		print(&snapshot, size);
	}
	snapshot_free(&snapshot);
	return 0;
}
