// SPDX-License-Identifier: GPL-2.0
/* A snapshot in Prometheus's text format: base units, counters in _total. */
#include <inttypes.h>
#include <string.h>

#include "lhpf/names.h"
#include "view/format.h"
#include "../../../tc/stats.h"

#define DROP_PREFIX	"drop_"
#define MICROSECONDS	1000000

struct metric {
	const char *name;
	size_t offset;		/* of a uint64_t in a reply */
	const char *help;
};

#define QDISC(field)		offsetof(struct qdisc_reply, field)
#define QDISC_STAT(name)	QDISC(stats[TCA_LHPF_STATS_##name])
#define CLASS(field)		offsetof(struct class_reply, field)
#define CLASS_STAT(name)	CLASS(stats[TCA_LHPF_CLASS_STATS_##name])

/* A port, with the options that are in force for it. */
struct port_reading {
	struct class_reply class;	/* first, for CLASS() */
	uint64_t parts, burst;
};

static const struct metric qdisc_metrics[] = {
	{ "sent_bytes_total", QDISC(counters.bytes), "Bytes sent" },
	{ "sent_packets_total", QDISC(counters.packets), "Packets sent" },
	{ "backlog_bytes", QDISC(counters.backlog), "Bytes queued" },
	{ "backlog_packets", QDISC(counters.qlen), "Packets queued" },
	{ "slots_total", QDISC_STAT(SLOTS), "Slots in which anything was sent" },
	{ "matchings_total", QDISC_STAT(MATCHINGS), "Matchings made" },
	{ "matched_pairs_total", QDISC_STAT(MATCHED_PAIRS), "Pairs matched" },
	{ "last_matching_pairs", QDISC_STAT(LAST_MATCHING), "Size of the latest matching" },
	{ "max_matching_pairs", QDISC_STAT(MAX_MATCHING), "Size of the largest matching" },
	{ "augmenting_paths_total", QDISC_STAT(AUGMENTING), "Augmenting paths flipped" },
	{ "absorbing_paths_total", QDISC_STAT(ABSORBING), "Absorbing paths flipped" },
	{ "threshold_bytes", QDISC_STAT(THRESHOLD), "Threshold of the latest matching" },
	{ "guard_pins_total", QDISC_STAT(GUARD_PINS), "Packets sent by VOQs behind their guaranteed rate" },
	{ "guard_loans_total", QDISC_STAT(GUARD_LOANS), "Those of the turns that were on credit" },
	{ "express_packets_total", QDISC_STAT(EXPRESS), "Packets of sparse flows that were sent first" },
	{ "express_acks_total", QDISC_STAT(EXPRESS_ACKS),
	  "Packets of sparse flows that passed others of their VOQ" },
	{ "ecn_marks_total", QDISC_STAT(ECN_MARKS), "Packets marked by CoDel" },
	{ "gso_splits_total", QDISC_STAT(GSO_SPLITS), "GSO packets split" },
	{ "gso_segments_total", QDISC_STAT(GSO_SEGMENTS), "Packets made by splitting" },
	{ "txq_stopped_total", QDISC_STAT(TXQ_STOPPED), "Times that an output was left out" },
	{ "stolen_packets_total", QDISC_STAT(STOLEN), "Packets taken by a filter" },
	{ "memory_used_bytes", QDISC_STAT(MEMORY_USED), "Memory of the queued packets" },
	{ "busy_voqs", QDISC_STAT(BUSY_VOQS), "VOQs that hold a packet" },
	{ "quantum_bytes", QDISC_STAT(QUANTUM), "Quantum in force" },
	{ "flow_queues", QDISC_STAT(FLOW_QUEUES), "Flow queues in force, or 0 for none" },
	{ "flow_collisions_total", QDISC_STAT(FLOW_COLLISIONS),
	  "Packets that found their flow queue taken" },
	{ "host_bindings_total", QDISC_STAT(HOST_BINDINGS), "Times that a port got a new host" },
	{ "host_overflows_total", QDISC_STAT(HOST_OVERFLOWS),
	  "Packets of hosts that found no port" },
	{}
};

static const struct metric class_metrics[] = {
	{ "sent_bytes_total", CLASS(counters.bytes), "Bytes sent" },
	{ "sent_packets_total", CLASS(counters.packets), "Packets sent" },
	{ "drops_total", CLASS(counters.drops), "Packets dropped" },
	{ "backlog_bytes", CLASS(counters.backlog), "Bytes queued" },
	{ "backlog_packets", CLASS(counters.qlen), "Packets queued" },
	{ "delay_seconds_total", CLASS_STAT(DELAY_SUM), "Time waited by all packets sent" },
	{ "max_delay_seconds", CLASS_STAT(DELAY_MAX), "Longest wait of a packet sent" },
	{ "head_delay_seconds", CLASS_STAT(HEAD_DELAY), "Wait of the oldest packet queued" },
	{}
};

static const struct metric port_metrics[] = {
	{ "weight_bytes", CLASS_STAT(WEIGHT), "Backlog scaled to the fastest port's rate" },
	{ "rate_bytes_per_second", CLASS_STAT(RATE), "Rate limit, or 0 for none" },
	{ "parts", offsetof(struct port_reading, parts), "Portion of a port that it competes for" },
	{ "burst_bytes", offsetof(struct port_reading, burst), "What it may send at once, rested" },
	{}
};

struct page {
	FILE *out;
	const struct snapshot *snapshot;
	const struct port_names *names;
	struct text device;
};

static void put_heading(FILE *out, const char *scope, const char *name,
			const char *help)
{
	fprintf(out, "# HELP lhpf_%s%s %s.\n# TYPE lhpf_%s%s %s\n", scope, name,
		help, scope, name, strstr(name, "_total") ? "counter" : "gauge");
}

