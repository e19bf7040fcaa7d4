// SPDX-License-Identifier: GPL-2.0
/* Scratch space is static, as a kernel stack is small. Cases run one by one. */
#include "oracle.h"

void answer_clear(struct answer *a, const struct problem *p)
{
	for (int side = INPUTS; side <= OUTPUTS; side++)
		for (int port = 0; port < p->ports[side]; port++)
			a->mate[side][port] = UNMATCHED;
}

u64 oracle_heaviest(const struct problem *p)
{
	u64 heaviest = 0;

	for (int side = INPUTS; side <= OUTPUTS; side++)
		for (int port = 0; port < p->ports[side]; port++)
			heaviest = max(heaviest, p->weight[side][port]);
	return heaviest;
}

static void score_pair(struct score *s, const struct problem *p, int in, int out)
{
	s->size++;
	s->port_weight += p->weight[INPUTS][in] + p->weight[OUTPUTS][out];
	s->edge_weight += p->length[in][out];
}

static void score_unmatched(struct score *s, u64 weight)
{
	s->threshold = max(s->threshold, weight + 1);
}

struct score oracle_score(const struct problem *p, const struct answer *a)
{
	struct score s = { .threshold = 1 };

	for (int side = INPUTS; side <= OUTPUTS; side++) {
		for (int port = 0; port < p->ports[side]; port++) {
			if (a->mate[side][port] == UNMATCHED)
				score_unmatched(&s, p->weight[side][port]);
			else if (side == INPUTS)
				score_pair(&s, p, port, a->mate[side][port]);
		}
	}
	return s;
}

/* A threshold of 0 marks @best as empty. */
static void keep_best(struct score *best, const struct score *s)
{
	best->size = max(best->size, s->size);
	best->port_weight = max(best->port_weight, s->port_weight);
	best->edge_weight = max(best->edge_weight, s->edge_weight);
	if (!best->threshold || s->threshold < best->threshold)
		best->threshold = s->threshold;
}

/*
 * Tries every choice for every input. Partial matchings that have taken the
 * same outputs have the same futures, so only their best scores are kept.
 */
struct score oracle_solve(const struct problem *p)
{
	static struct score by_taken[1 << ORACLE_SMALL];
	int subsets = 1 << p->ports[OUTPUTS];
	struct score best = {}, s;

	memset(by_taken, 0, subsets * sizeof(s));
	by_taken[0].threshold = 1;

	for (int in = 0; in < p->ports[INPUTS]; in++) {
		/* Downwards, so that an input never builds on its own choice. */
		for (int taken = subsets - 1; taken >= 0; taken--) {
			if (!by_taken[taken].threshold)
				continue;
			for (int out = 0; out < p->ports[OUTPUTS]; out++) {
				if (!p->length[in][out] || (taken & 1 << out))
					continue;
				s = by_taken[taken];
				score_pair(&s, p, in, out);
				keep_best(&by_taken[taken | 1 << out], &s);
			}
			score_unmatched(&by_taken[taken], p->weight[INPUTS][in]);
		}
	}

	for (int taken = 0; taken < subsets; taken++) {
		s = by_taken[taken];
		if (!s.threshold)
			continue;
		for (int out = 0; out < p->ports[OUTPUTS]; out++)
			if (!(taken & 1 << out))
				score_unmatched(&s, p->weight[OUTPUTS][out]);
		keep_best(&best, &s);
	}
	return best;
}

/* Whether an augmenting path, or if @absorbing either kind, starts at @root. */
bool oracle_has_path(const struct problem *p, const struct answer *a, int side,
		     int root, bool absorbing)
{
	static int stack[ORACLE_PORTS + 1];
	static bool seen[ORACLE_PORTS];
	int depth = 0;

	memset(seen, 0, p->ports[!side]);
	stack[depth++] = root;
	while (depth) {
		int port = stack[--depth];

		if (absorbing && p->weight[side][port] < p->weight[side][root])
			return true;
		for (int peer = 0; peer < p->ports[!side]; peer++) {
			if (seen[peer] || !edge_length(p, side, port, peer))
				continue;
			if (a->mate[!side][peer] == UNMATCHED)
				return true;
			seen[peer] = true;
			stack[depth++] = a->mate[!side][peer];
		}
	}
	return false;
}

static int islip_grant(const struct problem *p, const struct answer *a, int out,
		       int first)
{
	if (a->mate[OUTPUTS][out] != UNMATCHED)
		return UNMATCHED;
	for (int i = 0; i < p->ports[INPUTS]; i++) {
		int in = (first + i) % p->ports[INPUTS];

		if (p->length[in][out] && a->mate[INPUTS][in] == UNMATCHED)
			return in;
	}
	return UNMATCHED;
}

static int islip_accept(const struct problem *p, const int *grants, int in,
			int first)
{
	for (int i = 0; i < p->ports[OUTPUTS]; i++) {
		int out = (first + i) % p->ports[OUTPUTS];

		if (grants[out] == in)
			return out;
	}
	return UNMATCHED;
}

void oracle_islip(const struct problem *p, int first[2][ORACLE_PORTS],
		  struct answer *a)
{
	int ports = max(p->ports[INPUTS], p->ports[OUTPUTS]);
	static int grants[ORACLE_PORTS];

	answer_clear(a, p);
	for (int round = 0; !round || 1 << round < ports; round++) {
		for (int out = 0; out < p->ports[OUTPUTS]; out++)
			grants[out] = islip_grant(p, a, out, first[OUTPUTS][out]);
		for (int in = 0; in < p->ports[INPUTS]; in++) {
			int out = islip_accept(p, grants, in, first[INPUTS][in]);

			if (out == UNMATCHED)
				continue;
			a->mate[INPUTS][in] = out;
			a->mate[OUTPUTS][out] = in;
			if (!round) {
				first[INPUTS][in] = out + 1;
				first[OUTPUTS][out] = in + 1;
			}
		}
	}
}
