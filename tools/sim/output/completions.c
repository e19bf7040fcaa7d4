// SPDX-License-Identifier: GPL-2.0
#include <gsl/gsl_sort_double.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <stdlib.h>

#include "../util.h"
#include "completions.h"
#include "records.h"

#define PERCENT 100

static double time_taken(const struct completion *done)
{
	return done->finish - done->start;
}

static double slowdown_of(const struct completion *done)
{
	return time_taken(done) / done->alone;
}

/* To the picosecond, which leaves out the noise of binary fractions. */
static void put_seconds(json_object *record, const char *key, double seconds)
{
	put(record, key, exact_number(round(seconds * 1e12) / 1e12));
}

static void put_completion(json_object *record, const struct completion *done)
{
	put(record, "bytes", exact_number(done->bytes));
	put_seconds(record, "start", done->start);
	put_seconds(record, "finish", done->finish);
	put_seconds(record, "completion", time_taken(done));
	put_seconds(record, "alone", done->alone);
	put_real(record, "slowdown", slowdown_of(done));
	put_count(record, "drops", done->drops);
}

void put_flow(json_object *record, const struct replay *replay, size_t index)
{
	const struct flow_list *list = replay->setup.list;
	const struct flow *flow = &list->flows[index];

	if (list->coflows)
		put_count(record, "coflow", list->coflow_ids[flow->coflow]);
	put_pair(record, replay->setup.ports, flow->port[INPUTS], flow->port[OUTPUTS]);
	put_completion(record, &replay->result.flows[index]);
}

void put_coflow(json_object *record, const struct replay *replay, size_t index)
{
	put_count(record, "coflow", replay->setup.list->coflow_ids[index]);
	put_completion(record, &replay->result.coflows[index]);
}

/* One figure of each coflow, or else of each flow, that finished; sorted. */
struct spread {
	double *values;
	size_t count;
};

static struct spread spread_of(const struct replay *replay, double (*figure)(const struct completion *))
{
	const struct flow_list *list = replay->setup.list;
	const struct completion *all = list->coflows ? replay->result.coflows : replay->result.flows;
	size_t count = list->coflows ?: list->count;
	struct spread spread = { xcalloc(count, sizeof(double)), 0 };

	for (size_t i = 0; i < count; i++)
		if (isfinite(figure(&all[i])))
			spread.values[spread.count++] = figure(&all[i]);
	gsl_sort(spread.values, 1, spread.count);
	return spread;
}

/* The least value that @percent of them do not exceed. */
static double percentile(struct spread spread, unsigned int percent)
{
	size_t rank = (spread.count * percent + PERCENT - 1) / PERCENT;

	return spread.values[rank ? rank - 1 : 0];
}

static void put_spreads(json_object *record, const struct replay *replay)
{
	struct spread times = spread_of(replay, time_taken), slowdowns = spread_of(replay, slowdown_of);
	json_object *percentiles;
	double last = 0;

	for (size_t i = 0; i < replay->setup.list->count; i++)
		last = fmax(last, replay->result.flows[i].finish);
	put_seconds(record, "seconds", last);
	put_seconds(record, "mean_completion", gsl_stats_mean(times.values, 1, times.count));
	put_seconds(record, "p99_completion", percentile(times, 99));
	put_real(record, "mean_slowdown", gsl_stats_mean(slowdowns.values, 1, slowdowns.count));
	put_real(record, "p99_slowdown", percentile(slowdowns, 99));
	percentiles = put(record, "slowdown_percentiles", list_new());
	for (unsigned int percent = 0; percent <= PERCENT; percent++)
		append(percentiles, real_number(percentile(slowdowns, percent)));
	free(times.values);
	free(slowdowns.values);
}

static void put_packets(json_object *record, const struct replay_result *result)
{
	put_count(record, "slots", (uint64_t)ceil(result->slots));
	put_count(record, "warmup", (uint64_t)result->warmup);
	put_count(record, "packets", result->packets);
	put_real(record, "mean_delay", result->mean_delay);
	put_real(record, "p99_delay", result->p99_delay);
	put_real(record, "max_delay", result->max_delay);
	put_real(record, "offered", result->offered);
	put_real(record, "throughput", result->throughput);
	put_real(record, "mean_backlog", result->mean_backlog);
	put_count(record, "max_backlog", result->max_backlog);
	put_count(record, "final_backlog", result->final_backlog);
	put_loss(record, result->drops, result->arrivals);
}

static void put_backlog(json_object *record, const struct replay *replay)
{
	double bin = replay->result.bin_slots * replay_slot_seconds(&replay->setup);
	size_t used = BACKLOG_BINS;
	json_object *bins;

	while (used > 1 && !replay->result.backlog[used - 1] &&
	       (double)(used - 1) * bin >= get_real(record, "seconds"))
		used--;
	put_seconds(record, "backlog_seconds", bin);
	bins = put(record, "backlog", list_new());
	for (size_t i = 0; i < used; i++)
		append_count(bins, replay->result.backlog[i]);
}

json_object *replay_record(const struct replay *replay, const char *name)
{
	const struct replay_setup *setup = &replay->setup;
	json_object *record = record_new();

	put_text(record, "policy", setup->policy.name);
	put_text(record, "traffic", name);
	put_text(record, "format", setup->ports->format);
	put_count(record, "inputs", setup->ports->inputs);
	put_count(record, "outputs", setup->ports->outputs);
	put_names(record, setup->ports);
	put_count(record, "seed", setup->fabric.seed);
	put_guard(record, &setup->fabric);
	put_share(record, &setup->fabric);
	put_text(record, "parts", setup->fabric.parts_text);
	put_flag(record, "textbook", !setup->fabric.budgets);
	put_count(record, "quantum", setup->slot_bytes);
	put_limit(record, setup->limit);
	put_real(record, "rate_mbit", setup->rate * 8 / 1e6);
	put_real(record, "link_delay_ms", setup->delay * 1e3);
	put_real(record, "slot_ms", replay_slot_seconds(setup) * 1e3);
	put_count(record, "flow_count", setup->list->count);
	put_count(record, "coflow_count", setup->list->coflows);
	put_spreads(record, replay);
	put_packets(record, &replay->result);
	put_backlog(record, replay);
	return record;
}
