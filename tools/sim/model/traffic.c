// SPDX-License-Identifier: GPL-2.0
/*
 * A source is a line that carries a slot's worth of bytes in each slot. It is
 * filled with packets and, between them, gaps of the mean packet size. With one
 * size that is one Bernoulli trial a slot, and with a mix it still never
 * exceeds the line's rate. A load above 1 gets a line several times as fast.
 *
 * With bursts, a line draws its destination, or a gap, anew only once in so many
 * packets on average. That is the usual on/off source, at unchanged rates.
 *
 * The paper gives each VOQ an on/off source of its own. With bursts of one slot,
 * that is a Bernoulli source.
 */
#include <gsl/gsl_randist.h>
#include <math.h>
#include <stdlib.h>

#include "../util.h"
#include "traffic.h"

/* The paper's bursts */
#define ZIPF_EXPONENT	1.25
#define ZIPF_LONGEST	100

struct line {
	gsl_ran_discrete_t *destination;	/* one past the outputs is a gap */
	double bytes;				/* a slot */
	double credit;				/* bytes */
	unsigned int output;			/* drawn last */
	bool in_burst;
};

struct burst {
	unsigned int voq, slots_left;
	double credit;
};

struct traffic {
	unsigned int inputs, outputs;
	gsl_rng *rng;
	struct size_mix sizes;
	gsl_ran_discrete_t *size_index;
	double mean_bytes, line_bytes;
	double burst;

	struct line *lines;		/* one an input, or NULL if the VOQs have sources */

	gsl_ran_discrete_t *burst_length;
	double start_chance;		/* that an idle VOQ starts a burst in a slot */
	double next_start;		/* counts VOQs, slot after slot */
	bool *in_burst;
	struct burst *bursts;
	size_t burst_count;

	struct arrival *arrivals;
	size_t count, room;
};

unsigned int size_mix_largest(const struct size_mix *mix)
{
	unsigned int largest = 0;

	for (unsigned int i = 0; i < mix->count; i++)
		if (mix->bytes[i] > largest)
			largest = mix->bytes[i];
	return largest;
}

static double size_mix_mean(const struct size_mix *mix)
{
	double bytes = 0, weight = 0;

	for (unsigned int i = 0; i < mix->count; i++) {
		bytes += mix->bytes[i] * mix->weight[i];
		weight += mix->weight[i];
	}
	return mix->count == 1 ? mix->bytes[0] : bytes / weight;
}

static void init_lines(struct traffic *t, const struct matrix *shares, double load)
{
	double *chances = xcalloc(t->outputs + 1, sizeof(*chances));

	t->lines = xcalloc(t->inputs, sizeof(*t->lines));
	for (unsigned int input = 0; input < t->inputs; input++) {
		double line_load = load * matrix_row_sum(shares, input);
		double speedup = fmax(1, ceil(line_load - LOAD_ROUNDING));

		for (unsigned int output = 0; output < t->outputs; output++)
			chances[output] = load * *matrix_cell(shares, input, output);
		chances[t->outputs] = fmax(0, speedup - line_load);
		t->lines[input].bytes = speedup * t->line_bytes;
		t->lines[input].destination = gsl_ran_discrete_preproc(t->outputs + 1, chances);
	}
	free(chances);
}

/* How many chances to start a burst pass unused: geometric, from 0. */
static double draw_idle_chances(struct traffic *t)
{
	return floor(log(gsl_rng_uniform_pos(t->rng)) / log1p(-t->start_chance));
}

static void init_bursts(struct traffic *t, double voq_load)
{
	size_t voqs = (size_t)t->inputs * t->outputs;
	double chances[ZIPF_LONGEST], total = 0, mean_burst = 0, mean_idle;
	double speedup = ceil(voq_load);

	for (unsigned int length = 1; length <= ZIPF_LONGEST; length++) {
		chances[length - 1] = pow(length, -ZIPF_EXPONENT);
		total += chances[length - 1];
		mean_burst += length * chances[length - 1];
	}
	mean_burst = t->burst > 0 ? t->burst : mean_burst / total;
	mean_idle = mean_burst * (speedup / voq_load - 1);

	t->line_bytes *= speedup;
	t->burst_length = gsl_ran_discrete_preproc(ZIPF_LONGEST, chances);
	t->start_chance = 1 / (1 + mean_idle);
	t->next_start = draw_idle_chances(t);
	t->in_burst = xcalloc(voqs, sizeof(*t->in_burst));
	t->bursts = xcalloc(voqs, sizeof(*t->bursts));
}

