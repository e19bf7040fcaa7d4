// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "wiring/plan.h"

/* A run that was killed may have got no further than making the ifb. */
static bool is_unfinished(const struct site *ifb)
{
	const char *alias = rtnl_link_get_ifalias(ifb->link);

	return link_is(ifb->link, "ifb") && (!alias || !*alias) &&
	       !(rtnl_link_get_flags(ifb->link) & IFF_UP) && !ifb->foreign_root;
}

static int check_ifb(const struct site *ifb, const struct label *label)
{
	struct label has = label_of(ifb->link);

	/* A limit follows its device through a change of name. */
	if (!same_subject(&has, label) && !is_unfinished(ifb) &&
	    (has.role != HOST_LIMIT || label->role != HOST_LIMIT))
		return fail("the name %s is taken by another device or switch",
			    ifb->name);
	if (!ifb->root_lhpf && ifb->foreign_root)
		return fail("%s has a root qdisc that lhpfctl did not add; remove it with: tc qdisc del dev %s root",
			    ifb->name, for_shell(ifb->name).s);
	return 0;
}

int plan_start(struct plan *plan, const struct survey *survey, const char *name,
	       struct label label)
{
	const struct site *ifb = site_named(survey, name);
	struct layout *want = &plan->want;

	*plan = (struct plan){ .survey = survey, .whole = label.applied };
	if ((ifb && check_ifb(ifb, &label)) || layout_read(survey, name, &plan->now))
		return -1;

	layout_init(want, name);
	want->label = label;
	want->label.applied |= plan->now.label.applied;
	want->exists = true;
	want->up = true;
	want->has_qdisc = true;
	return 0;
}

void plan_free(struct plan *plan)
{
	layout_free(&plan->now);
	layout_free(&plan->want);
	free(plan->troubles);
}

void plan_tuning(struct plan *plan, const struct tuning *tuning)
{
	const struct lhpf_options *now = &plan->now.options;
	struct lhpf_options *want = &plan->want.options;

	*want = tuning->options;
	for (int attr = 0; plan->whole && attr <= TCA_LHPF_MAX; attr++) {
		uint64_t usual = option_default(attr, want->value[TCA_LHPF_TEXTBOOK]);

		if (!want->given[attr] && now->given[attr] && now->value[attr] != usual)
			set_option(want, attr, usual);
	}
	if (!plan->whole)
		plan->want.stab = plan->now.stab;
	tune_stab(tuning, &plan->want.stab);
}

void plan_rule(struct plan *plan, struct rule rule)
{
	rule.ifindex = THE_IFB;
	rule.place = AT_FABRIC;
	rule.handle = rule.handle ?: 1;
	rule.owner = plan->want.owner;
	rules_add(&plan->want.rules, rule);
}

void plan_trouble(struct plan *plan, enum severity severity, struct text fault,
		  struct text remedy)
{
	plan->troubles = make_room(plan->troubles, plan->trouble_count,
				   sizeof(*plan->troubles));
	plan->troubles[plan->trouble_count++] =
		(struct trouble){ severity, fault, remedy };
}

int report_troubles(const struct plan *plan)
{
	int err = 0;

	for (size_t i = 0; i < plan->trouble_count; i++) {
		const struct trouble *trouble = &plan->troubles[i];

		if (trouble->severity == LEAKY)
			warning("%s; %s", trouble->fault.s, trouble->remedy.s);
		else
			err = fail("%s; %s", trouble->fault.s, trouble->remedy.s);
	}
	return err;
}
