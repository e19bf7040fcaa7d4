// SPDX-License-Identifier: GPL-2.0
#include <gsl/gsl_cdf.h>
#include <gsl/gsl_statistics_double.h>
#include <math.h>
#include <string.h>

#include "stats.h"

#define MIN_BATCHES		(MAX_BATCHES / 2)
#define MIN_BATCH_DOUBLINGS	10
#define MAX_AUTOCORRELATION	0.2

/*
 * From the second quarter of a run to the last, a backlog that grows steadily
 * from the start doubles, and a random walk's gains 40 %. The floors keep the
 * swings of a stable queue from counting.
 */
#define GROWTH_FACTOR		1.5
#define GROWTH_MIN_PACKETS	100
#define GROWTH_MIN_SHARE	0.001	/* of the arrivals */

uint64_t histogram_quantile(const struct histogram *h, double fraction)
{
	uint64_t total = 0, seen = 0;
	unsigned int i, shift;

	for (i = 0; i < HISTOGRAM_SIZE; i++)
		total += h->counts[i];
	for (i = 0; i < HISTOGRAM_SIZE - 1; i++) {
		seen += h->counts[i];
		if ((double)seen >= fraction * (double)total)
			break;
	}
	shift = i >> HISTOGRAM_BITS ? (i >> HISTOGRAM_BITS) - 1 : 0;
	return (uint64_t)(i - (shift << HISTOGRAM_BITS)) << shift;
}

static void accumulate(struct batch *sum, const struct batch *part)
{
	sum->packets += part->packets;
	sum->bytes += part->bytes;
	sum->delay += part->delay;
	sum->arrivals += part->arrivals;
	sum->backlog += part->backlog;
}

bool batches_add(struct batches *b, const struct batch *slot)
{
	accumulate(&b->batch[b->count], slot);
	if (++b->filled < 1ULL << b->doublings)
		return false;
	b->filled = 0;
	if (++b->count < MAX_BATCHES)
		return true;
	for (size_t i = 0; i < MIN_BATCHES; i++) {
		b->batch[i] = b->batch[2 * i];
		accumulate(&b->batch[i], &b->batch[2 * i + 1]);
	}
	memset(&b->batch[MIN_BATCHES], 0, MIN_BATCHES * sizeof(*b->batch));
	b->count = MIN_BATCHES;
	b->doublings++;
	return true;
}

static struct batch sum_of(const struct batches *b, unsigned int first, unsigned int count)
{
	struct batch sum = { 0 };

	for (unsigned int i = first; i < first + count; i++)
		accumulate(&sum, &b->batch[i]);
	return sum;
}

struct batch batches_total(const struct batches *b)
{
	return sum_of(b, 0, b->count + 1);
}

/*
 * The mean is a ratio of two sums, and batches differ in their packets. This
 * gives each batch's error to first order, and returns the mean.
 */
static double batch_errors(const struct batches *b, double *errors)
{
	struct batch total = batches_total(b);
	double mean = total.packets > 0 ? total.delay / total.packets : 0;
	double packets = b->count ? sum_of(b, 0, b->count).packets / b->count : 0;

	for (unsigned int i = 0; i < b->count; i++)
		errors[i] = packets > 0 ?
			    (b->batch[i].delay - mean * b->batch[i].packets) / packets : 0;
	return mean;
}

static double margin_of(const double *errors, unsigned int count)
{
	if (count < MIN_BATCHES)
		return NAN;
	return gsl_cdf_tdist_Pinv((1 + CONFIDENCE) / 2, count - 1) *
	       gsl_stats_sd(errors, 1, count) / sqrt(count);
}

struct estimate batches_delay(const struct batches *b)
{
	double errors[MAX_BATCHES];
	double mean = batch_errors(b, errors);

	return (struct estimate){ mean, margin_of(errors, b->count) };
}

struct estimate batches_throughput(const struct batches *b)
{
	double rates[MAX_BATCHES];

	for (unsigned int i = 0; i < b->count; i++)
		rates[i] = ldexp(b->batch[i].bytes, -(int)b->doublings);
	return (struct estimate){ gsl_stats_mean(rates, 1, b->count), margin_of(rates, b->count) };
}

/* The mean delay of @a less @weight times that of @b. What the runs' errors share cancels. */
static struct estimate subtract(const struct batches *a, const struct batches *b, double weight)
{
	double errors[MAX_BATCHES] = { 0 }, errors_b[MAX_BATCHES] = { 0 };
	double difference = batch_errors(a, errors) - weight * batch_errors(b, errors_b);

	if (a->count != b->count || a->doublings != b->doublings)
		return (struct estimate){ difference, NAN };
	for (unsigned int i = 0; i < a->count; i++)
		errors[i] -= weight * errors_b[i];
	return (struct estimate){ difference, margin_of(errors, a->count) };
}

struct estimate batches_delay_difference(const struct batches *a, const struct batches *b)
{
	return subtract(a, b, 1);
}

struct estimate batches_delay_ratio(const struct batches *a, const struct batches *b)
{
	double base = batches_delay(b).mean, ratio = batches_delay(a).mean / base;

	return (struct estimate){ ratio, subtract(a, b, ratio).margin / base };
}

bool batches_independent(const struct batches *b)
{
	double errors[MAX_BATCHES];

	if (b->doublings < MIN_BATCH_DOUBLINGS)
		return false;
	batch_errors(b, errors);
	/* Batches that are all alike give NAN, and pass. */
	return !(gsl_stats_lag1_autocorrelation(errors, 1, b->count) > MAX_AUTOCORRELATION);
}

bool batches_backlog_grows(const struct batches *b)
{
	unsigned int quarter = b->count / 4, first = b->count % 4;
	double slots = ldexp(quarter, (int)b->doublings), backlog[4], gain;

	if (b->count < MIN_BATCHES)
		return false;
	for (unsigned int i = 0; i < 4; i++) {
		backlog[i] = sum_of(b, first + i * quarter, quarter).backlog / slots;
		if (i && backlog[i] <= backlog[i - 1])
			return false;
	}
	gain = backlog[3] - backlog[1];
	return backlog[3] > GROWTH_FACTOR * backlog[1] && gain > GROWTH_MIN_PACKETS &&
	       gain > GROWTH_MIN_SHARE * batches_total(b).arrivals / 2;
}
