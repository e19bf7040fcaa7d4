// SPDX-License-Identifier: GPL-2.0
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../input/number.h"
#include "../util.h"
#include "lhpf/names.h"
#include "policy.h"

#define DEFAULT_ALPHA 0.5

static const char *const sim_policy_names[] = {
	[POLICY_MWM_ALPHA]	= "mwm-alpha",
	[POLICY_MWM_ZERO_PLUS]	= "mwm-0+",
	[POLICY_BVN]		= "bvn",
	[POLICY_OQ]		= "oq",
};

static int find_name(const char *name, const char *const *names, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (names[i] && !strcasecmp(name, names[i]))
			return (int)i;
	return -1;
}

bool policy_repairs(const struct policy *policy)
{
	return policy->kind == TC_LHPF_POLICY_LHPF || policy->kind == TC_LHPF_POLICY_CRITICAL;
}

bool policy_in_core(const struct policy *policy)
{
	return policy->sim != POLICY_BVN && policy->sim != POLICY_OQ;
}

enum tc_lhpf_start policy_parse_start(const char *text)
{
	int start = find_name(text, lhpf_start_names, COUNT_OF(lhpf_start_names));

	if (start < 0)
		die_usage("unknown start \"%s\"; choose from empty, previous, gmm and islip", text);
	return start;
}

static _Noreturn void refuse_name(const char *name)
{
	char *known = xformat("%s", "");

	for (size_t i = 0; i < COUNT_OF(lhpf_policy_names); i++) {
		char *longer = xformat("%s%s, ", known, lhpf_policy_names[i]);

		free(known);
		known = longer;
	}
	die_usage("unknown policy \"%s\"; choose from %smwm-alpha, mwm-0+, bvn and oq", name, known);
}

static void parse_option(struct policy *policy, const char *name, const char *option)
{
	if (policy->sim == POLICY_MWM_ALPHA) {
		if (!number_parse(option, '.', &policy->alpha) || policy->alpha <= 0 ||
		    policy->alpha > MAX_ALPHA)
			die_usage("alpha must be above 0 and at most %g, not \"%s\"", MAX_ALPHA, option);
	} else if (!policy_repairs(policy)) {
		die_usage("the policy %s takes no option such as \"%s\"", name, option);
	} else if (!strcmp(option, "lazy") || !strcmp(option, "complete")) {
		policy->lazy = !strcmp(option, "lazy");
	} else {
		policy->start = policy_parse_start(option);
	}
}

static void write_name(struct policy *policy)
{
	const char *base = policy->sim ? sim_policy_names[policy->sim] :
					 lhpf_policy_names[policy->kind];

	if (policy->sim == POLICY_MWM_ALPHA)
		snprintf(policy->name, sizeof(policy->name), "%s:%g", base, policy->alpha);
	else
		snprintf(policy->name, sizeof(policy->name), "%s%s%s%s", base,
			 policy->start ? ":" : "",
			 policy->start ? lhpf_start_names[policy->start] : "",
			 policy->lazy ? ":lazy" : "");
}

struct policy policy_parse(const char *text, const struct policy *defaults)
{
	char *copy = xformat("%s", text), *rest = copy, *name = strsep(&rest, ":");
	int kind = find_name(name, lhpf_policy_names, COUNT_OF(lhpf_policy_names));
	int sim = find_name(name, sim_policy_names, COUNT_OF(sim_policy_names));
	struct policy policy = {
		.sim = sim < 0 ? POLICY_KERNEL : sim,
		.kind = kind < 0 ? TC_LHPF_POLICY_MWM : kind,
		.alpha = defaults && defaults->alpha > 0 ? defaults->alpha : DEFAULT_ALPHA,
	};

	if (kind < 0 && sim < 0)
		refuse_name(name);
	if (defaults && policy_repairs(&policy)) {
		policy.start = defaults->start;
		policy.lazy = defaults->lazy;
	}
	while (rest)
		parse_option(&policy, name, strsep(&rest, ":"));
	write_name(&policy);
	free(copy);
	return policy;
}
