// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>

#include "records.h"

const char *run_caveat(const struct run *run)
{
	if (run->scenario.load >= 1)
		return "inadmissible";
	if (run->result.growing)
		return "queues grow";
	return run->result.ending == ENDED_CAP ? "imprecise" : "";
}

static void put_optional(json_object *record, const char *key, bool in_force, uint64_t count)
{
	if (in_force)
		put_count(record, key, count);
	else
		put(record, key, NULL);
}

void put_guard(json_object *record, const struct fabric_options *fabric)
{
	put_optional(record, "guard", fabric->guard != NO_GUARD, fabric->guard);
}

void put_share(json_object *record, const struct fabric_options *fabric)
{
	put_optional(record, "share", fabric->guard != NO_GUARD, fabric->share);
}

void put_limit(json_object *record, uint32_t limit)
{
	put_optional(record, "limit", limit != NO_LIMIT, limit);
}

void put_loss(json_object *record, uint64_t drops, uint64_t arrivals)
{
	put_count(record, "drops", drops);
	put_real(record, "loss_percent", 100 * (double)drops / (double)arrivals);
}

void put_pair(json_object *record, const struct matrix *m, unsigned int input, unsigned int output)
{
	put_count(record, "input", input + 1);
	put_count(record, "output", output + 1);
	put_text(record, "input_name", m->names[INPUTS][input]);
	put_text(record, "output_name", m->names[OUTPUTS][output]);
}

static void put_scenario(json_object *record, const struct scenario *scenario)
{
	put_text(record, "policy", scenario->policy.name);
	put_text(record, "traffic", scenario->pattern->name);
	put_count(record, "inputs", scenario->pattern->shares.inputs);
	put_count(record, "outputs", scenario->pattern->shares.outputs);
	put_real(record, "load", scenario->load);
	put_count(record, "seed", scenario->fabric.seed);
	put_guard(record, &scenario->fabric);
	put_flag(record, "textbook", !scenario->fabric.paced);
	put_count(record, "quantum", scenario_quantum(scenario));
}

void put_names(json_object *record, const struct matrix *m)
{
	static const char *const keys[SIDES] = { "input_names", "output_names" };

	for (enum side side = INPUTS; side < SIDES; side++) {
		json_object *names = put(record, keys[side], list_new());

		for (unsigned int port = 0; port < matrix_ports(m, side); port++)
			append_text(names, m->names[side][port]);
	}
}

void put_origin(json_object *record, const struct matrix *m)
{
	put_text(record, "format", m->format);
	if (m->named[INPUTS] || m->named[OUTPUTS])
		put_names(record, m);
}

void print_origin(const char *name, const struct matrix *m)
{
	if (!m->format)
		return;
	printf("%s: format %s, %u x %u", name, m->format, m->inputs, m->outputs);
	if (m->unit > 0)
		printf(", in units of %.10g", m->unit);
	putchar('\n');
}

static void put_voqs(json_object *record, const struct run *run)
{
	const struct matrix *shares = &run->scenario.pattern->shares;
	json_object *list = put(record, "voqs", list_new());

	for (size_t i = 0; i < (size_t)shares->inputs * shares->outputs; i++) {
		const struct voq_result *voq = &run->result.voqs[i];
		size_t input = i / shares->outputs, output = i % shares->outputs;
		json_object *item;

		if (shares->cells[i] == 0)
			continue;
		item = append(list, record_new());
		put_pair(item, shares, input, output);
		put_count(item, "packets", voq->packets);
		put_real(item, "offered", voq->offered);
		put_real(item, "throughput", voq->throughput);
		put_real(item, "mean_delay", (double)voq->delay / (double)voq->packets);
		put_real(item, "max_delay", voq->packets ? (double)voq->max_delay : NAN);
		put_loss(item, voq->drops, voq->arrivals);
	}
}

json_object *run_record(const struct run *run)
{
	static const char *const endings[] = {
		[ENDED_SLOTS] = "slots", [ENDED_PRECISE] = "precision", [ENDED_CAP] = "max_slots",
		[ENDED_GROWTH] = "growth", [ENDED_FULL] = "max_backlog",
	};
	const struct pattern *pattern = run->scenario.pattern;
	const struct result *result = &run->result;
	struct batch total = batches_total(&result->batches);
	struct estimate delay = batches_delay(&result->batches);
	json_object *record = record_new();

	put_scenario(record, &run->scenario);
	put_count(record, "slots", result->slots);
	put_count(record, "warmup", result->warmup);
	put_count(record, "packets", (uint64_t)total.packets);
	put_real(record, "mean_delay", total.packets > 0 ? delay.mean : NAN);
	/* A delay that keeps rising has no interval. */
	put_real(record, "mean_delay_margin", result->growing ? NAN : delay.margin);
	put_real(record, "p99_delay", result->p99_delay);
	put_real(record, "max_delay", result->max_delay);
	put_real(record, "offered", result->offered);
	put_real(record, "throughput", result->throughput);
	put_real(record, "mean_backlog", total.backlog / (result->slots - result->warmup));
	put_count(record, "max_backlog", result->max_backlog);
	put_count(record, "final_backlog", result->final_backlog);
	put_flag(record, "admissible", run->scenario.load < 1);
	put_flag(record, "growing", result->growing);
	put_text(record, "ended_by", endings[result->ending]);
	put_share(record, &run->scenario.fabric);
	put_real(record, "throughput_margin", result->throughput_margin);
	put_real(record, "burst", pattern->burst > 0 ? pattern->burst : NAN);
	put_origin(record, &pattern->shares);
	put_limit(record, run->scenario.limit);
	put_loss(record, result->drops, result->arrivals);
	put_text(record, "parts", run->scenario.fabric.parts_text);
	if (result->voqs)
		put_voqs(record, run);
	return record;
}

void put_paired(json_object *record, const struct run *run, const struct run *first)
{
	struct estimate difference = { NAN, NAN }, ratio = { NAN, NAN };

	if (run != first && !run->result.growing && !first->result.growing) {
		difference = batches_delay_difference(&run->result.batches, &first->result.batches);
		ratio = batches_delay_ratio(&run->result.batches, &first->result.batches);
	}
	put_text(record, "paired_with", first->scenario.policy.name);
	put_real(record, "delay_difference", difference.mean);
	put_real(record, "delay_difference_margin", difference.margin);
	put_real(record, "delay_difference_percent", 100 * (ratio.mean - 1));
	put_real(record, "delay_difference_percent_margin", 100 * ratio.margin);
}
