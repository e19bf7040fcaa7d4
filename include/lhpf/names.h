/* SPDX-License-Identifier: GPL-2.0 */
/* The words that tc and the tools use for the interface's enums. */
#ifndef LHPF_NAMES_H
#define LHPF_NAMES_H

#include "../uapi/pkt_sched_lhpf.h"

#define LHPF_POLICY_NAME(NAME, word)	#word,

static const char *const lhpf_policy_names[__TC_LHPF_POLICY_MAX] = {
	TC_LHPF_POLICIES(LHPF_POLICY_NAME)
};

static const char *const lhpf_start_names[__TC_LHPF_START_MAX] = {
	[TC_LHPF_START_EMPTY]		= "empty",
	[TC_LHPF_START_PREVIOUS]	= "previous",
	[TC_LHPF_START_GMM]		= "gmm",
	[TC_LHPF_START_ISLIP]		= "islip",
};

#endif /* LHPF_NAMES_H */
