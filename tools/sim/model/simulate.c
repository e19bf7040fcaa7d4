// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "../output/progress.h"
#include "../util.h"
#include "simulate.h"

#define PROGRESS_SLOTS		1024
#define OPEN_WARMUP		50000	/* slots, when the run's length is not known */
#define DEFAULT_PORT_SLOTS	400000000	/* the cap, times the ports of a side */

/* A stable switch near full load fills slowly too, so growth alone ends no run. */
#define RUNAWAY_PACKETS_A_PORT	10000

struct simulation {
	struct traffic *traffic;
	struct fabric *fabric;
	uint32_t slot_bytes;	/* 1 if all packets fill a slot exactly: they then count as 1 */
	uint64_t backlog, backlog_bytes;
	uint64_t bytes_in, bytes_out, packets_in, drops;
	uint32_t limit;
	struct histogram delays;
	unsigned int outputs;
	struct voq_result *voqs;	/* their rates are sums of bytes until the end */
};

struct scenario scenario_default(void)
{
	return (struct scenario){
		.fabric = { .guard = NO_GUARD, .share = DEFAULT_SHARE, .seed = 1 },
		.sizes = { .count = 1, .bytes = { DEFAULT_PACKET }, .weight = { 1 } },
		.limit = NO_LIMIT,
		.precision = DEFAULT_PRECISION,
	};
}

uint32_t scenario_quantum(const struct scenario *scenario)
{
	return scenario->quantum ? scenario->quantum : size_mix_largest(&scenario->sizes);
}

static unsigned int ports_of(const struct scenario *scenario)
{
	return max(scenario->pattern->shares.inputs, scenario->pattern->shares.outputs);
}

static bool packets_fill_slots(const struct scenario *scenario)
{
	return scenario->sizes.count == 1 && !scenario->fabric.paced;
}

static uint32_t slot_bytes_of(const struct scenario *scenario)
{
	return packets_fill_slots(scenario) ? 1 : scenario_quantum(scenario);
}

static struct traffic *traffic_of(const struct scenario *scenario)
{
	struct size_mix sizes = scenario->sizes;

	if (packets_fill_slots(scenario))
		sizes.bytes[0] = 1;
	return traffic_new(scenario->pattern, scenario->load, &sizes, slot_bytes_of(scenario),
			   scenario->fabric.seed);
}

void simulate_arrivals(const struct scenario *scenario, arrival_visitor *visit)
{
	struct traffic *traffic = traffic_of(scenario);

	for (uint32_t slot = 0; slot < scenario->slots; slot++) {
		const struct arrival *arrivals;
		size_t count = traffic_next(traffic, &arrivals);

		for (size_t i = 0; i < count; i++) {
			struct arrival arrival = arrivals[i];

			if (packets_fill_slots(scenario))
				arrival.bytes = scenario->sizes.bytes[0];
			visit(slot, &arrival);
		}
	}
	traffic_free(traffic);
}

static struct simulation *simulation_new(const struct scenario *scenario)
{
	const struct matrix *shares = &scenario->pattern->shares;
	struct simulation *sim = xcalloc(1, sizeof(*sim));

	sim->slot_bytes = slot_bytes_of(scenario);
	sim->traffic = traffic_of(scenario);
	sim->fabric = fabric_new(&scenario->policy, &scenario->fabric, shares->inputs,
				 shares->outputs, sim->slot_bytes);
	sim->outputs = shares->outputs;
	sim->limit = scenario->limit;
	if (scenario->by_voq)
		sim->voqs = xcalloc((size_t)shares->inputs * shares->outputs, sizeof(*sim->voqs));
	return sim;
}

static void count_by_voq(struct simulation *sim, const struct arrival *arrivals, size_t arrived,
			 const struct departure *departures, size_t departed)
{
	for (const struct arrival *a = arrivals; arrived--; a++) {
		sim->voqs[a->input * sim->outputs + a->output].offered += a->bytes;
		sim->voqs[a->input * sim->outputs + a->output].arrivals++;
	}
	for (const struct departure *d = departures; departed--; d++) {
		struct voq_result *voq = &sim->voqs[d->pair.in * sim->outputs + d->pair.out];

		voq->packets++;
		voq->throughput += d->bytes;
		voq->delay += d->delay;
		voq->max_delay = max(voq->max_delay, d->delay);
	}
}

static void drop_excess(struct simulation *sim, bool measured)
{
	for (; sim->backlog > sim->limit; sim->backlog--) {
		struct departure lost = fabric_drop(sim->fabric);

		sim->backlog_bytes -= lost.bytes;
		sim->drops += measured;
		if (sim->voqs)
			sim->voqs[lost.pair.in * sim->outputs + lost.pair.out].drops += measured;
	}
}

static struct batch run_slot(struct simulation *sim, bool measured)
{
	const struct departure *departures;
	const struct arrival *arrivals;
	size_t arrived = traffic_next(sim->traffic, &arrivals), departed;
	uint64_t bytes_in = 0, bytes_out = 0, delay = 0;

