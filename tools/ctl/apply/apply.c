// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "apply/apply.h"
#include "limit/fabric.h"
#include "limit/plan.h"
#include "limit/strays.h"
#include "machine/change.h"
#include "switch/plan.h"
#include "switch/print.h"

static const char *first_device(const struct entry *entry)
{
	return entry->as_limit ? entry->as_limit->device : entry->as_switch->devices[0];
}

/* Its role is NO_ROLE while the entry has no device to work on. */
static struct label entry_label(const struct survey *survey, const struct entry *entry)
{
	if (entry->as_switch)
		return switch_label(survey, entry->as_switch);
	return new_label(site_named(survey, first_device(entry)) ? HOST_LIMIT : NO_ROLE,
			 first_device(entry), true);
}

static bool is_outdated(const struct survey *survey, const struct config *config,
			const struct site *fabric)
{
	for_each_entry(entry, config) {
		struct label wanted = entry_label(survey, entry);

		/* A list has no device to know it by. */
		if (same_subject(&fabric->label, &wanted) &&
		    (wanted.role != LISTED_SWITCH ||
		     !strcmp(fabric->name, name_for_fabric(survey, first_device(entry), false).s)))
			return false;
	}
	return fabric->label.applied;
}

static void announce(const struct pass *pass, const char *fabric, const char *what)
{
	if (pass->dry_run)
		return;
	printf("%s: %s\n", for_terminal(fabric).s, what);
	fflush(stdout);
}

static int remove_outdated(struct change *change, const struct config *config,
			   struct pass *pass)
{
	unsigned long steps = change->actor.steps;

	for_each_site(site, &change->survey) {
		struct text name = text_of("%s", site->name);

		if (!is_outdated(&change->survey, config, site))
			continue;
		if (take_down(change, site))
			pass->stumbled = true;
		else
			announce(pass, name.s, "removed");
	}
	return change->actor.steps == steps ? 0 : change_refresh(change);
}

/* Once for each host, when it is first named. */
static void warn_of_new_hosts(const struct plan *plan)
{
	struct host *hosts = hosts_of(&plan->want);

	for (int port = 1; port < PORT_SLOTS; port++)
		if (plan->want.newcomer[port])
			warn_of_strays(plan->survey, &plan->want, &hosts[port], false);
	free(hosts);
}

enum result { SETTLED, TROUBLED, FAILED };

/* Troubles may pass once other entries have let go, so only @last reports them. */
static enum result apply_entry(struct change *change, const struct entry *entry,
			       bool last, struct pass *pass)
{
	unsigned long steps = change->actor.steps;
	enum result result = SETTLED;
	struct plan plan;

	if (entry->as_limit ? plan_limit(&plan, &change->survey, entry->as_limit) :
			      plan_switch(&plan, &change->survey, entry->as_switch)) {
		result = FAILED;
	} else if (carry_out(change, &plan)) {
		pass->stumbled = true;
		result = FAILED;
	} else {
		if (change->actor.steps != steps)
			announce(pass, plan.want.name, plan.now.exists ? "updated" : "set up");
		if (entry->as_switch && !plan.now.exists)
			warn_of_switch(&plan);
		if (entry->as_limit)
			warn_of_new_hosts(&plan);
		if (plan.trouble_count && (!last || report_troubles(&plan)))
			result = TROUBLED;
	}
	plan_free(&plan);
	return result;
}

static bool is_absent(const struct change *change, const struct entry *entry,
		      struct pass *pass)
{
	if (entry_label(&change->survey, entry).role)
		return false;
	if (pass->waiting)
		warning("waiting for %s", first_device(entry));
	else
		fail("there is no device named %s; --watch would wait for it",
		     first_device(entry));
	pass->incomplete = true;
	return true;
}

/* A limit cannot be had in part, so it waits for the switches to let go. */
static int apply_entries(struct change *change, const struct config *config,
			 bool *done, bool last, struct pass *pass)
{
	for_each_entry(entry, config) {
		unsigned long steps = change->actor.steps;
		bool *is_done = &done[entry - config->entries];
		enum result result;

		set_context(line_context(config, entry->line));
		if (*is_done || (entry->as_limit && !last))
			continue;
		*is_done = is_absent(change, entry, pass);
		if (*is_done)
			continue;
		result = apply_entry(change, entry, last || pass->dry_run, pass);
		*is_done = result != TROUBLED || last || pass->dry_run;
		pass->incomplete |= *is_done && result != SETTLED;
		if (change->actor.steps != steps && change_refresh(change))
			return -1;
	}
	return 0;
}

void apply(struct kernel *kernel, const struct config *config, struct pass *pass)
{
	bool *done = allocate(config->count, sizeof(*done));
	struct change change;

	if (change_begin(&change, kernel, pass->dry_run) ||
	    remove_outdated(&change, config, pass) ||
	    apply_entries(&change, config, done, false, pass) ||
	    apply_entries(&change, config, done, true, pass))
		pass->stumbled = true;
	set_context((struct text){});
	pass->changed = change.actor.steps;
	pass->incomplete |= pass->stumbled;
	change_end(&change);
	free(done);
}
