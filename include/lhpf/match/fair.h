/* SPDX-License-Identifier: GPL-2.0 */
/*
 * The policy at a share of 100: match each VOQ that has been served least, of
 * late, at both its ports.
 *
 * A VOQ then yields only to ones that get no more than it does, which is what
 * max-min fairness asks. The matching is left short of maximal on purpose. A
 * port that has budget for more is in the slot's next matching, so a VOQ waits
 * for that, and is not passed over for one that has had more.
 */
#ifndef LHPF_FAIR_H
#define LHPF_FAIR_H

#include "matching.h"

/**
 * struct lhpf_fair - scratch
 * @least: the lowest rank among an output's VOQs
 */
struct lhpf_fair {
	u32 least[LHPF_SET_BITS];
};

/* No two VOQs rank alike, so the lowest of all is the lowest at both its ports. */
static __always_inline u32 lhpf_fair_rank(const struct lhpf_graph *g,
					  unsigned int in, unsigned int out)
{
	return (u32)lhpf_voq(g, lhpf_pair_of(LHPF_IN, in, out))->served << 16 |
	       in << 8 | out;
}

static __always_inline void lhpf_policy_fair(struct lhpf_matching *m,
					     struct lhpf_fair *fair,
					     const struct lhpf_graph *g, bool wide)
{
	struct lhpf_set inputs, peers;
	unsigned int in, out;
	u32 rank, least;

	lhpf_set_for_each(out, &m->open[LHPF_OUT], wide)
		fair->least[out] = U32_MAX;

	lhpf_set_copy(&inputs, &m->open[LHPF_IN], wide);
	while (lhpf_set_pop(&inputs, &in, wide)) {
		least = U32_MAX;
		lhpf_set_and(&peers, &g->peers[LHPF_IN][in], &m->open[LHPF_OUT], wide);
		lhpf_set_for_each(out, &peers, wide) {
			rank = lhpf_fair_rank(g, in, out);
			least = min(least, rank);
			fair->least[out] = min(fair->least[out], rank);
		}
		m->mate[LHPF_IN][in] = least;
	}

	lhpf_set_for_each(out, &m->open[LHPF_OUT], wide) {
		in = (u8)(fair->least[out] >> 8);
		if (m->mate[LHPF_IN][in] == out)
			lhpf_link(m, lhpf_pair_of(LHPF_IN, in, out), wide);
	}
}

#endif /* LHPF_FAIR_H */
