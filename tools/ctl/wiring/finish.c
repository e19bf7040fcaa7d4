// SPDX-License-Identifier: GPL-2.0
#include "wiring/finish.h"
#include "wiring/shortcuts.h"

static void note_idle_word(struct plan *plan, const char *word, const char *remedy)
{
	plan_trouble(plan, DOUBTFUL, text_of("%s ignores %s", plan->want.name, word),
		     text_of("%s", remedy));
}

/* Words that other options put out of force. An older module lacks them. */
static int check_words(struct plan *plan)
{
	bool burst = planned_option(plan, TCA_LHPF_BURST), parts = false;
	bool diffserv = planned_option(plan, TCA_LHPF_DIFFSERV);
	uint64_t flows = planned_option(plan, TCA_LHPF_FLOWS);

	for (enum side side = INPUT; side < SIDES; side++) {
		for (int port = 1; port < PORT_SLOTS; port++) {
			const struct own *own = &plan->want.own[side][port];

			burst |= own->burst && own->burst != TC_LHPF_BURST_DEFAULT;
			parts |= own->parts != 1;
		}
	}
	if (plan->frozen && (burst || parts || diffserv))
		return fail("%s cannot have parts, a burst or diffserv: " OLD_MODULE "; " RELOAD_MODULE,
			    plan->now.name);
	if (parts && (!planned_option(plan, TCA_LHPF_SHARE) ||
		      planned_option(plan, TCA_LHPF_GUARD) == TC_LHPF_GUARD_OFF))
		note_idle_word(plan, "parts", "give a share above 0, and a guard");
	if (burst && planned_option(plan, TCA_LHPF_TEXTBOOK))
		note_idle_word(plan, "burst", "give notextbook");
	if (diffserv && (flows == TC_LHPF_FLOWS_OFF ||
			 (flows == TC_LHPF_FLOWS_AUTO && !planned_option(plan, TCA_LHPF_EXPRESS))))
		note_idle_word(plan, "diffserv", "give it flow queues, as with: flows 1024");
	return 0;
}

/*
 * Under a module that has no link type, hooks and hosts cannot change. Keeps
 * those of @plan->now, and fails if the plan needs others.
 */
static int freeze(struct plan *plan)
{
	const struct layout *now = &plan->now;
	struct layout *want = &plan->want;

	if (!rules_include(&now->rules, &want->rules) || !rules_include(&want->rules, &now->rules) ||
	    now->hooks.multicast != want->hooks.multicast || want->label.uplink)
		return fail("only the rates and options of %s can change: " OLD_MODULE "; " RELOAD_MODULE,
			    now->name);
	for_each_member(member, &want->hooks)
		if (!has_member(&now->hooks, member))
			plan_trouble(plan, LEAKY,
				     text_of("%s has lost a hook, and is not limited: " OLD_MODULE,
					     site_at(plan->survey, member->ifindex)->name),
				     text_of(RELOAD_MODULE));
	want->hooks = now->hooks;
	return 0;
}

int plan_finish(struct plan *plan)
{
	rules_sort(&plan->want.rules);
	if (check_words(plan))
		return -1;
	if (plan->frozen)
		return freeze(plan);
	plan_shortcuts(plan);
	return 0;
}