/* Ends the labels, and the line. */
static void put_value(FILE *out, const struct metric *metric, const void *reply)
{
	uint64_t value;

	memcpy(&value, (const char *)reply + metric->offset, sizeof(value));
	if (strstr(metric->name, "_seconds"))
		fprintf(out, "} %" PRIu64 ".%06" PRIu64 "\n",
			value / MICROSECONDS, value % MICROSECONDS);
	else
		fprintf(out, "} %" PRIu64 "\n", value);
}

static void put_drops(const struct page *page, const char *cause, uint64_t count)
{
	fprintf(page->out, "lhpf_drops_total{device=\"%s\",cause=\"%s\"} %" PRIu64 "\n",
		page->device.s, cause, count);
}

static void put_qdisc(const struct page *page)
{
	const struct qdisc_reply *qdisc = &page->snapshot->qdisc;
	uint64_t policy = qdisc->options[TCA_LHPF_POLICY];
	FILE *out = page->out;

	put_heading(out, "", "info", "The qdisc's policy");
	fprintf(out, "lhpf_info{device=\"%s\",policy=\"%s\"} 1\n", page->device.s,
		policy < __TC_LHPF_POLICY_MAX ? lhpf_policy_names[policy] :
						"unknown");

	for (const struct metric *m = qdisc_metrics; m->name; m++) {
		put_heading(out, "", m->name, m->help);
		fprintf(out, "lhpf_%s{device=\"%s\"", m->name, page->device.s);
		put_value(out, m, qdisc);
	}

	put_heading(out, "", "drops_total", "Packets dropped");
	for (const struct lhpf_stat *s = lhpf_qdisc_stats; s->key; s++)
		if (!strncmp(s->key, DROP_PREFIX, strlen(DROP_PREFIX)))
			put_drops(page, s->key + strlen(DROP_PREFIX), qdisc->stats[s->attr]);
	if (page->snapshot->on_link)
		put_drops(page, LINK_CAUSE, page->snapshot->link_drops);
}

static struct port_reading read_port(const struct page *page, const struct class_reply *port)
{
	return (struct port_reading){ *port, own_of(port).parts,
				      burst_in_force(page->snapshot, port) };
}

static void put_ports(const struct page *page, const struct metric *metric)
{
	FILE *out = page->out;

	put_heading(out, "port_", metric->name, metric->help);
	for (enum side side = INPUT; side < SIDES; side++) {
		for (int port = 1; port <= page->snapshot->ports[side]; port++) {
			struct text host = port_host(page->snapshot, page->names, side, port);
			const char *name = port_device(page->names, side, port);
			struct port_reading reading =
				read_port(page, port_at(page->snapshot, side, port));

			fprintf(out, "lhpf_port_%s{device=\"%s\",side=\"%s\",port=\"%d\"",
				metric->name, page->device.s, side_names[side],
				port);
			if (*name)
				fprintf(out, ",port_device=\"%s\"",
					for_prometheus(name).s);
			if (host.s[0])
				fprintf(out, ",host=\"%s\"", for_prometheus(host.s).s);
			put_value(out, metric, &reading);
		}
	}
}

static void put_host(const struct page *page, const struct metric *metric,
		     const struct host_row *row)
{
	struct text buffer;

	for (enum side side = INPUT; side < SIDES; side++) {
		struct port_reading port = read_port(page, row_class(page->snapshot, row, side));

		port.class.stats[TCA_LHPF_CLASS_STATS_RATE] = row_rate(page->snapshot, row, side);
		fprintf(page->out, "lhpf_host_%s{device=\"%s\",host=\"%s\",address=\"%s\",direction=\"%s\"",
			metric->name, page->device.s, for_prometheus(row_label(row).s).s,
			row_addresses(row, &buffer), direction_words[side]);
		if (row->group)
			fputs(",group=\"true\"", page->out);
		put_value(page->out, metric, &port);
	}
}

static void put_hosts(const struct page *page, const struct metric *metric)
{
	struct host_row rows[MAX_HOST_ROWS];
	int count = host_rows(page->snapshot, page->names, rows);

	put_heading(page->out, "host_", metric->name, metric->help);
	for (const struct host_row *row = rows; row < rows + count; row++) {
		struct host_row rest = row_rest(row);

		put_host(page, metric, row);
		if (rest.address.size)
			put_host(page, metric, &rest);
	}
}

static void put_voqs(const struct page *page, const struct metric *metric)
{
	const struct snapshot *snapshot = page->snapshot;

	put_heading(page->out, "voq_", metric->name, metric->help);
	for (int input = 1; input <= snapshot->ports[INPUT]; input++) {
		for (int output = 1; output <= snapshot->ports[OUTPUT]; output++) {
			if (!class_at(snapshot, input, output)->input)
				continue;
			fprintf(page->out, "lhpf_voq_%s{device=\"%s\",input=\"%d\",output=\"%d\"",
				metric->name, page->device.s, input, output);
			put_value(page->out, metric,
				  class_at(snapshot, input, output));
		}
	}
}

void format_prometheus(FILE *out, const struct snapshot *snapshot,
		       const struct port_names *names)
{
	struct page page = { out, snapshot, names,
			     for_prometheus(snapshot->device) };

	put_qdisc(&page);
	for (const struct metric *m = class_metrics; m->name; m++)
		put_ports(&page, m);
	for (const struct metric *m = port_metrics; m->name; m++)
		put_ports(&page, m);
	for (const struct metric *m = class_metrics; m->name; m++)
		put_voqs(&page, m);
	if (!names->of_limit)
		return;
	for (const struct metric *m = class_metrics; m->name; m++)
		put_hosts(&page, m);
	for (const struct metric *m = port_metrics; m->name; m++)
		put_hosts(&page, m);
}
