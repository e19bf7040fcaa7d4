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
	else if (option->off_word && value == option->off_value)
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

static void put_ports(FILE *out, const struct snapshot *snapshot,
		      const struct port_names *names, enum side side)
{
	uint64_t heaviest = heaviest_weight(snapshot);

	fprintf(out, ",\n\"%ss\":[", side_names[side]);
	for (int number = 1; number <= snapshot->ports[side]; number++) {
		const struct class_reply *port = port_at(snapshot, side, number);
		const char *name = names->name[side][number];

		fprintf(out, "%s\n{\"port\":%d,", number > 1 ? "," : "", number);
		if (*name)
			fprintf(out, "\"device\":\"%s\",", for_json(name).s);
		fprintf(out, "\"critical\":%s,",
			boolean(is_critical(port, heaviest)));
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

void format_json(FILE *out, const struct snapshot *snapshot,
		 const struct port_names *names)
{
	const struct qdisc_reply *qdisc = &snapshot->qdisc;

	fprintf(out, "{\"device\":\"%s\",\"handle\":\"%x:\",\n\"options\":{",
		for_json(snapshot->device).s, qdisc->handle >> 16);
	for (const struct lhpf_option *o = lhpf_option_table; o->word; o++) {
		put_option(out, o, qdisc->options[o->attr]);
		fputs(o[1].word ? "," : "},\n\"stats\":{", out);
	}
	put_counters(out, &qdisc->counters);
	for (const struct lhpf_stat *s = lhpf_qdisc_stats; s->key; s++)
		fprintf(out, ",\"%s\":%" PRIu64, s->key, qdisc->stats[s->attr]);
	fputc('}', out);

	put_ports(out, snapshot, names, INPUT);
	put_ports(out, snapshot, names, OUTPUT);
	put_voqs(out, snapshot);
	fputs("}\n", out);
}
