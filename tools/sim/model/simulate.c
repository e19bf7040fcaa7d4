// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdlib.h>

#include "../util.h"
#include "simulate.h"

#define DEFAULT_PACKET		1500
#define WARMUP_DIVISOR		10	/* a tenth of the run */
#define PROGRESS_SLOTS		4096
#define OPEN_WARMUP		50000	/* slots, when the run's length is not known */
#define DEFAULT_PORT_SLOTS	400000000	/* the cap, times the ports of a side */

/* 384 MiB of packets; and the core counts bytes in 32 bits. */
#define MAX_BACKLOG		(1U << 25)
#define MAX_BACKLOG_BYTES	(1U << 31)

/* A stable switch near full load fills slowly too, so growth alone ends no run. */
#define RUNAWAY_PACKETS_A_PORT	10000

struct simulation {
	struct traffic *traffic;
	struct fabric *fabric;
	uint32_t slot_bytes;	/* 1 if all packets fill a slot exactly: they then count as 1 */
	uint64_t backlog, backlog_bytes;
	uint64_t bytes_in, bytes_out;
	struct histogram delays;
};

struct scenario scenario_default(void)
{
	return (struct scenario){
		.fabric = { .guard = NO_GUARD, .share = DEFAULT_SHARE },
		.sizes = { .count = 1, .bytes = { DEFAULT_PACKET }, .weight = { 1 } },
		.seed = 1,
		.precision = DEFAULT_PRECISION,
	};
}

static uint32_t quantum_of(const struct scenario *scenario)
{
	return scenario->quantum ? scenario->quantum : size_mix_largest(&scenario->sizes);
}

static unsigned int ports_of(const struct scenario *scenario)
{
	return max(scenario->pattern->shares.inputs, scenario->pattern->shares.outputs);
}

static struct simulation *simulation_new(const struct scenario *scenario)
{
	const struct matrix *shares = &scenario->pattern->shares;
	struct simulation *sim = xcalloc(1, sizeof(*sim));
	struct size_mix sizes = scenario->sizes;

	sim->slot_bytes = quantum_of(scenario);
	if (sizes.count == 1 && !scenario->fabric.budgets) {
		sizes.bytes[0] = 1;
		sim->slot_bytes = 1;
	}
	sim->traffic = traffic_new(scenario->pattern, scenario->load, &sizes, sim->slot_bytes,
				   scenario->seed);
	sim->fabric = fabric_new(&scenario->policy, &scenario->fabric, shares->inputs,
				 shares->outputs, sim->slot_bytes);
	return sim;
}

static struct batch run_slot(struct simulation *sim, bool measured)
{
	const struct departure *departures;
	const struct arrival *arrivals;
	size_t arrived = traffic_next(sim->traffic, &arrivals), departed;
	uint64_t bytes_in = 0, bytes_out = 0, delay = 0;

	for (size_t i = 0; i < arrived; i++) {
		fabric_add(sim->fabric, (struct lhpf_pair){ arrivals[i].input, arrivals[i].output },
			   arrivals[i].bytes);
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
	if (measured) {
		sim->bytes_in += bytes_in;
		sim->bytes_out += bytes_out;
	}
	return (struct batch){ (double)departed, (double)delay, (double)arrived,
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
	for (; result->slots < warmup && !backlog_above(sim, WARMUP_DIVISOR); result->slots++)
		run_slot(sim, false);
	result->warmup = result->slots;

	while (result->slots < last) {
		struct batch slot = run_slot(sim, true);

		if (++result->slots % PROGRESS_SLOTS == 0 && run->progress)
			run->progress(run);
		result->max_backlog = max(result->max_backlog, sim->backlog);
		if (batches_add(&result->batches, &slot) && !scenario->slots && may_stop(sim, run))
			return;
		if (backlog_above(sim, 1)) {
			result->ending = ENDED_FULL;
			return;
		}
	}
}

void simulate(struct run *run)
{
	struct simulation *sim = simulation_new(&run->scenario);
	struct result *result = &run->result;
	double capacity;

	*result = (struct result){ .ending = ENDED_SLOTS };
	run_slots(sim, run);

	capacity = (double)(result->slots - result->warmup) * sim->slot_bytes *
		   run->scenario.pattern->shares.inputs;
	result->offered = (double)sim->bytes_in / capacity;
	result->throughput = (double)sim->bytes_out / capacity;
	result->p99_delay = sim->bytes_out ? (double)histogram_quantile(&sim->delays, 0.99) : NAN;
	result->max_delay = sim->bytes_out ? (double)sim->delays.worst : NAN;
	result->final_backlog = sim->backlog;
	result->growing = result->ending == ENDED_FULL || batches_backlog_grows(&result->batches);

	fabric_free(sim->fabric);
	traffic_free(sim->traffic);
	free(sim);
}

static void simulate_one(void *runs, size_t index)
{
	simulate((struct run *)runs + index);
}

void simulate_all(struct run *runs, size_t count, const struct workers *workers)
{
	jobs_run(workers, "runs", count, simulate_one, runs);
}

const char *run_caveat(const struct run *run)
{
	if (run->scenario.load >= 1)
		return "inadmissible";
	if (run->result.growing)
		return "queues grow";
	return run->result.ending == ENDED_CAP ? "imprecise" : "";
}

static void put_scenario(json_object *record, const struct scenario *scenario)
{
	put_text(record, "policy", scenario->policy.name);
	put_text(record, "traffic", scenario->pattern->name);
	put_count(record, "inputs", scenario->pattern->shares.inputs);
	put_count(record, "outputs", scenario->pattern->shares.outputs);
	put_real(record, "load", scenario->load);
	put_count(record, "seed", scenario->seed);
	if (scenario->fabric.guard == NO_GUARD)
		put(record, "guard", NULL);
	else
		put_count(record, "guard", scenario->fabric.guard);
	put_flag(record, "textbook", !scenario->fabric.budgets);
	put_count(record, "quantum", quantum_of(scenario));
}

json_object *run_record(const struct run *run)
{
	static const char *const endings[] = {
		[ENDED_SLOTS] = "slots", [ENDED_PRECISE] = "precision", [ENDED_CAP] = "max_slots",
		[ENDED_GROWTH] = "growth", [ENDED_FULL] = "max_backlog",
	};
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
	if (run->scenario.fabric.guard == NO_GUARD)
		put(record, "share", NULL);
	else
		put_count(record, "share", run->scenario.fabric.share);
	return record;
}
