/* SPDX-License-Identifier: GPL-2.0 */
/* The kernel's policies and the simulator's own, by name. */
#ifndef SIM_POLICY_H
#define SIM_POLICY_H

#include <stdbool.h>

#include "uapi/pkt_sched_lhpf.h"

#define MAX_ALPHA	2.0

enum sim_policy {
	POLICY_KERNEL,
	POLICY_MWM_ALPHA,
	POLICY_MWM_ZERO_PLUS,
	POLICY_BVN,
	POLICY_OQ,
	POLICY_QPS,
	POLICY_SW_QPS,
	POLICY_SERENA,
	POLICY_ILQF,
	POLICY_ISLIP_ROUNDS,	/* islip:ITERATIONS */
};

struct policy {
	char name[40];			/* with any options; can be typed back in */
	enum sim_policy sim;
	enum tc_lhpf_policy kind;	/* of the core; mwm for all that are not the kernel's */
	enum tc_lhpf_start start;
	bool lazy;
	double alpha;
	const struct scheduler_kind *scheduler;	/* if it has one of its own */
	unsigned int parameter;		/* of that; 0 for its default */
};

/* Whether it takes a start and may be lazy. */
bool policy_repairs(const struct policy *policy);
/* Whether the core schedules it, so that the guard and pacing apply. */
bool policy_in_core(const struct policy *policy);

/* The names, with commas between, for the caller to free. */
char *policy_list_kernel(void);
char *policy_list_others(void);

/*
 * Reads NAME[:OPTION]..., such as "lhpf:previous:lazy" or "qps:3".
 * @defaults, which may be NULL, has the options that @text does not give.
 * Both exit on an error.
 */
struct policy policy_parse(const char *text, const struct policy *defaults);
enum tc_lhpf_start policy_parse_start(const char *text);

#endif /* SIM_POLICY_H */
