// SPDX-License-Identifier: GPL-2.0
#include "judge.h"

static u32 matched_length(const struct problem *p, const struct answer *a,
			  int side, int port)
{
	int mate = a->mate[side][port];

	return mate == UNMATCHED ? 0 : edge_length(p, side, port, mate);
}

/* What kept each edge out: any matched edge, or under gmm one as long. */
static const char *judge_edges(const struct problem *p, const struct answer *a,
			       enum tc_lhpf_policy kind, bool lazy)
{
	if (kind == TC_LHPF_POLICY_ISLIP || lazy)
		return NULL;

	for (int in = 0; in < p->ports[INPUTS]; in++) {
		for (int out = 0; out < p->ports[OUTPUTS]; out++) {
			u32 rival;

			if (!p->length[in][out])
				continue;
			rival = max(matched_length(p, a, INPUTS, in),
				    matched_length(p, a, OUTPUTS, out));
			if (!rival)
				return "not maximal";
			if (kind == TC_LHPF_POLICY_GMM && rival < p->length[in][out])
				return "passed over a longer VOQ";
		}
	}
	return NULL;
}

const char *judge_by_search(const struct problem *p, const struct answer *a,
			    const struct score *best, enum tc_lhpf_policy kind,
			    bool lazy)
{
	bool mvm = kind == TC_LHPF_POLICY_MVM;
	struct score got = oracle_score(p, a);
	u64 critical = oracle_heaviest(p);

	if (mvm && got.port_weight != best->port_weight)
		return "not the greatest port weight";
	if ((mvm || kind == TC_LHPF_POLICY_MSM) && got.size != best->size)
		return "not the greatest size";
	if ((mvm || kind == TC_LHPF_POLICY_LHPF) && got.threshold != best->threshold)
		return "not the lowest threshold";
	/* Ports that are held back, or slow, can make a cover impossible. */
	if (kind == TC_LHPF_POLICY_CRITICAL && best->threshold <= critical &&
	    got.threshold > critical)
		return "a critical port is unmatched";
	if (kind == TC_LHPF_POLICY_MWM && got.edge_weight != best->edge_weight)
		return "not the greatest edge weight";
	return judge_edges(p, a, kind, lazy);
}

/* Whether some unmatched port of at least @weight has a path, or lacks one. */
static bool some_root(const struct problem *p, const struct answer *a,
		      u64 weight, bool absorbing, bool has_path)
{
	for (int side = INPUTS; side <= OUTPUTS; side++)
		for (int port = 0; port < p->ports[side]; port++)
			if (a->mate[side][port] == UNMATCHED &&
			    p->weight[side][port] >= weight &&
			    oracle_has_path(p, a, side, port, absorbing) == has_path)
				return true;
	return false;
}

const char *judge_by_paths(const struct problem *p, const struct answer *a,
			   enum tc_lhpf_policy kind, bool lazy)
{
	u64 left = oracle_score(p, a).threshold - 1;

	if (kind == TC_LHPF_POLICY_MVM && some_root(p, a, 1, true, true))
		return "an unmatched port has a path";
	if (kind == TC_LHPF_POLICY_MSM && some_root(p, a, 1, false, true))
		return "an unmatched port has an augmenting path";
	if (kind == TC_LHPF_POLICY_LHPF && left && !some_root(p, a, left, true, false))
		return "every heaviest unmatched port has a path";
	if (kind == TC_LHPF_POLICY_CRITICAL &&
	    some_root(p, a, oracle_heaviest(p), true, true))
		return "an unmatched critical port has a path";
	return judge_edges(p, a, kind, lazy);
}
