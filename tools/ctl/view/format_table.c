// SPDX-License-Identifier: GPL-2.0
/* A snapshot for people to read. */
#include <inttypes.h>
#include <string.h>

#include "view/format.h"
#include "../../../tc/stats.h"

#define LINE_COLUMNS	78

static const char headings[] =
	"      bytes   packets  drops  backlog  qlen   mean    max";

static void put_wrapped(FILE *out, int *column, const char *words)
{
	if (*column + 1 + (int)strlen(words) > LINE_COLUMNS)
		*column = fprintf(out, "\n ") - 1;
	*column += fprintf(out, " %s", words);
}

static void put_qdisc(FILE *out, const struct snapshot *snapshot)
{
	const struct qdisc_reply *qdisc = &snapshot->qdisc;
	int column;

	column = fprintf(out, "%s: lhpf %x:", for_terminal(snapshot->device).s,
			 qdisc->handle >> 16);
	for (const struct lhpf_option *o = lhpf_option_table; o->word; o++) {
		struct lhpf_options one = {};
		char words[LHPF_TEXT_SIZE];

		if (!qdisc->dumped[o->attr])
			continue;
		one.given[o->attr] = true;
		one.value[o->attr] = qdisc->options[o->attr];
		lhpf_format_options(&one, words);
		put_wrapped(out, &column, words);
	}

	fprintf(out, "\n\nsent %" PRIu64 " bytes %" PRIu64 " packets, dropped %"
		PRIu64 ", backlog %" PRIu64 " bytes %" PRIu64 " packets",
		qdisc->counters.bytes, qdisc->counters.packets,
		qdisc->counters.drops, qdisc->counters.backlog,
		qdisc->counters.qlen);
	for (const struct lhpf_stat *s = lhpf_qdisc_stats; s->key; s++) {
		if (s->starts_line)
			column = LINE_COLUMNS;
		put_wrapped(out, &column, text_of("%s %s", s->key,
			    lhpf_format_number(qdisc->stats[s->attr],
					       s->unit).text).s);
		if (s->attr == TCA_LHPF_STATS_DROP_RESET && snapshot->on_link)
			put_wrapped(out, &column, text_of("drop_" LINK_CAUSE " %" PRIu64,
							  snapshot->link_drops).s);
	}
	fputc('\n', out);
}

static void put_class(FILE *out, const struct class_reply *class)
{
	const struct counters *counters = &class->counters;

	fprintf(out, " %10" PRIu64 " %9" PRIu64 " %6" PRIu64 " %8" PRIu64
		" %5" PRIu64 " %6s %6s", counters->bytes, counters->packets,
		counters->drops, counters->backlog, counters->qlen,
		duration((double)class->stats[TCA_LHPF_CLASS_STATS_DELAY_MEAN]).s,
		duration((double)class->stats[TCA_LHPF_CLASS_STATS_DELAY_MAX]).s);
}

static bool is_used(const struct class_reply *port)
{
	return port->counters.packets || port->counters.drops || port->counters.qlen;
}

/* Of a side that binds its ports to hosts, most are idle and left out. */
static void put_ports(FILE *out, const struct snapshot *snapshot,
		      const struct port_names *names, enum side side)
{
	const uint64_t *options = snapshot->qdisc.options;
	bool by_address = side == INPUT ? options[TCA_LHPF_INPUT_KEY] >= TC_LHPF_INPUT_HOST :
					  options[TCA_LHPF_OUTPUT_KEY] >= TC_LHPF_OUTPUT_HOST;
	uint64_t heaviest = heaviest_weight(snapshot);

	fprintf(out, "\n%6s %s    limit\n", side_names[side], headings);
	for (int number = 1; number <= snapshot->ports[side]; number++) {
		const struct class_reply *port = port_at(snapshot, side, number);
		uint64_t rate = port->stats[TCA_LHPF_CLASS_STATS_RATE];
		struct text name = port_label(snapshot, names, side, number);

		if (by_address && !name.s[0] && !is_used(port) && !port->has_own)
			continue;
		fprintf(out, "%6d%c", number,
			is_critical(port, heaviest) ? '*' : ' ');
		put_class(out, port);
		fprintf(out, " %8s%s%s%s\n", rate ? bit_rate((double)rate).s : "-",
			name.s[0] ? " " : "", for_terminal(name.s).s, own_words(own_of(port)).s);
	}
}

static void put_direction(FILE *out, const struct snapshot *snapshot,
			  const struct host_row *row, enum side side)
{
	const struct class_reply *port = row_class(snapshot, row, side);
	uint64_t rate = row_rate(snapshot, row, side);

	fprintf(out, "%9s %6s %6s %6s  ", rate ? bit_rate((double)rate).s : "-",
		scaled((double)port->counters.bytes).s,
		scaled((double)port->counters.drops).s,
		duration((double)port->stats[TCA_LHPF_CLASS_STATS_DELAY_MEAN]).s);
}

/* What follows a host's name and addresses. */
static void put_remarks(FILE *out, const struct snapshot *snapshot, const struct host_row *row)
{
	struct host_row rest = row_rest(row);
	const struct counters *up = &row_class(snapshot, &rest, INPUT)->counters;
	const struct counters *down = &row_class(snapshot, &rest, OUTPUT)->counters;

	fputs(own_words(own_of(row_class(snapshot, row, INPUT))).s, out);
	if (row->group)
		fputs(" (group)", out);
	if (rest.address.size)
		fprintf(out, " (and as %s: %s up, %s down, %s dropped)",
			address_text(&rest.address).s, scaled((double)up->bytes).s,
			scaled((double)down->bytes).s, scaled((double)(up->drops + down->drops)).s);
	fputc('\n', out);
}

static void put_hosts(FILE *out, const struct snapshot *snapshot,
		      const struct port_names *names)
{
	const struct host_row outside = { .port = { OUTSIDE, OUTSIDE } };
	struct host_row rows[MAX_HOST_ROWS];
	int count = host_rows(snapshot, names, rows);
	struct text buffer;

	fputc('\n', out);
	for (enum side side = INPUT; side < SIDES; side++)
		fprintf(out, "%9s  bytes  drops  delay  ", direction_words[side]);
	fputs("host\n", out);
	for (enum side side = INPUT; side < SIDES; side++)
		put_direction(out, snapshot, &outside, other_side(side));
	fputs("(all together)\n", out);
	for (const struct host_row *row = rows; row < rows + count; row++) {
		for (enum side side = INPUT; side < SIDES; side++)
			put_direction(out, snapshot, row, side);
		fprintf(out, "%s%s%s", for_terminal(row->name).s,
			*row->name ? " " : "", row_addresses(row, &buffer));
		put_remarks(out, snapshot, row);
	}
}

void format_table(FILE *out, const struct snapshot *snapshot,
		  const struct port_names *names)
{
	put_qdisc(out, snapshot);
	if (names->of_limit) {
		put_hosts(out, snapshot, names);
		return;
	}
	put_ports(out, snapshot, names, INPUT);
	put_ports(out, snapshot, names, OUTPUT);

	fprintf(out, "\n in out%s\n", headings);
	for (int input = 1; input <= snapshot->ports[INPUT]; input++) {
		for (int output = 1; output <= snapshot->ports[OUTPUT]; output++) {
			if (!class_at(snapshot, input, output)->input)
				continue;
			fprintf(out, "%3d %3d", input, output);
			put_class(out, class_at(snapshot, input, output));
			fputc('\n', out);
		}
	}
	fputs("\n* critical; mean and max are queueing delays\n", out);
}
