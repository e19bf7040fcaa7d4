// SPDX-License-Identifier: GPL-2.0
/* The command match: watches the core build one matching, and tells how it went. */
#include <stdio.h>
#include <stdlib.h>

#include "../input/file.h"
#include "../output/records.h"
#include "lhpf/match.h"
#include "options.h"

#define UNMATCHED (-1)

static const char *const side_names[LHPF_SIDES] = { "in", "out" };

struct explainer {
	struct observer observer;	/* first, so that it leads back here */
	int mate[LHPF_SIDES][LHPF_SET_BITS];	/* before the latest flip */
	u64 weight[LHPF_SIDES][LHPF_SET_BITS];	/* before the slot */
	unsigned int ports[LHPF_SIDES];
	json_object *pinned, *start, *paths;
};

static void append_pair(json_object *pairs, unsigned int in, unsigned int out)
{
	json_object *pair = append(pairs, list_new());

	append_count(pair, in + 1);
	append_count(pair, out + 1);
}

static void append_port(json_object *ports, unsigned int side, unsigned int port)
{
	char *name = xformat("%s%u", side_names[side], port + 1);

	append_text(ports, name);
	free(name);
}

static void unmatch_all(struct explainer *e)
{
	for (unsigned int side = 0; side < LHPF_SIDES; side++)
		for (unsigned int port = 0; port < LHPF_SET_BITS; port++)
			e->mate[side][port] = UNMATCHED;
}

static void pair_up(struct explainer *e, unsigned int side, unsigned int port, unsigned int peer)
{
	e->mate[side][port] = (int)peer;
	e->mate[!side][peer] = (int)port;
}

static void see_start(struct observer *observer, const struct lhpf_matching *m)
{
	struct explainer *e = (struct explainer *)observer;
	struct lhpf_set matched;
	unsigned int in;

	lhpf_set_andnot(&matched, &m->live[LHPF_IN], &m->free[LHPF_IN]);
	while (lhpf_set_pop(&matched, &in)) {
		pair_up(e, LHPF_IN, in, m->mate[LHPF_IN][in]);
		append_pair(lhpf_set_has(&m->open[LHPF_IN], in) ? e->start : e->pinned, in,
			    m->mate[LHPF_IN][in]);
	}
}

/* The path alternates between the edges that are new and those that they replaced. */
static void see_path(struct observer *observer, const struct lhpf_matching *m, unsigned int side,
		     unsigned int root)
{
	struct explainer *e = (struct explainer *)observer;
	json_object *path = append(e->paths, record_new()), *ports = list_new();
	int port = (int)root;

	append_port(ports, side, root);
	do {
		unsigned int peer = m->mate[side][port];
		int displaced = e->mate[!side][peer];

		pair_up(e, side, port, peer);
		append_port(ports, !side, peer);
		port = displaced;
		if (port != UNMATCHED)
			append_port(ports, side, port);
	} while (port != UNMATCHED && !lhpf_set_has(&m->free[side], port));

	if (port != UNMATCHED)
		e->mate[side][port] = UNMATCHED;
	put_text(path, "kind", port == UNMATCHED ? "augmenting" : "absorbing");
	put(path, "ports", ports);
}

/* Returns the greatest weight. */
static u64 put_weights(json_object *record, struct explainer *e, const struct lhpf_graph *g)
{
	static const char *const keys[LHPF_SIDES] = { "input_weights", "output_weights" };
	u64 heaviest = 0;

	for (unsigned int side = 0; side < LHPF_SIDES; side++) {
		json_object *weights = put(record, keys[side], list_new());

		e->ports[side] = g->ports[side];
		for (unsigned int port = 0; port < g->ports[side]; port++) {
			e->weight[side][port] = g->weight[side][port];
			heaviest = max(heaviest, e->weight[side][port]);
			append_count(weights, e->weight[side][port]);
		}
	}
	return heaviest;
}

static void put_outcome(json_object *record, struct explainer *e, u64 heaviest,
			const struct departure *sent, size_t count)
{
	json_object *matching = put(record, "matching", list_new());
	json_object *critical = put(record, "critical", list_new());
	json_object *unmatched = put(record, "unmatched", list_new());
	u64 covered = 0, threshold = 1;

	unmatch_all(e);
	for (size_t i = 0; i < count; i++) {
		pair_up(e, LHPF_IN, sent[i].pair.in, sent[i].pair.out);
		append_pair(matching, sent[i].pair.in, sent[i].pair.out);
	}
	for (unsigned int side = 0; side < LHPF_SIDES; side++) {
		for (unsigned int port = 0; port < e->ports[side]; port++) {
			u64 weight = e->weight[side][port];

			if (weight && weight == heaviest)
				append_port(critical, side, port);
			if (e->mate[side][port] != UNMATCHED) {
				covered += weight;
			} else if (weight) {
				append_port(unmatched, side, port);
				threshold = max(threshold, weight + 1);
			}
		}
	}
	put_count(record, "critical_weight", heaviest);
	put_flag(record, "covers_critical", !heaviest || threshold <= heaviest);
	put_count(record, "threshold", threshold);
	put_count(record, "matched_weight", covered);
}

