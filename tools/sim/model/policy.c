// SPDX-License-Identifier: GPL-2.0
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "../input/number.h"
#include "../util.h"
#include "lhpf/names.h"
#include "policy.h"
#include "scheduler.h"

#define DEFAULT_ALPHA 0.5

static const struct own_policy {
	const char *name;
	const struct scheduler_kind *scheduler;
	const char *parameter;		/* what a number after the name gives, if one may follow */
	unsigned int usual, most;
} own_policies[] = {
	[POLICY_MWM_ALPHA]	= { .name = "mwm-alpha" },
	[POLICY_MWM_ZERO_PLUS]	= { .name = "mwm-0+" },
	[POLICY_BVN]		= { .name = "bvn", .scheduler = &bvn_scheduler },
	[POLICY_OQ]		= { .name = "oq" },
	[POLICY_QPS]		= { "qps", &qps_scheduler, "iterations", 3, TC_LHPF_MAX_PORTS },
	[POLICY_SW_QPS]		= { "sw-qps", &sw_qps_scheduler, "window", 16, MAX_WINDOW },
	[POLICY_SERENA]		= { .name = "serena", .scheduler = &serena_scheduler },
	[POLICY_ILQF]		= { "ilqf", &ilqf_scheduler, "iterations", 0, TC_LHPF_MAX_PORTS },
	[POLICY_ISLIP_ROUNDS]	= { "islip", &islip_scheduler, "iterations", 0, TC_LHPF_MAX_PORTS },
};

static enum sim_policy find_own(const char *name)
{
	for (size_t i = POLICY_KERNEL + 1; i < COUNT_OF(own_policies); i++)
		if (!strcasecmp(name, own_policies[i].name))
			return i;
	return POLICY_KERNEL;
}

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
	return !policy->scheduler && policy->sim != POLICY_OQ;
}

enum tc_lhpf_start policy_parse_start(const char *text)
{
	int start = find_name(text, lhpf_start_names, COUNT_OF(lhpf_start_names));

	if (start < 0)
		die_usage("unknown start \"%s\"; choose from empty, previous, gmm and islip", text);
	return start;
}

/* Frees @list, which may be NULL, and returns it with @name at its end. */
static char *add_name(char *list, const char *name)
{
	char *longer = list ? xformat("%s, %s", list, name) : xformat("%s", name);

	free(list);
	return longer;
}

char *policy_list_kernel(void)
{
	char *list = NULL;

	for (size_t i = 0; i < COUNT_OF(lhpf_policy_names); i++)
		list = add_name(list, lhpf_policy_names[i]);
	return list;
}

char *policy_list_others(void)
{
	char *list = NULL;

	for (size_t i = POLICY_KERNEL + 1; i < COUNT_OF(own_policies); i++)
		if (find_name(own_policies[i].name, lhpf_policy_names, COUNT_OF(lhpf_policy_names)) < 0)
			list = add_name(list, own_policies[i].name);
	return list;
}

static _Noreturn void refuse_name(const char *name)
{
	die_usage("unknown policy \"%s\"; choose from %s, %s", name, policy_list_kernel(),
		  policy_list_others());
}

static void parse_option(struct policy *policy, const char *name, const char *option)
{
	const struct own_policy *own = &own_policies[policy->sim];
	double value;

	if (own->parameter) {
		if (!number_parse(option, '.', &value) || value != floor(value) || value < 1 ||
		    value > own->most)
			die_usage("%s's %s must be a whole number from 1 to %u, not \"%s\"", name,
				  own->parameter, own->most, option);
		policy->parameter = (unsigned int)value;
	} else if (policy->sim == POLICY_MWM_ALPHA) {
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
	const char *base = policy->sim ? own_policies[policy->sim].name :
					 lhpf_policy_names[policy->kind];

	if (policy->sim == POLICY_MWM_ALPHA)
		snprintf(policy->name, sizeof(policy->name), "%s:%g", base, policy->alpha);
	else if (policy->sim == POLICY_QPS || policy->parameter != own_policies[policy->sim].usual)
		snprintf(policy->name, sizeof(policy->name), "%s:%u", base, policy->parameter);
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
	/* Plain islip is the kernel's. */
	enum sim_policy sim = kind < 0 || rest ? find_own(name) : POLICY_KERNEL;
	struct policy policy = {
		.sim = sim,
		.scheduler = own_policies[sim].scheduler,
		.parameter = own_policies[sim].usual,
		.kind = kind < 0 ? TC_LHPF_POLICY_MWM : kind,
		.alpha = defaults && defaults->alpha > 0 ? defaults->alpha : DEFAULT_ALPHA,
	};

	if (kind < 0 && !sim)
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
