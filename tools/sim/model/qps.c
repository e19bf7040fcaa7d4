// SPDX-License-Identifier: GPL-2.0
/*
 * Queue-proportional sampling: an input proposes to one output, drawn in
 * proportion to its VOQs' lengths, and an output prefers the longest.
 *
 * QPS-r (Gong, Xu, Liu and Maguluri) does so r times for one matching. SW-QPS
 * (Meng, Gong and Xu) does so once a slot, for a window of matchings to come.
 */
#include "scheduler.h"

/* An output of SW-QPS hears only so many proposals in a slot. */
#define KNOCKOUT 3

/* The packets of a VOQ, less any that are @booked already. A drop may leave fewer than that. */
static u32 waiting(const struct scheduler *s, const u8 *booked, unsigned int in, unsigned int out)
{
	struct lhpf_pair pair = { in, out };
	u32 packets = lhpf_voq(s->backlog, pair)->packets;

	return packets - (booked ? min(packets, (u32)booked[lhpf_voq_index(s->backlog, pair)]) : 0);
}

/* The output of a packet drawn from the @packets that wait at @in. */
static unsigned int sample(struct scheduler *s, const u8 *booked, unsigned int in, u64 packets)
{
	u64 drawn = gsl_rng_uniform_int(s->rng, packets);
	unsigned int out = 0;

	for (; drawn >= waiting(s, booked, in, out); out++)
		drawn -= waiting(s, booked, in, out);
	return out;
}

static unsigned int qps_slot(struct scheduler *s, struct lhpf_pair *pairs)
{
	const struct lhpf_graph *g = s->backlog;
	struct lhpf_set inputs = g->busy[LHPF_IN], outputs = g->busy[LHPF_OUT];
	struct arbiter accepts[LHPF_SET_BITS];
	unsigned int count = 0, in, out;

	for (unsigned int iteration = 0; iteration < s->parameter; iteration++) {
		memset(accepts, 0, g->ports[LHPF_OUT] * sizeof(*accepts));
		/* An input does not know which outputs are taken. */
		lhpf_set_for_each(in, &inputs) {
			out = sample(s, NULL, in, g->weight[LHPF_IN][in]);
			if (lhpf_set_has(&outputs, out))
				arbiter_offer(&accepts[out], s->rng, in, waiting(s, NULL, in, out));
		}
		for (out = 0; out < g->ports[LHPF_OUT]; out++) {
			if (!accepts[out].longest)
				continue;
			pairs[count++] = (struct lhpf_pair){ accepts[out].winner, out };
			lhpf_set_del(&inputs, accepts[out].winner);
			lhpf_set_del(&outputs, out);
		}
	}
	return count;
}

const struct scheduler_kind qps_scheduler = { .size = sizeof(struct scheduler), .slot = qps_slot };

/* The scheduler's table counts each VOQ's packets that have a slot. */
struct window {
	struct scheduler scheduler;
	unsigned int now;			/* where the rings of @mate begin */
	u64 taken[LHPF_SIDES][LHPF_SET_BITS];	/* bit k: the port is matched k slots from now */
	u8 mate[LHPF_SET_BITS][MAX_WINDOW];	/* an input's output */
};

struct proposals {
	unsigned int made;
	struct proposal {
		unsigned int in;
		u32 length;
	} heard[KNOCKOUT];
};

/* Proposals arrive in any order, so those that are heard are a uniform sample, shuffled. */
static void propose(struct proposals *to, gsl_rng *rng, struct proposal proposal)
{
	unsigned int place = to->made ? gsl_rng_uniform_int(rng, to->made + 1) : 0;

	if (to->made < KNOCKOUT)
		to->heard[to->made] = to->heard[place];
	if (place < KNOCKOUT)
		to->heard[place] = proposal;
	to->made++;
}

/* Gives the pair the first slot of the window that both ports have free. */
static void book(struct window *w, struct lhpf_pair pair)
{
	struct scheduler *s = &w->scheduler;
	u64 free = ~(w->taken[LHPF_IN][pair.in] | w->taken[LHPF_OUT][pair.out]);
	unsigned int ahead = free ? __ffs64(free) : MAX_WINDOW;
	u8 *booked = s->table;

	if (ahead >= MAX_WINDOW || ahead >= s->parameter)
		return;
	w->taken[LHPF_IN][pair.in] |= 1ULL << ahead;
	w->taken[LHPF_OUT][pair.out] |= 1ULL << ahead;
	w->mate[pair.in][(w->now + ahead) % MAX_WINDOW] = pair.out;
	booked[lhpf_voq_index(s->backlog, pair)]++;
}

static void accept_longest_first(struct window *w, unsigned int out, struct proposals *to)
{
	for (unsigned int left = min(to->made, KNOCKOUT); left; left--) {
		struct proposal *longest = to->heard;

		for (unsigned int i = 1; i < left; i++)
			if (to->heard[i].length > longest->length)
				longest = &to->heard[i];
		book(w, (struct lhpf_pair){ longest->in, out });
		*longest = to->heard[left - 1];
	}
}

static unsigned int slide(struct window *w, struct lhpf_pair *pairs)
{
	const struct lhpf_graph *g = w->scheduler.backlog;
	u8 *booked = w->scheduler.table;
	unsigned int count = 0;

	for (unsigned int in = 0; in < g->ports[LHPF_IN]; in++) {
		if (!(w->taken[LHPF_IN][in] & 1))
			continue;
		pairs[count] = (struct lhpf_pair){ in, w->mate[in][w->now] };
		booked[lhpf_voq_index(g, pairs[count++])]--;
	}
	for (unsigned int side = 0; side < LHPF_SIDES; side++)
		for (unsigned int port = 0; port < g->ports[side]; port++)
			w->taken[side][port] >>= 1;
	w->now = (w->now + 1) % MAX_WINDOW;
	return count;
}

static unsigned int sw_qps_slot(struct scheduler *s, struct lhpf_pair *pairs)
{
	const struct lhpf_graph *g = s->backlog;
	struct window *w = (struct window *)s;
	struct proposals to[LHPF_SET_BITS];

	memset(to, 0, g->ports[LHPF_OUT] * sizeof(*to));
	for (unsigned int in = 0, out; in < g->ports[LHPF_IN]; in++) {
		s64 packets = (s64)g->weight[LHPF_IN][in] - hweight64(w->taken[LHPF_IN][in]);

		if (packets <= 0)
			continue;
		out = sample(s, s->table, in, packets);
		propose(&to[out], s->rng, (struct proposal){ in, waiting(s, s->table, in, out) });
	}
	for (unsigned int out = 0; out < g->ports[LHPF_OUT]; out++)
		accept_longest_first(w, out, &to[out]);
	return slide(w, pairs);
}

const struct scheduler_kind sw_qps_scheduler = {
	.size = sizeof(struct window), .voq_size = sizeof(u8), .slot = sw_qps_slot,
};
