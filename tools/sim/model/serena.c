// SPDX-License-Identifier: GPL-2.0
/*
 * SERENA (Giaccone, Prabhakar and Shah). A slot's arrivals suggest a matching.
 * Laid over the last slot's, it forms cycles, and each cycle keeps whichever of
 * its two halves holds more packets. Both matchings are permutations.
 */
#include "scheduler.h"

struct serena {
	struct scheduler scheduler;
	u8 output_of[LHPF_SET_BITS];		/* the matching in force */
	struct lhpf_set arrived[LHPF_SET_BITS];	/* each output's inputs, in this slot */
	unsigned int turn;
};

static void serena_init(struct scheduler *s)
{
	for (unsigned int in = 0; in < LHPF_SET_BITS; in++)
		((struct serena *)s)->output_of[in] = in;
}

static void serena_arrive(struct scheduler *s, struct lhpf_pair pair)
{
	lhpf_set_add(&((struct serena *)s)->arrived[pair.out], pair.in);
}

/* Each output keeps its heaviest arrival, and the ports left over pair up round robin. */
static void suggest(struct serena *serena, u8 *input_of)
{
	struct scheduler *s = &serena->scheduler;
	unsigned int ports = scheduler_ports(s), spares = 0, in;
	struct lhpf_set matched = { 0 };
	u8 spare[LHPF_SET_BITS];

	for (unsigned int out = 0; out < ports; out++) {
		struct arbiter heaviest = { 0 };

		/* An input has several arrivals only under overload, or if its VOQs burst. */
		lhpf_set_andnot(&serena->arrived[out], &serena->arrived[out], &matched);
		while (lhpf_set_pop(&serena->arrived[out], &in))
			arbiter_offer(&heaviest, s->rng, in, scheduler_queue(s, in, out));
		input_of[out] = heaviest.winner;
		if (heaviest.longest)
			lhpf_set_add(&matched, heaviest.winner);
		else
			spare[spares++] = out;
	}
	if (!spares)
		return;
	in = 0;
	for (unsigned int i = 0; i < spares; i++, in++) {
		while (lhpf_set_has(&matched, in))
			in++;
		input_of[spare[(i + serena->turn) % spares]] = in;
	}
	serena->turn++;
}

/* Visits the cycle through @first, and marks its inputs as @seen. */
static void merge_cycle(struct serena *serena, const u8 *input_of, unsigned int first,
			struct lhpf_set *seen)
{
	struct lhpf_pair suggested[LHPF_SET_BITS];
	unsigned int length = 0, in = first;
	s64 gain = 0;

	do {
		unsigned int out = serena->output_of[in];

		lhpf_set_add(seen, in);
		gain -= scheduler_queue(&serena->scheduler, in, out);
		in = input_of[out];
		gain += scheduler_queue(&serena->scheduler, in, out);
		suggested[length++] = (struct lhpf_pair){ in, out };
	} while (in != first);

	while (gain > 0 && length--)
		serena->output_of[suggested[length].in] = suggested[length].out;
}

static unsigned int serena_slot(struct scheduler *s, struct lhpf_pair *pairs)
{
	struct serena *serena = (struct serena *)s;
	u8 input_of[LHPF_SET_BITS] = { 0 };
	struct lhpf_set seen = { 0 };
	unsigned int count = 0;

	suggest(serena, input_of);
	for (unsigned int in = 0; in < scheduler_ports(s); in++) {
		if (!lhpf_set_has(&seen, in))
			merge_cycle(serena, input_of, in, &seen);
		if (scheduler_queue(s, in, serena->output_of[in]))
			pairs[count++] = (struct lhpf_pair){ in, serena->output_of[in] };
	}
	return count;
}

const struct scheduler_kind serena_scheduler = {
	.size = sizeof(struct serena), .init = serena_init, .arrive = serena_arrive,
	.slot = serena_slot,
};
