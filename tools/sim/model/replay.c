// SPDX-License-Identifier: GPL-2.0
/*
 * Times are in slots until the end. Traffic waits for the next slot to begin,
 * except that an empty switch begins one as soon as it comes, as the qdisc does.
 */
#include <math.h>
#include <stdlib.h>

#include "../output/progress.h"
#include "senders.h"
#include "simulate.h"

#define PROGRESS_SLOTS	1024
#define LONGEST_REST	(1 << 20)	/* slots; by then every port has saved all that it can */
#define MAX_SPAN	0x1p46		/* slots, of which a double still tells fractions */

struct playback {
	const struct replay_setup *setup;
	struct replay_result *result;
	struct senders *senders;
	double now, window_end;
	uint64_t backlog;
	/* Token buckets let a port send in bursts, but its link takes one packet after another. */
	double link_free[SIDES][TC_LHPF_MAX_PORTS];

	double bytes_in, bytes_out, delay_sum, backlog_sum;
	struct histogram delays;
};

static void note_backlog(struct replay_result *result, double now, uint32_t backlog)
{
	uint32_t *bin;

	for (; now >= BACKLOG_BINS * result->bin_slots; result->bin_slots *= 2)
		for (size_t i = 0; i < BACKLOG_BINS; i++)
			result->backlog[i] = 2 * i < BACKLOG_BINS ?
				max(result->backlog[2 * i], result->backlog[2 * i + 1]) : 0;
	bin = &result->backlog[(size_t)(now / result->bin_slots)];
	*bin = max(*bin, backlog);
}

static void deliver(struct playback *p, struct parcel parcel)
{
	const struct flow *flow = &p->setup->list->flows[parcel.flow];
	struct completion *done = &p->result->flows[parcel.flow];
	double duration = parcel.bytes / p->setup->slot_bytes;

	/* oq's inputs hold nothing back. */
	for (enum side side = p->setup->policy.sim == POLICY_OQ ? OUTPUTS : INPUTS; side < SIDES; side++) {
		double *link_free = &p->link_free[side][flow->port[side]];

		*link_free = max(*link_free, p->now) + duration;
		done->finish = max(done->finish, *link_free);
	}
	done->alone = max(done->alone, parcel.ready) + duration;
}

static void run_slot(struct playback *p)
{
	bool measured = p->now >= p->result->warmup && p->now < p->window_end;
	struct replay_result *result = p->result;
	struct senders *s = p->senders;
	struct offer offer = s->kind->offer(s, p->now);
	const struct departure *departures;
	size_t departed = fabric_slot(s->fabric, &departures);

	for (const struct departure *d = departures; d < departures + departed; d++) {
		struct parcel parcel = s->kind->sent(s, d);

		deliver(p, parcel);
		if (!measured)
			continue;
		p->bytes_out += parcel.bytes;
		p->delay_sum += d->delay;
		histogram_add(&p->delays, d->delay);
	}
	for (p->backlog += offer.packets - departed; p->backlog > p->setup->limit; p->backlog--) {
		struct departure lost = fabric_drop(s->fabric);

		result->flows[s->kind->dropped(s, &lost)].drops++;
		result->drops += measured;
	}
	note_backlog(result, p->now, p->backlog);
	if (!measured)
		return;
	result->arrivals += offer.packets;
	result->packets += departed;
	p->bytes_in += offer.bytes;
	p->backlog_sum += (double)p->backlog;
	result->max_backlog = max(result->max_backlog, p->backlog);
	result->final_backlog = p->backlog;
}

static void skip_idle_time(struct playback *p)
{
	double idle = p->senders->next - p->now;

	/* Some baselines change with every slot, and a run spares them none. */
	if (p->backlog || idle <= SAME_TIME || (p->setup->slots && p->setup->policy.scheduler))
		return;
	fabric_rest(p->senders->fabric, (uint32_t)fmin(idle, LONGEST_REST));
	p->now = p->senders->next;
}

static void sum_up_packets(const struct playback *p)
{
	struct replay_result *result = p->result;
	bool delays = p->setup->open_feed && result->packets;
	double slots, capacity;

	result->slots = p->setup->slots ? p->setup->slots : p->now;
	slots = result->slots - result->warmup;
	capacity = slots * p->setup->slot_bytes * p->setup->ports->inputs;
	result->offered = p->bytes_in / capacity;
	result->throughput = p->bytes_out / capacity;
	result->mean_backlog = p->backlog_sum / slots;
	result->mean_delay = delays ? p->delay_sum / (double)result->packets : NAN;
	result->p99_delay = delays ? (double)histogram_quantile(&p->delays, 0.99) : NAN;
	result->max_delay = delays ? (double)p->delays.worst : NAN;
}