	for (size_t i = 0; i < arrived; i++) {
		fabric_add(sim->fabric, (struct lhpf_pair){ arrivals[i].input, arrivals[i].output },
			   arrivals[i].bytes, 0);
		bytes_in += arrivals[i].bytes;
	}
	departed = fabric_slot(sim->fabric, &departures);
	for (size_t i = 0; i < departed; i++) {
		bytes_out += departures[i].bytes;
		delay += departures[i].delay;
		if (measured)
			histogram_add(&sim->delays, departures[i].delay);
	}
	sim->backlog += arrived - departed;
	sim->backlog_bytes += bytes_in - bytes_out;
	drop_excess(sim, measured);
	if (measured) {
		sim->packets_in += arrived;
		sim->bytes_in += bytes_in;
		sim->bytes_out += bytes_out;
	}
	if (measured && sim->voqs)
		count_by_voq(sim, arrivals, arrived, departures, departed);
	return (struct batch){ (double)departed, (double)bytes_out, (double)delay, (double)arrived,
			       (double)sim->backlog };
}

static bool backlog_above(const struct simulation *sim, unsigned int divisor)
{
	return sim->backlog > MAX_BACKLOG / divisor ||
	       sim->backlog_bytes > MAX_BACKLOG_BYTES / divisor;
}

/* Asked after each batch of a run that has no fixed length. */
static bool may_stop(const struct simulation *sim, struct run *run)
{
	const struct batches *batches = &run->result.batches;
	struct estimate delay;

	if (batches_backlog_grows(batches)) {
		if (sim->backlog < (uint64_t)RUNAWAY_PACKETS_A_PORT * ports_of(&run->scenario))
			return false;
		run->result.ending = ENDED_GROWTH;
		return true;
	}
	if (!batches_independent(batches))
		return false;
	delay = batches_delay(batches);
	if (!(delay.margin <= run->scenario.precision * delay.mean))
		return false;
	run->result.ending = ENDED_PRECISE;
	return true;
}

static void show_progress(const struct run *run)
{
	const struct result *result = &run->result;
	struct estimate delay;

	if (result->slots % PROGRESS_SLOTS || !progress_due())
		return;
	delay = batches_delay(&result->batches);
	if (isnan(delay.margin))
		progress_show("%s: %u slots", run->scenario.policy.name, result->slots);
	else
		progress_show("%s: %u slots, mean delay %.3f +/- %.3f", run->scenario.policy.name,
			      result->slots, delay.mean, delay.margin);
}

static void run_slots(struct simulation *sim, struct run *run)
{
	const struct scenario *scenario = &run->scenario;
	struct result *result = &run->result;
	uint32_t last = scenario->slots, warmup = last / WARMUP_DIVISOR;

	if (!last) {
		last = scenario->max_slots ? scenario->max_slots :
					     DEFAULT_PORT_SLOTS / ports_of(scenario);
		warmup = min(last / WARMUP_DIVISOR, OPEN_WARMUP);
		result->ending = ENDED_CAP;
	}
	/* An overload must not use up the room before anything is measured. */
	for (; result->slots < warmup && !backlog_above(sim, WARMUP_DIVISOR); result->slots++) {
		run_slot(sim, false);
		show_progress(run);
	}
	result->warmup = result->slots;

	while (result->slots < last) {
		struct batch slot = run_slot(sim, true);

		result->slots++;
		show_progress(run);
		result->max_backlog = max(result->max_backlog, sim->backlog);
		if (batches_add(&result->batches, &slot) && !scenario->slots && may_stop(sim, run))
			return;
		if (backlog_above(sim, 1)) {
			result->ending = ENDED_FULL;
			return;
		}
	}
}

static void simulate(void *runs, size_t index)
{
	struct run *run = (struct run *)runs + index;
	const struct matrix *shares = &run->scenario.pattern->shares;
	struct simulation *sim = simulation_new(&run->scenario);
	struct result *result = &run->result;
	double port_capacity;

	*result = (struct result){ .ending = ENDED_SLOTS };
	run_slots(sim, run);

	port_capacity = (double)(result->slots - result->warmup) * sim->slot_bytes;
	result->offered = (double)sim->bytes_in / (port_capacity * shares->inputs);
	result->throughput = (double)sim->bytes_out / (port_capacity * shares->inputs);
	result->throughput_margin = batches_throughput(&result->batches).margin / sim->slot_bytes /
				    shares->inputs;
	result->voqs = sim->voqs;
	for (size_t i = 0; sim->voqs && i < (size_t)shares->inputs * shares->outputs; i++) {
		sim->voqs[i].offered /= port_capacity;
		sim->voqs[i].throughput /= port_capacity;
	}
	result->p99_delay = sim->bytes_out ? (double)histogram_quantile(&sim->delays, 0.99) : NAN;
	result->max_delay = sim->bytes_out ? (double)sim->delays.worst : NAN;
	result->final_backlog = sim->backlog;
	result->arrivals = sim->packets_in;
	result->drops = sim->drops;
	result->growing = result->ending == ENDED_FULL || batches_backlog_grows(&result->batches);

	fabric_free(sim->fabric);
	traffic_free(sim->traffic);
	free(sim);
}

void simulate_all(struct run *runs, size_t count, const struct workers *workers)
{
	jobs_run(workers, "runs", count, simulate, runs);
}
