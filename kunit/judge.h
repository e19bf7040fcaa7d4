/* SPDX-License-Identifier: GPL-2.0 */
/*
 * What each policy promises. A judge returns the promise that a valid matching
 * breaks, or NULL.
 */
#ifndef KUNIT_JUDGE_H
#define KUNIT_JUDGE_H

#include "oracle.h"

/* Against @best, from oracle_solve(). */
const char *judge_by_search(const struct problem *p, const struct answer *a,
			    const struct score *best, enum tc_lhpf_policy kind,
			    bool lazy);

/* By the paper's lemmas on paths, at any size. */
const char *judge_by_paths(const struct problem *p, const struct answer *a,
			   enum tc_lhpf_policy kind, bool lazy);

#endif /* KUNIT_JUDGE_H */