/* From slots to seconds; and @alone, which was a time of day, becomes a duration. */
static void sum_up_flows(const struct playback *p, double first_start)
{
	double slot = replay_slot_seconds(p->setup);
	double first = timescale_slots(p->senders->scale, first_start);

	for (size_t i = 0; i < p->setup->list->count; i++) {
		const struct flow *flow = &p->setup->list->flows[i];
		double start = timescale_slots(p->senders->scale, flow->start);
		struct completion *done = &p->result->flows[i];
		double delay = done->finish > 0 ? p->setup->delay : NAN;

		done->bytes = flow->amount;
		done->start = (start - first) * slot;
		done->finish = (done->finish - first) * slot + delay;
		done->alone = (done->alone - start) * slot + delay;
	}
}

/* Alone, a coflow would take as long as its busiest port needs. */
static void sum_up_coflows(const struct replay_setup *setup, struct replay_result *result)
{
	const struct flow_list *list = setup->list;

	result->coflows = xcalloc(list->coflows, sizeof(*result->coflows));
	for (size_t coflow = 0, i = 0; coflow < list->coflows; coflow++) {
		struct completion *whole = &result->coflows[coflow];
		double bytes_at[SIDES][TC_LHPF_MAX_PORTS] = { 0 };

		*whole = (struct completion){ .start = NAN, .finish = NAN, .alone = NAN };
		for (; i < list->count && list->flows[i].coflow == coflow; i++) {
			const struct completion *part = &result->flows[i];

			for (enum side side = INPUTS; side < SIDES; side++) {
				double *before = &bytes_at[side][list->flows[i].port[side]];

				whole->alone = fmax(whole->alone, part->alone + *before / setup->rate);
				*before += part->bytes;
			}
			whole->start = part->start;
			whole->finish = fmax(whole->finish, part->finish);
			whole->bytes += part->bytes;
			whole->drops += part->drops;
		}
	}
}

static double find_first_start(const struct replay_setup *setup)
{
	double first = INFINITY, last = -INFINITY;

	for (size_t i = 0; i < setup->list->count; i++) {
		first = fmin(first, setup->list->flows[i].start);
		last = fmax(last, setup->list->flows[i].start);
	}
	if (!setup->slots && (last - first) / replay_slot_seconds(setup) > MAX_SPAN)
		die("the starts span %g seconds, which are too many slots; if they are no seconds, give --time-unit",
		    last - first);
	return first;
}

static struct senders *senders_new(const struct replay_setup *setup, double first_start)
{
	const struct senders_kind *kind = setup->open_feed ? &packet_senders : &flow_senders;
	struct senders *s = xcalloc(1, kind->size);

	s->kind = kind;
	s->setup = setup;
	s->scale = setup->slots ? (struct timescale){ 0, 1 } :
				  (struct timescale){ first_start, 1 / replay_slot_seconds(setup) };
	kind->open(s);
	return s;
}

void replay_run(struct replay *replay)
{
	const struct replay_setup *setup = &replay->setup;
	uint32_t warmup = setup->slots / WARMUP_DIVISOR;
	double first_start = find_first_start(setup);
	struct playback *p = xcalloc(1, sizeof(*p));

	replay->result = (struct replay_result){
		.flows = xcalloc(setup->list->count, sizeof(struct completion)),
		.warmup = warmup, .bin_slots = 1,
	};
	p->setup = setup;
	p->result = &replay->result;
	p->senders = senders_new(setup, first_start);
	p->window_end = setup->slots ? (double)setup->slots : INFINITY;
	for (uint64_t slots = 1; p->backlog || isfinite(p->senders->next); slots++) {
		skip_idle_time(p);
		run_slot(p);
		p->now++;
		if (slots % PROGRESS_SLOTS == 0 && progress_due())
			progress_show("%s: %.3f s replayed", setup->policy.name,
				      p->now * replay_slot_seconds(setup));
	}
	sum_up_packets(p);
	sum_up_flows(p, first_start);
	sum_up_coflows(setup, p->result);

	p->senders->kind->close(p->senders);
	fabric_free(p->senders->fabric);
	free(p->senders);
	free(p);
}

void replay_free(struct replay *replay)
{
	free(replay->result.flows);
	free(replay->result.coflows);
}
