// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <unistd.h>

#include "wiring/change.h"
#include "wiring/converge.h"

#define LOCK_TRIES	3000
#define LOCK_PAUSE_US	20000

/*
 * Runs that overlap, as from the hooks of containers that start together,
 * take turns. The namespace's own file is a lock that leaves nothing behind,
 * and exit releases it. Anyone may hold it, so the wait has an end.
 */
static int take_turn(struct change *change)
{
	change->lock = open("/proc/self/ns/net", O_RDONLY | O_CLOEXEC);
	for (int tries = 0; tries < LOCK_TRIES; tries++) {
		if (change->lock < 0 || !flock(change->lock, LOCK_EX | LOCK_NB) ||
		    errno != EWOULDBLOCK)
			return 0;
		usleep(LOCK_PAUSE_US);
	}
	return fail("another lhpfctl has been making changes for a minute");
}

/* From here on, the run ends complete or undone, not half way. */
static void defer_signals(void)
{
	sigset_t signals;

	sigemptyset(&signals);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGPIPE);
	sigprocmask(SIG_BLOCK, &signals, NULL);
}

static void forget_rules(struct rules *rules, uint32_t owner)
{
	size_t kept = 0;

	for_each_rule(rule, rules)
		if (rule->owner != owner)
			rules->at[kept++] = *rule;
	rules->count = kept;
}

/* A dry run has only the survey to show what it would have removed. */
static int dismantle(struct change *change, const struct layout *now)
{
	struct layout nothing;

	layout_init(&nothing, now->name);
	if (converge(&change->actor, &change->survey, now, &nothing, false))
		return -1;
	for_each_site(site, &change->survey)
		forget_rules(&site->rules, now->owner);
	forget_rules(&change->survey.strays, now->owner);
	return 0;
}

static uint32_t orphan_among(const struct survey *survey, const struct rules *rules)
{
	uint32_t known = 0;

	for_each_rule(rule, rules) {
		if (!rule->owner || rule->owner == known)
			continue;
		if (!owner_site(survey, rule->owner))
			return rule->owner;
		known = rule->owner;
	}
	return 0;
}

/* A hook whose ifb was deleted drops everything that it redirects. */
static int remove_orphans(struct change *change, const struct rules *rules)
{
	struct layout orphan;
	int err = 0;

	while (!err && orphan_among(&change->survey, rules)) {
		layout_init(&orphan, "");
		orphan.owner = orphan_among(&change->survey, rules);
		layout_gather(&change->survey, &orphan);
		err = dismantle(change, &orphan);
		layout_free(&orphan);
		change->orphans++;
	}
	return err;
}

int change_begin(struct change *change, struct kernel *kernel, bool dry_run)
{
	*change = (struct change){ .actor = { kernel, dry_run, 0 }, .lock = -1 };
	if (!dry_run) {
		if (take_turn(change))
			return -1;
		defer_signals();
	}
	if (survey_read(kernel, &change->survey))
		return -1;
	for_each_site(site, &change->survey)
		if (remove_orphans(change, &site->rules))
			return -1;
	return remove_orphans(change, &change->survey.strays);
}

void change_end(struct change *change)
{
	survey_free(&change->survey);
	if (change->lock >= 0)
		close(change->lock);
}

int change_refresh(struct change *change)
{
	if (change->actor.dry_run)
		return 0;
	survey_free(&change->survey);
	return survey_read(change->actor.kernel, &change->survey);
}

int take_down(struct change *change, const char *ifb)
{
	struct layout now;
	int err = layout_read(&change->survey, ifb, &now) || dismantle(change, &now);

	layout_free(&now);
	return err ? -1 : 0;
}

static void roll_back(struct change *change, struct layout *before, bool limit)
{
	struct kernel *kernel = change->actor.kernel;
	struct layout now = {};

	/* What failed may have been the connection itself. */
	kernel_close(kernel);
	if (kernel_open(kernel) || change_refresh(change) ||
	    layout_read(&change->survey, before->name, &now) ||
	    converge(&change->actor, &change->survey, &now, before, false))
		fail("could not undo every step; to clean up, run: lhpfctl %s %s%s",
		     limit ? "limit" : "switch down", for_shell(before->name).s,
		     limit ? " off" : "");
	else
		fail("everything is as it was before");
	layout_free(&now);
}

int carry_out(struct change *change, struct plan *plan)
{
	rules_sort(&plan->want.rules);
	if (!converge(&change->actor, &change->survey, &plan->now, &plan->want,
		      !plan->whole))
		return 0;
	/* Without the privilege, not even the first step was taken. */
	if (change->actor.kernel->ack.error != -EPERM)
		roll_back(change, &plan->now, plan->want.label.role == HOST_LIMIT);
	return -1;
}

int carry_out_typed(struct change *change, struct plan *plan)
{
	if (report_troubles(plan) || carry_out(change, plan))
		return -1;
	if (plan->now.label.applied)
		warning("%s comes from a file, and \"lhpfctl apply\" undoes what that does not say",
			plan->now.name);
	return 0;
}
