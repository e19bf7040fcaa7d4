// SPDX-License-Identifier: GPL-2.0
/*
 * A snapshot as JSON, with tc's keys and units. It is streamed, a class a
 * line, because a tree of 65,025 objects would dwarf the snapshot itself.
 */
#include <inttypes.h>

#include "view/format.h"
#include "../../../tc/stats.h"

static const char *boolean(bool value)
{
	return value ? "true" : "false";
}

static void put_option(FILE *out, const struct lhpf_option *option,
		       uint64_t value)
{
	fprintf(out, "\"%s\":", option->json_key);
	if (option->kind == LHPF_OPTION_FLAG)
		fputs(boolean(value), out);
	else if (option->kind == LHPF_OPTION_CHOICE && value <= option->max)
		fprintf(out, "\"%s\"", option->names[value]);
	else if (lhpf_option_is_null(option, value))
		fputs("null", out);
	else
		fprintf(out, "%" PRIu64, value);
}

static void put_counters(FILE *out, const struct counters *counters)
{
	fprintf(out, "\"bytes\":%" PRIu64 ",\"packets\":%" PRIu64 ",\"drops\":%"
		PRIu64 ",\"backlog\":%" PRIu64 ",\"qlen\":%" PRIu64,
		counters->bytes, counters->packets, counters->drops,
		counters->backlog, counters->qlen);
}

static void put_class(FILE *out, const struct class_reply *class, bool port)
{
	put_counters(out, &class->counters);
	for (const struct lhpf_stat *s = lhpf_class_stats; s->key; s++)
		if (port || s->unit == LHPF_UNIT_TIME)
			fprintf(out, ",\"%s\":%" PRIu64, s->key,
				class->stats[s->attr]);
	fputc('}', out);
}

static void put_own(FILE *out, const struct snapshot *snapshot, const struct class_reply *port)
{
	fprintf(out, "\"parts\":%u,\"burst\":%" PRIu64 ",", own_of(port).parts,
		burst_in_force(snapshot, port));
}

static void put_ports(FILE *out, const struct snapshot *snapshot,
		      const struct port_names *names, enum side side)
{
	uint64_t heaviest = heaviest_weight(snapshot);

	fprintf(out, ",\n\"%ss\":[", side_names[side]);
	for (int number = 1; number <= snapshot->ports[side]; number++) {
		const struct class_reply *port = port_at(snapshot, side, number);
		struct text host = port_host(snapshot, names, side, number);
		const char *name = port_device(names, side, number);

		fprintf(out, "%s\n{\"port\":%d,", number > 1 ? "," : "", number);
		if (*name)
			fprintf(out, "\"device\":\"%s\",", for_json(name).s);
		if (host.s[0])
			fprintf(out, "\"host\":\"%s\",", for_json(host.s).s);
		if (port->address.size)
			fprintf(out, "\"address\":\"%s\",",
				address_text(&port->address).s);
		fprintf(out, "\"critical\":%s,",
			boolean(is_critical(port, heaviest)));
		put_own(out, snapshot, port);
		put_class(out, port, true);
	}
	fputc(']', out);
}

static void put_voqs(FILE *out, const struct snapshot *snapshot)
{
	const char *comma = "";

	fputs(",\n\"voqs\":[", out);
	for (int input = 1; input <= snapshot->ports[INPUT]; input++) {
		for (int output = 1; output <= snapshot->ports[OUTPUT]; output++) {
			if (!class_at(snapshot, input, output)->input)
				continue;
			fprintf(out, "%s\n{\"input\":%d,\"output\":%d,", comma,
				input, output);
			put_class(out, class_at(snapshot, input, output), false);
			comma = ",";
		}
	}
	fputc(']', out);
}

static void put_directions(FILE *out, const struct snapshot *snapshot, const struct host_row *row)
{
	for (enum side side = INPUT; side < SIDES; side++) {
		fprintf(out, ",\"%s\":{\"port\":%s,\"rate\":%" PRIu64 ",", direction_words[side],
			row->port[side] ? text_of("%d", row->port[side]).s : "null",
			row_rate(snapshot, row, side));
		put_own(out, snapshot, row_class(snapshot, row, side));
		put_class(out, row_class(snapshot, row, side), false);
	}
}

static void put_hosts(FILE *out, const struct snapshot *snapshot,
		      const struct port_names *names)
{
	struct host_row rows[MAX_HOST_ROWS];
	int count = host_rows(snapshot, names, rows);
	struct text buffer;

	fputs(",\n\"hosts\":[", out);
	for (const struct host_row *row = rows; row < rows + count; row++) {
		struct host_row rest = row_rest(row);

		fprintf(out, "%s\n{\"name\":%s,\"address\":\"%s\"", row > rows ? "," : "",
			*row->name ? text_of("\"%s\"", for_json(row->name).s).s : "null",
			row_addresses(row, &buffer));
		fprintf(out, ",\"group\":%s", boolean(row->group));
		put_directions(out, snapshot, row);
		if (rest.address.size) {
			fprintf(out, ",\"rest\":{\"address\":\"%s\"", address_text(&rest.address).s);
			put_directions(out, snapshot, &rest);
			fputc('}', out);
		}
		fputc('}', out);
	}
	fputc(']', out);
}

void format_json(FILE *out, const struct snapshot *snapshot,
		 const struct port_names *names)
{
	const struct qdisc_reply *qdisc = &snapshot->qdisc;
	const char *comma = "";

	fprintf(out, "{\"device\":\"%s\",\"handle\":\"%x:\",\n\"options\":{",
		for_json(snapshot->device).s, qdisc->handle >> 16);
	for (const struct lhpf_option *o = lhpf_option_table; o->word; o++) {
		if (!qdisc->dumped[o->attr])
			continue;
		fputs(comma, out);
		put_option(out, o, qdisc->options[o->attr]);
		comma = ",";
	}
	fputs("},\n\"stats\":{", out);
	put_counters(out, &qdisc->counters);
	for (const struct lhpf_stat *s = lhpf_qdisc_stats; s->key; s++)
		fprintf(out, ",\"%s\":%" PRIu64, s->key, qdisc->stats[s->attr]);
	if (snapshot->on_link)
		fprintf(out, ",\"drop_" LINK_CAUSE "\":%" PRIu64, snapshot->link_drops);
	fputc('}', out);

	put_ports(out, snapshot, names, INPUT);
	put_ports(out, snapshot, names, OUTPUT);
	put_voqs(out, snapshot);
	if (names->of_limit)
		put_hosts(out, snapshot, names);
	fputs("}\n", out);
}
