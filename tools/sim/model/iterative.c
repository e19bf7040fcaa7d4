// SPDX-License-Identifier: GPL-2.0
/*
 * McKeown's schedulers that request, grant and accept in iterations: iSLIP with
 * a chosen number of them, and iLQF, whose arbiters take the longest queue.
 */
#include "lhpf/match.h"
#include "scheduler.h"

/* As asked, or else log2 of the ports, rounded up. */
static unsigned int iterations_of(const struct scheduler *s)
{
	unsigned int iterations = 1;

	while (1U << iterations < scheduler_ports(s))
		iterations++;
	return s->parameter ? s->parameter : iterations;
}

struct islip {
	struct scheduler scheduler;
	struct lhpf_matcher matcher;
};

static unsigned int islip_slot(struct scheduler *s, struct lhpf_pair *pairs)
{
	struct lhpf_policy policy = { .kind = TC_LHPF_POLICY_ISLIP, .iterations = s->parameter };
	struct lhpf_matcher *matcher = &((struct islip *)s)->matcher;
	const struct lhpf_matching *m = &matcher->matching;
	unsigned int count = 0, in;

	if (!lhpf_match(matcher, s->backlog, &policy, NULL, NULL))
		return 0;
	lhpf_set_for_each(in, &m->matched)
		pairs[count++] = (struct lhpf_pair){ in, m->mate[LHPF_IN][in] };
	return count;
}

const struct scheduler_kind islip_scheduler = { .size = sizeof(struct islip), .slot = islip_slot };

/* Matches some of the @free ports, and returns how many pairs it added. */
static unsigned int ilqf_iterate(struct scheduler *s, struct lhpf_set *free, struct lhpf_pair *pairs)
{
	struct arbiter accepts[LHPF_SET_BITS];
	unsigned int count = 0, in, out;

	memset(accepts, 0, s->backlog->ports[LHPF_IN] * sizeof(*accepts));
	lhpf_set_for_each(out, &free[LHPF_OUT]) {
		struct arbiter grant = { 0 };
		struct lhpf_set requests;

		if (!lhpf_set_and(&requests, &s->backlog->peers[LHPF_OUT][out], &free[LHPF_IN]))
			continue;
		lhpf_set_for_each(in, &requests)
			arbiter_offer(&grant, s->rng, in, scheduler_queue(s, in, out));
		arbiter_offer(&accepts[grant.winner], s->rng, out, grant.longest);
	}
	for (in = 0; in < s->backlog->ports[LHPF_IN]; in++) {
		if (!accepts[in].longest)
			continue;
		pairs[count++] = (struct lhpf_pair){ in, accepts[in].winner };
		lhpf_set_del(&free[LHPF_IN], in);
		lhpf_set_del(&free[LHPF_OUT], accepts[in].winner);
	}
	return count;
}

static unsigned int ilqf_slot(struct scheduler *s, struct lhpf_pair *pairs)
{
	struct lhpf_set free[LHPF_SIDES] = { s->backlog->busy[LHPF_IN], s->backlog->busy[LHPF_OUT] };
	unsigned int count = 0, added = 1;

	for (unsigned int left = iterations_of(s); left && added; left--, count += added)
		added = ilqf_iterate(s, free, pairs + count);
	return count;
}

const struct scheduler_kind ilqf_scheduler = { .size = sizeof(struct scheduler), .slot = ilqf_slot };
