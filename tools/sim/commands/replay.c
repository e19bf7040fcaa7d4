// SPDX-License-Identifier: GPL-2.0
/* The command replay: sets up a file's packets or flows for each policy, and has them replayed. */
#include <math.h>
#include <stdlib.h>

#include "../input/coflow.h"
#include "../input/file.h"
#include "../output/gnuplot.h"
#include "../output/replays.h"
#include "options.h"

#define FULL_FRAME	1514	/* a capture's longer packets are several that a card has merged */
#define ARRIVALS_RATE	125e6	/* bytes a second; their figures in slots do not depend on it */

struct traffic_file {
	char *name;
	struct source source;
	struct matrix ports;
	struct flow_list list;
};

static bool has_format(const struct traffic_file *file, enum file_format format)
{
	return file->ports.format == file_format_names[format];
}

static void load(struct traffic_file *file, const struct options *o)
{
	struct reading how = o->reading;

	how.rates = true;
	how.timed = true;
	how.ports = o->port_count ? o->ports[0] : 0;
	file->name = text_printable(text_name(o->file));
	source_load(&file->source, o->file, &how);
	file_read(&file->ports, &file->list, o->file, &file->source, &how);
	if (!file->list.timed)
		warning("%s: no start times are known, so every flow starts at 0; a list gives them under the heading \"start\"",
			file->name);
	if (!has_format(file, FILE_ARRIVALS) && (o->port_count || o->scenario.slots))
		die_usage("--ports and --slots apply only to a list of arrivals");
}

static struct feed *open_recording(const void *recording)
{
	return recording_feed(recording);
}

/* As in a run, packets of one size fill the textbook's slots, and a mix gets the paced switch. */
static void set_up_packets(struct replay_setup *setup, const struct traffic_file *file,
			   const struct options *o)
{
	const struct recording *recording = &file->source.recording;
	bool mixed = recording->smallest < recording->largest;

	if (o->reading.unit > 0)
		die_usage("--unit cuts flows into packets, and %s has its own; see --flows", file->name);
	setup->open_feed = open_recording;
	setup->recording = recording;
	setup->packet_bytes = mixed ? 0 : recording->largest;
	setup->fabric.paced |= mixed && !o->textbook;
	setup->slot_bytes = recording->largest;
	if (has_format(file, FILE_ARRIVALS))
		setup->slots = o->scenario.slots ?: (uint32_t)fmin(recording->end + 1, MAX_SLOTS);
	else if (mixed && !o->textbook)
		setup->slot_bytes = min(setup->slot_bytes, FULL_FRAME);
	if (o->scenario.quantum)
		setup->slot_bytes = o->scenario.quantum;
}

/* Leaves the amounts in bytes, and none of them 0. */
static void weigh_flows(struct traffic_file *file, uint32_t packet_bytes)
{
	struct flow_list *list = &file->list;
	size_t kept = 0;

	if (list->in_packets)
		warning("%s: no bytes are given, so each packet is taken to have %u; see --unit",
			file->name, packet_bytes);
	for (struct flow *flow = list->flows; flow < list->flows + list->count; flow++) {
		flow->amount = ceil(flow->amount * (list->in_packets ? packet_bytes : 1));
		if (flow->amount / packet_bytes > MATRIX_MAX_COUNT)
			die("%s: a flow of %g bytes has more than %.0f packets; give a larger --unit",
			    file->name, flow->amount, MATRIX_MAX_COUNT);
		if (flow->amount > 0)
			list->flows[kept++] = *flow;
	}
	if (!kept)
		die("%s: no flow has any bytes", file->name);
	if (kept < list->count)
		warning("%s: flows without bytes are left out: %zu", file->name, list->count - kept);
	list->count = kept;
}

static void set_up_flows(struct replay_setup *setup, struct traffic_file *file,
			 const struct options *o)
{
	double unit = o->reading.unit ?: file->list.coflows ? COFLOW_UNIT : DEFAULT_PACKET;

	if (unit < 1 || unit > MATRIX_MAX_COUNT)
		die_usage("--unit: a packet has 1 to %.0f bytes", MATRIX_MAX_COUNT);
	if (setup->fabric.express)
		die_usage("--express is for small packets, and those of flows are all full");
	if (o->scenario.quantum && o->scenario.quantum < unit)
		die_usage("--quantum must hold a packet, of %.0f bytes; see --unit", unit);
	setup->packet_bytes = lround(unit);
	/* Whole packets, as the qdisc's own quantum has. */
	setup->slot_bytes = max(o->scenario.quantum / setup->packet_bytes, 1U) * setup->packet_bytes;
	if (has_format(file, FILE_ARRIVALS))
		for (size_t i = 0; i < file->list.count; i++)
			file->list.flows[i].start *= file->source.recording.largest / setup->rate;
	weigh_flows(file, setup->packet_bytes);
}

static struct replay_setup set_up(struct traffic_file *file, const struct options *o)
{
	struct replay_setup setup = {
		.fabric = o->scenario.fabric, .ports = &file->ports, .list = &file->list,
		.rate = o->rate ?: ARRIVALS_RATE, .delay = o->delay, .limit = o->scenario.limit,
	};

	if (!o->rate && !has_format(file, FILE_ARRIVALS))
		die_usage("give --rate, the speed of each port, such as --rate 1gbit");
	if (file->source.text || o->whole_flows)
		set_up_flows(&setup, file, o);
	else
		set_up_packets(&setup, file, o);
	return setup;
}

static void replay_one(void *replays, size_t index)
{
	replay_run((struct replay *)replays + index);
}

void command_replay(const struct options *o)
{
	struct replay *replays = xcalloc(o->policy_count, sizeof(*replays));
	struct traffic_file file;
	struct replay_setup setup;

	if (o->plot)
		plot_check(o->plot);
	load(&file, o);
	setup = set_up(&file, o);
	for (size_t i = 0; i < o->policy_count; i++) {
		replays[i].setup = setup;
		replays[i].setup.policy = o->policies[i];
		if (!policy_in_core(&o->policies[i]))
			replays[i].setup.fabric.guard = NO_GUARD;
		if (o->policies[i].scheduler && !setup.packet_bytes)
			die_usage("%s needs packets of one size; --flows cuts each flow into such",
				  o->policies[i].name);
	}
	jobs_run(&o->workers, "replays", o->policy_count, replay_one, replays);
	replays_report(replays, o->policy_count, file.name,
		       &(struct replays_style){ o->format, o->summary, o->bounds, o->plot });

	for (size_t i = 0; i < o->policy_count; i++)
		replay_free(&replays[i]);
	free(replays);
	flows_free(&file.list);
	matrix_free(&file.ports);
	source_free(&file.source);
	free(file.name);
}