static const char *name_at(const struct matrix *m, enum side side, json_object *pair)
{
	return m->names[side][json_object_get_int(item_of(pair, side)) - 1];
}

/* An item is a pair, a weight, or a port such as "in3". */
static void print_item(const struct matrix *m, json_object *item)
{
	const char *text = json_object_get_string(item);
	enum side side = *text == *side_names[LHPF_IN] ? INPUTS : OUTPUTS;

	if (json_object_is_type(item, json_type_array))
		printf(" %s->%s", name_at(m, INPUTS, item), name_at(m, OUTPUTS, item));
	else if (json_object_is_type(item, json_type_string) && m->named[side])
		printf(" %s:%s", side_names[side],
		       m->names[side][strtoul(text + strlen(side_names[side]), NULL, 10) - 1]);
	else
		printf(" %s", text);
}

static void print_names(const char *title, const struct matrix *m, enum side side)
{
	if (!m->named[side])
		return;
	printf("  %-16s", title);
	for (unsigned int port = 0; port < matrix_ports(m, side); port++)
		printf(" %s", m->names[side][port]);
	putchar('\n');
}

static void print_list(const struct matrix *m, const char *title, json_object *record,
		       const char *key)
{
	json_object *list = json_object_object_get(record, key);

	if (!length_of(list))
		return;
	printf("  %-16s", title);
	for (size_t i = 0; i < length_of(list); i++)
		print_item(m, item_of(list, i));
	putchar('\n');
}

static void print_explanation(const struct matrix *m, json_object *record)
{
	json_object *paths = json_object_object_get(record, "paths");

	printf("%s, slot %s\n", get_text(record, "policy"), get_text(record, "slot"));
	print_names("inputs", m, INPUTS);
	print_list(m, "input weights", record, "input_weights");
	print_names("outputs", m, OUTPUTS);
	print_list(m, "output weights", record, "output_weights");
	print_list(m, "critical ports", record, "critical");
	print_list(m, "pinned by guard", record, "pinned");
	print_list(m, "starts from", record, "start");
	for (size_t i = 0; i < length_of(paths); i++) {
		json_object *path = item_of(paths, i);
		char *title = xformat("%s path", get_text(path, "kind"));

		print_list(m, title, path, "ports");
		free(title);
	}
	print_list(m, "matching", record, "matching");
	print_list(m, "unmatched", record, "unmatched");
	printf("  %-16s %s\n", "matched weight", get_text(record, "matched_weight"));
	printf("  %-16s %s: every port at least this heavy is matched\n", "threshold",
	       get_text(record, "threshold"));
	if (get_real(record, "covers_critical") == 0)
		puts("A critical port is unmatched, so the backlog takes a slot longer to clear.");
}

static json_object *explain(struct fabric *fabric, const struct policy *policy, uint32_t slot)
{
	struct explainer e = { .observer = { see_start, see_path } };
	json_object *record = record_new();
	const struct departure *sent;
	size_t count;
	u64 heaviest;

	put_text(record, "policy", policy->name);
	put_count(record, "slot", slot);
	heaviest = put_weights(record, &e, fabric_backlog(fabric));
	e.pinned = put(record, "pinned", list_new());
	e.start = put(record, "start", list_new());
	e.paths = put(record, "paths", list_new());
	unmatch_all(&e);

	fabric_observe(fabric, &e.observer);
	count = fabric_slot(fabric, &sent);
	fabric_observe(fabric, NULL);
	/* The Hungarian method's paths are about edge weights, and would mislead. */
	if (policy->kind == TC_LHPF_POLICY_MWM)
		put(record, "paths", list_new());
	put_outcome(record, &e, heaviest, sent, count);
	return record;
}

void command_match(const struct options *o)
{
	const struct departure *sent;
	struct fabric *fabric;
	struct matrix counts;
	json_object *record;

	if (o->policies[0].sim == POLICY_OQ)
		die_usage("oq uses no matchings; choose another policy");
	file_load(&counts, o->file, &o->reading);
	fabric = fabric_preloaded(o->policies, &o->scenario.fabric, &counts);
	for (uint32_t slot = 1; slot < o->slot; slot++) {
		fabric_slot(fabric, &sent);
		if (!fabric_backlog(fabric)->edges)
			die("there is no slot %u: the backlog is gone after slot %u", o->slot, slot);
	}
	record = explain(fabric, o->policies, o->slot);
	put_origin(record, &counts);
	if (o->format == FORMAT_JSON) {
		print_json(record);
	} else {
		char *name = text_printable(text_name(o->file));

		print_explanation(&counts, record);
		print_origin(name, &counts);
		free(name);
	}
	json_object_put(record);
	fabric_free(fabric);
	matrix_free(&counts);
}
