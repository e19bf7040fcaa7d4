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

static struct spread spread_of(const struct replay *replay, double above, double up_to,
			       double (*figure)(const struct completion *))
{
	const struct flow_list *list = replay->setup.list;
	const struct completion *all = list->coflows ? replay->result.coflows : replay->result.flows;
	size_t count = list->coflows ?: list->count;
	struct spread spread = { xcalloc(count, sizeof(double)), 0 };

	for (size_t i = 0; i < count; i++)
		if (all[i].bytes > above && all[i].bytes <= up_to && isfinite(figure(&all[i])))
			spread.values[spread.count++] = figure(&all[i]);
	gsl_sort(spread.values, 1, spread.count);
	return spread;
}

static double mean_of(struct spread spread)
{
	return spread.count ? gsl_stats_mean(spread.values, 1, spread.count) : NAN;
}

/* The least value that @percent of them do not exceed. */
static double percentile(struct spread spread, unsigned int percent)
{
	size_t rank = (spread.count * percent + PERCENT - 1) / PERCENT;

	return spread.count ? spread.values[rank ? rank - 1 : 0] : NAN;
}

/* Of those with more bytes than @above. Returns their slowdowns, for the caller to free. */
static struct spread put_spreads(json_object *record, const struct replay *replay, double above,
				 double up_to)
{
	struct spread times = spread_of(replay, above, up_to, time_taken);
	struct spread slowdowns = spread_of(replay, above, up_to, slowdown_of);

	put_count(record, "finished", times.count);
	put_seconds(record, "mean_completion", mean_of(times));
	put_seconds(record, "median_completion", percentile(times, 50));
	put_seconds(record, "p99_completion", percentile(times, 99));
	put_real(record, "mean_slowdown", mean_of(slowdowns));
	put_real(record, "median_slowdown", percentile(slowdowns, 50));
	put_real(record, "p99_slowdown", percentile(slowdowns, 99));
	free(times.values);
	return slowdowns;
}

static void put_whole(json_object *record, const struct replay *replay)
{
	struct spread slowdowns;
	json_object *percentiles;
	double last = 0;

	for (size_t i = 0; i < replay->setup.list->count; i++)
		last = fmax(last, replay->result.flows[i].finish);
	put_seconds(record, "seconds", last);
	slowdowns = put_spreads(record, replay, 0, INFINITY);
	percentiles = put(record, "slowdown_percentiles", list_new());
	for (unsigned int percent = 0; percent <= PERCENT; percent++)
		append(percentiles, real_number(percentile(slowdowns, percent)));
	free(slowdowns.values);
}

static void put_classes(json_object *record, const struct replay *replay,
			const struct size_bounds *bounds)
{
	json_object *classes = put(record, "classes", list_new());

	for (size_t i = 0; i <= bounds->count; i++) {
		double above = i ? bounds->bytes[i - 1] : 0;
		double up_to = i < bounds->count ? bounds->bytes[i] : INFINITY;
		json_object *class = append(classes, record_new());

		put(class, "above_bytes", exact_number(above));
		put(class, "up_to_bytes", exact_number(up_to));
		free(put_spreads(class, replay, above, up_to).values);
	}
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

json_object *replay_record(const struct replay *replay, const char *name,
			   const struct size_bounds *bounds)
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
	put_flag(record, "textbook", !setup->fabric.paced);
	put_count(record, "quantum", setup->slot_bytes);
	put_limit(record, setup->limit);
	put_real(record, "rate_mbit", setup->rate * 8 / 1e6);
	put_real(record, "link_delay_ms", setup->delay * 1e3);
	put_real(record, "slot_ms", replay_slot_seconds(setup) * 1e3);
	put_count(record, "flow_count", setup->list->count);
	put_count(record, "coflow_count", setup->list->coflows);
	put_whole(record, replay);
	put_classes(record, replay, bounds);
	put_packets(record, &replay->result);
	put_backlog(record, replay);
	return record;
}