struct traffic *traffic_new(const struct pattern *pattern, double load,
			    const struct size_mix *sizes, unsigned int slot_bytes, uint32_t seed)
{
	struct traffic *t = xcalloc(1, sizeof(*t));

	t->inputs = pattern->shares.inputs;
	t->outputs = pattern->shares.outputs;
	t->rng = gsl_rng_alloc(gsl_rng_mt19937);
	gsl_rng_set(t->rng, seed + 1UL);	/* GSL takes 0 to mean another seed */
	t->sizes = *sizes;
	t->size_index = gsl_ran_discrete_preproc(sizes->count, sizes->weight);
	t->mean_bytes = size_mix_mean(sizes);
	t->line_bytes = slot_bytes;
	t->burst = pattern->sources == SOURCES_BY_VOQ ? fmax(pattern->burst, 1) : pattern->burst;
	if (pattern->sources == SOURCES_BY_INPUT)
		init_lines(t, &pattern->shares, load);
	else
		init_bursts(t, load / t->outputs);
	return t;
}

void traffic_free(struct traffic *t)
{
	for (unsigned int input = 0; t->lines && input < t->inputs; input++)
		gsl_ran_discrete_free(t->lines[input].destination);
	gsl_ran_discrete_free(t->burst_length);
	gsl_ran_discrete_free(t->size_index);
	gsl_rng_free(t->rng);
	free(t->lines);
	free(t->in_burst);
	free(t->bursts);
	free(t->arrivals);
	free(t);
}

static unsigned int add_packet(struct traffic *t, unsigned int input, unsigned int output)
{
	size_t size = t->sizes.count > 1 ? gsl_ran_discrete(t->rng, t->size_index) : 0;

	if (t->count == t->room) {
		t->room = 2 * t->room + t->inputs;
		t->arrivals = xresize(t->arrivals, t->room, sizeof(*t->arrivals));
	}
	t->arrivals[t->count++] = (struct arrival){ input, output, t->sizes.bytes[size] };
	return t->sizes.bytes[size];
}

static void fill_lines(struct traffic *t)
{
	for (unsigned int input = 0; input < t->inputs; input++) {
		struct line *line = &t->lines[input];

		line->credit += line->bytes;
		while (line->credit > 0) {
			if (!line->in_burst)
				line->output = gsl_ran_discrete(t->rng, line->destination);
			line->in_burst = t->burst > 1 && gsl_rng_uniform(t->rng) * t->burst >= 1;
			line->credit -= line->output < t->outputs ?
					add_packet(t, input, line->output) : t->mean_bytes;
		}
	}
}

/*
 * Idle periods have no memory, so one draw skips to the next VOQ whose chance
 * comes up, and the cost follows the arrivals rather than the VOQs.
 */
static void start_bursts(struct traffic *t)
{
	unsigned int voqs = t->inputs * t->outputs;

	while (t->next_start < voqs) {
		unsigned int voq = (unsigned int)t->next_start;

		if (!t->in_burst[voq]) {
			struct burst *burst = &t->bursts[t->burst_count++];

			t->in_burst[voq] = true;
			burst->voq = voq;
			burst->slots_left = t->burst > 0 ? gsl_ran_geometric(t->rng, 1 / t->burst) :
					    1 + gsl_ran_discrete(t->rng, t->burst_length);
		}
		t->next_start += 1 + draw_idle_chances(t);
	}
	t->next_start -= voqs;
}

static void fill_bursts(struct traffic *t)
{
	start_bursts(t);
	for (size_t i = 0; i < t->burst_count;) {
		struct burst *burst = &t->bursts[i], ended;

		burst->credit += t->line_bytes;
		while (burst->credit > 0)
			burst->credit -= add_packet(t, burst->voq / t->outputs,
						    burst->voq % t->outputs);
		if (--burst->slots_left) {
			i++;
			continue;
		}
		/* Swapped, so that a later burst repays the last packet's overdraft. */
		t->in_burst[burst->voq] = false;
		ended = *burst;
		*burst = t->bursts[--t->burst_count];
		t->bursts[t->burst_count] = ended;
	}
}

size_t traffic_next(struct traffic *t, const struct arrival **arrivals)
{
	t->count = 0;
	if (t->lines)
		fill_lines(t);
	else
		fill_bursts(t);
	*arrivals = t->arrivals;
	return t->count;
}
