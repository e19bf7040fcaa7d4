// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "wiring/kinds.h"
#include "wiring/plan.h"

/* A run that was killed may have got no further than making the fabric. */
static bool is_unfinished(const struct site *fabric)
{
	const char *alias = rtnl_link_get_ifalias(fabric->link);

	return fabric->hooks && (!alias || !*alias) && !fabric->root_handle &&
	       !(rtnl_link_get_flags(fabric->link) & IFF_UP);
}

static int check_fabric(const struct site *fabric, const struct label *label)
{
	if (!same_subject(&fabric->label, label) && !is_unfinished(fabric))
		return fail("the name %s is taken by another device or switch",
			    fabric->name);
	if (!fabric->root_lhpf && fabric->root_handle)
		return fail("%s has a root qdisc that lhpfctl did not add; remove it with: tc qdisc del dev %s root",
			    fabric->name, for_shell(fabric->name).s);
	return 0;
}

int plan_start(struct plan *plan, const struct survey *survey, const char *name,
	       struct label label)
{
	const struct site *fabric = site_named(survey, name);
	struct layout *want = &plan->want;

	*plan = (struct plan){ .survey = survey, .whole = label.applied };
	if ((fabric && check_fabric(fabric, &label)) || layout_read(survey, name, &plan->now))
		return -1;

	plan->frozen = survey->old_module;
	if (plan->frozen && !plan->now.has_qdisc)
		return fail(OLD_MODULE "; " RELOAD_MODULE);

	layout_init(want, name);
	want->label = label;
	want->label.applied |= plan->now.label.applied;
	want->exists = true;
	want->up = true;
	want->has_qdisc = true;
	return 0;
}

uint64_t planned_option(const struct plan *plan, int attr)
{
	const struct lhpf_options *now = &plan->now.options, *want = &plan->want.options;
	bool textbook = (want->given[TCA_LHPF_TEXTBOOK] ? want : now)->value[TCA_LHPF_TEXTBOOK];
	bool preset = option_default(attr, true) != option_default(attr, false) &&
		      want->given[TCA_LHPF_TEXTBOOK] && (textbook || now->value[TCA_LHPF_TEXTBOOK]);

	if (want->given[attr])
		return want->value[attr];
	return now->given[attr] && !preset ? now->value[attr] : option_default(attr, textbook);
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

bool may_hook(struct plan *plan, const struct site *site)
{
	struct trouble trouble;

	if (misses_hooks(plan->survey, site, &trouble)) {
		plan_trouble(plan, trouble.severity, trouble.fault, trouble.remedy);
		return false;
	}
	for_each_site(other, plan->survey) {
		if (!other->hooks || other->ifindex == plan->now.ifindex ||
		    !member_at(other->hooks, site->ifindex))
			continue;
		if (other->label.role == HOST_LIMIT)
			plan_trouble(plan, BARRED, text_of("%s already has a limit", site->name),
				     text_of("remove it with: lhpfctl limit %s off",
					     for_shell(site->name).s));
		else
			plan_trouble(plan, BARRED,
				     text_of("%s is still a port of %s", site->name, other->name),
				     text_of("run \"switch up\" or \"switch down\" for that one first"));
		return false;
	}
	if (!plan->frozen || member_at(&plan->now.hooks, site->ifindex))
		return true;
	plan_trouble(plan, BARRED, text_of("%s is not limited: " OLD_MODULE, site->name),
		     text_of(RELOAD_MODULE));
	return false;
}

void plan_member(struct plan *plan, const struct site *site, struct member member)
{
	member.ifindex = site->ifindex;
	hooks_add(&plan->want.hooks, member);
	plan->want.mtu = MAX(plan->want.mtu, site->mtu);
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

		if (trouble->severity != BARRED)
			warning("%s; %s", trouble->fault.s, trouble->remedy.s);
		else
			err = fail("%s; %s", trouble->fault.s, trouble->remedy.s);
	}
	return err;
}
