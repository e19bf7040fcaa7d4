// SPDX-License-Identifier: GPL-2.0
/* Turns what the receivers saw into figures, printed as JSON objects. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/param.h>

#include "traffic.h"

struct arrival {
	int64_t time;		/* first, for compare_times() */
	int32_t bytes;
	int16_t from, to;
};

/* Every UDP frame of the run. */
static struct {
	struct arrival *frames;
	size_t count;
	size_t room;
	bool sorted;
} arrivals;

static int compare_times(const void *left, const void *right)
{
	int64_t a = *(const int64_t *)left, b = *(const int64_t *)right;

	return (a > b) - (a < b);
}

void samples_add(struct samples *samples, int64_t value)
{
	samples->values = make_room(samples->values, samples->count,
				    &samples->room, sizeof(value));
	samples->values[samples->count++] = value;
}

void meter_record(const struct flow *flow, int64_t time, int64_t bytes)
{
	arrivals.frames = make_room(arrivals.frames, arrivals.count,
				    &arrivals.room, sizeof(struct arrival));
	arrivals.frames[arrivals.count++] = (struct arrival) {
		.time = time,
		.bytes = (int32_t)bytes,
		.from = (int16_t)flow->spec.from,
		.to = (int16_t)flow->spec.to,
	};
}

static double milliseconds(int64_t time)
{
	return (double)time / NS_PER_MS;
}

static double megabits(int64_t bytes, int64_t time)
{
	return time > 0 ? 8e3 * (double)bytes / (double)time : 0;
}

static void print_delays(struct samples *delays)
{
	int64_t sum = 0;

	if (!delays->count)
		return;
	qsort(delays->values, delays->count, sizeof(int64_t), compare_times);
	for (size_t i = 0; i < delays->count; i++)
		sum += delays->values[i];
	printf(", \"mean_ms\": %.4f, \"median_ms\": %.4f, \"max_ms\": %.4f",
	       milliseconds(sum / (int64_t)delays->count),
	       milliseconds(delays->values[delays->count / 2]),
	       milliseconds(delays->values[delays->count - 1]));
}

void print_flow(struct flow *flow)
{
	printf("{\"due\": %" PRId64 ", \"sent\": %" PRId64
	       ", \"received\": %" PRId64 ", \"marked\": %" PRId64
	       ", \"acks\": %" PRId64 ", \"mbit\": %.4f",
	       flow->due, flow->sent, flow->received, flow->marked,
	       flow->window_acks,
	       megabits(flow->window_bytes, run.end - run.settle));
	if (flow->finished)
		printf(", \"finished_ms\": %.3f", milliseconds(flow->finished));
	if (flow->spec.may_fail)
		printf(", \"failed\": %d", flow->failed);
	print_delays(&flow->delays);
	printf("}");
}

/*
 * The burst is the most by which the port ran ahead of its rate over any
 * interval of the whole run: the peak of a bucket that drains at that rate.
 */
void print_meter(const struct spec *meter)
{
	double drain = (double)meter->rate / 8 / NS_PER_S, level = 0, burst = 0;
	int64_t previous = 0, bytes = 0;

	if (!arrivals.sorted && arrivals.count)
		qsort(arrivals.frames, arrivals.count, sizeof(struct arrival),
		      compare_times);
	arrivals.sorted = true;

	for (size_t i = 0; i < arrivals.count; i++) {
		const struct arrival *frame = &arrivals.frames[i];

		if (frame->from != meter->from && frame->to != meter->to)
			continue;
		level -= drain * (double)(frame->time - previous);
		level = MAX(level, 0) + frame->bytes;
		burst = MAX(burst, level);
		previous = frame->time;
		if (in_window(frame->time))
			bytes += frame->bytes;
	}
	printf("{\"mbit\": %.4f, \"burst\": %.0f}",
	       megabits(bytes, run.end - run.settle), burst);
}
