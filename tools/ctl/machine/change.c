// SPDX-License-Identifier: GPL-2.0
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "legacy/remove.h"
#include "machine/change.h"
#include "machine/read.h"
#include "wiring/converge.h"

#define LOCK_FOLDER	"/run/lhpf"
#define NAMESPACE_FILE	"/proc/self/ns/net"
#define LOCK_TRIES	3000
#define LOCK_PAUSE_US	20000

/*
 * Runs that overlap, as from the hooks of containers that start together, take
 * turns. Each namespace has one byte of a file that only root can open. Where
 * that is out of reach, as for the root of a user namespace, the network
 * namespace's own file serves.
 */
static bool try_lock(struct change *change)
{
	struct flock byte = { .l_type = F_WRLCK, .l_len = 1 };
	struct stat namespace = {};

	if (change->lock < 0) {
		mkdir(LOCK_FOLDER, 0700);
		change->lock = open(LOCK_FOLDER "/lock", O_WRONLY | O_CREAT | O_CLOEXEC, 0600);
	}
	if (change->lock < 0)
		change->lock = open(NAMESPACE_FILE, O_RDONLY | O_CLOEXEC);
	if (change->lock < 0)
		return true;
	if ((fcntl(change->lock, F_GETFL) & O_ACCMODE) == O_RDONLY)
		return !flock(change->lock, LOCK_EX | LOCK_NB) || errno != EWOULDBLOCK;

	stat(NAMESPACE_FILE, &namespace);
	byte.l_start = (off_t)(namespace.st_ino & INT32_MAX);
	return !fcntl(change->lock, F_OFD_SETLK, &byte) || errno != EAGAIN;
}

static int take_turn(struct change *change)
{
	for (int tries = 0; tries < LOCK_TRIES; tries++) {
		if (try_lock(change))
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
	change->orphans = legacy_free_orphans(&change->actor, &change->survey);
	if (change->orphans < 0)
		return -1;
	return change->orphans ? change_refresh(change) : 0;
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

int take_down(struct change *change, struct site *fabric)
{
	if (fabric->legacy ? legacy_remove(&change->actor, &change->survey, fabric) :
			     delete_link(&change->actor, fabric->ifindex, fabric->name))
		return -1;
	/* A dry run's survey is not read again. */
	fabric->label = (struct label){};
	fabric->hooks->count = 0;
	fabric->name[0] = '\0';
	return 0;
}

static void roll_back(struct change *change, struct layout *before, bool limit)
{
	struct kernel *kernel = change->actor.kernel;
	struct layout now = {};
	int err;

	/* What failed may have been the connection itself. */
	kernel_close(kernel);
	err = kernel_open(kernel) || change_refresh(change) ||
	      layout_read(&change->survey, before->name, &now);
	if (!err && before->hooks.owner && !site_at(&change->survey, before->hooks.owner))
		fail("the device of %s is gone", before->name);
	else if (err || converge(&change->actor, &now, before, false))
		fail("could not undo every step; to clean up, run: lhpfctl %s %s%s",
		     limit ? "limit" : "switch down", for_shell(before->name).s,
		     limit ? " off" : "");
	else
		fail("everything is as it was before");
	layout_free(&now);
}

int carry_out(struct change *change, struct plan *plan)
{
	struct layout now = plan->now;

	if (now.legacy && !plan->frozen && legacy_convert(&change->actor, &change->survey, &now))
		return -1;
	if (!converge(&change->actor, &now, &plan->want, !plan->whole))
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
