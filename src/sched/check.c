// SPDX-License-Identifier: GPL-2.0
/* The self-check of debug builds: a recount of all that the scheduler keeps in step. */
#include "guarantee.h"

#ifdef LHPF_DEBUG

/* Whether a busy VOQ is overdue, or will be found when it is. */
static bool lhpf_deadline_watched(const struct lhpf_sched *s, struct lhpf_pair pair)
{
	const struct lhpf_guarantees *gr = &s->guarantees;
	s64 deadline = gr->deadline[lhpf_voq_index(&s->graph, pair)];

	return !lhpf_guarantees_on(gr) || lhpf_is_overdue(gr, pair) ||
	       (gr->soonest <= deadline && gr->soonest_at[pair.in] <= deadline);
}

/* Whether the sets of ports in debt are right about this one. */
static bool lhpf_bucket_sound(const struct lhpf_buckets *b, unsigned int side, unsigned int port)
{
	bool empty = b->port[side][port].empty_until >= b->horizon;
	bool exhausted = empty && b->port[side][port].overdraft_until >= b->horizon;

	return lhpf_set_has(&b->empty[side], port) == empty &&
	       lhpf_set_has(&b->exhausted[side], port) == exhausted;
}

static bool lhpf_port_sound(const struct lhpf_sched *s, unsigned int side, unsigned int port)
{
	const struct lhpf_graph *g = &s->graph;
	unsigned int peer, degree = 0;
	struct lhpf_pair pair;
	u64 bytes = 0;

	lhpf_set_for_each(peer, &g->peers[side][port]) {
		pair = lhpf_pair_of(side, port, peer);
		if (peer >= g->ports[!side] || !lhpf_set_has(&g->peers[!side][peer], port) ||
		    !lhpf_deadline_watched(s, pair))
			return false;
		bytes += lhpf_voq(g, pair)->bytes;
		degree++;
	}
	return g->weight[side][port] == bytes * g->scale[side][port] &&
	       g->degree[side][port] == degree &&
	       lhpf_set_has(&g->branching[side], port) == (degree > 1) &&
	       lhpf_set_has(&g->busy[side], port) == !!bytes &&
	       lhpf_bucket_sound(&s->buckets, side, port);
}

bool lhpf_sched_sound(const struct lhpf_sched *s)
{
	unsigned int side, port, edges;

	for (side = 0; side < LHPF_SIDES; side++) {
		edges = 0;
		for (port = 0; port < s->graph.ports[side]; port++) {
			if (!lhpf_port_sound(s, side, port))
				return false;
			edges += s->graph.degree[side][port];
		}
		if (edges != s->graph.edges)
			return false;
	}
	return true;
}

#endif /* LHPF_DEBUG */
