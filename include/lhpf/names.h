/* SPDX-License-Identifier: GPL-2.0 */
/* The words that tc and the tools use for the interface's enums. */
#ifndef LHPF_NAMES_H
#define LHPF_NAMES_H

#include "../uapi/pkt_sched_lhpf.h"

static const char *const lhpf_policy_names[__TC_LHPF_POLICY_MAX] = {
	[TC_LHPF_POLICY_MVM]		= "mvm",
	[TC_LHPF_POLICY_LHPF]		= "lhpf",
	[TC_LHPF_POLICY_CRITICAL]	= "critical",
	[TC_LHPF_POLICY_MSM]		= "msm",
	[TC_LHPF_POLICY_GMM]		= "gmm",
	[TC_LHPF_POLICY_MAXIMAL]	= "maximal",
	[TC_LHPF_POLICY_ISLIP]		= "islip",
	[TC_LHPF_POLICY_MWM]		= "mwm",
};

static const char *const lhpf_start_names[__TC_LHPF_START_MAX] = {
	[TC_LHPF_START_EMPTY]		= "empty",
	[TC_LHPF_START_PREVIOUS]	= "previous",
	[TC_LHPF_START_GMM]		= "gmm",
	[TC_LHPF_START_ISLIP]		= "islip",
};

#endif /* LHPF_NAMES_H */
