// SPDX-License-Identifier: GPL-2.0
/* The command match: watches the core build one matching, and tells how it went. */
#include <stdio.h>
#include <stdlib.h>

#include "lhpf/matching.h"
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

	append(ports, must_have(json_object_new_string(name)));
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

	lhpf_set_andnot(&matched, &m->live[LHPF_IN], &m->free[LHPF_IN], true);
	while (lhpf_set_pop(&matched, &in, true)) {
		pair_up(e, LHPF_IN, in, m->mate[LHPF_IN][in]);
		append_pair(lhpf_set_has(&m->open[LHPF_IN], in, true) ? e->start : e->pinned, in,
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
	} while (port != UNMATCHED && !lhpf_set_has(&m->free[side], port, true));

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

static void print_items(json_object *list)
{
	for (size_t i = 0; i < json_object_array_length(list); i++) {
		json_object *item = json_object_array_get_idx(list, i);

		if (json_object_is_type(item, json_type_array))
			printf(" %s->%s", json_text(json_object_array_get_idx(item, 0)),
			       json_text(json_object_array_get_idx(item, 1)));
		else
			printf(" %s", json_object_get_string(item));
	}
}

static void print_list(const char *title, json_object *record, const char *key)
{
	json_object *list = json_object_object_get(record, key);

	if (!json_object_array_length(list))
		return;
	printf("  %-16s", title);
	print_items(list);
	putchar('\n');
}

static void print_explanation(json_object *record)
{
	json_object *paths = json_object_object_get(record, "paths");

	printf("%s, slot %s\n", get_text(record, "policy"), get_text(record, "slot"));
	print_list("input weights", record, "input_weights");
	print_list("output weights", record, "output_weights");
	print_list("critical ports", record, "critical");
	print_list("pinned by guard", record, "pinned");
	print_list("starts from", record, "start");
	for (size_t i = 0; i < json_object_array_length(paths); i++) {
		json_object *path = json_object_array_get_idx(paths, i);
		char *title = xformat("%s path", get_text(path, "kind"));

		print_list(title, path, "ports");
		free(title);
	}
	print_list("matching", record, "matching");
	print_list("unmatched", record, "unmatched");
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
	matrix_load(&counts, o->file, &o->matrix);
	fabric = fabric_preloaded(o->policies, &o->scenario.fabric, &counts);
	for (uint32_t slot = 1; slot < o->slot; slot++) {
		fabric_slot(fabric, &sent);
		if (!fabric_backlog(fabric)->edges)
			die("there is no slot %u: the backlog is gone after slot %u", o->slot, slot);
	}
	record = explain(fabric, o->policies, o->slot);
	if (o->format == FORMAT_JSON)
		print_json(record);
	else
		print_explanation(record);
	json_object_put(record);
	fabric_free(fabric);
	matrix_free(&counts);
}
