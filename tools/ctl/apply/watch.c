// SPDX-License-Identifier: GPL-2.0
/*
 * An event is only a reason to look. Every pass surveys afresh, so events may
 * come in any order or be lost, and nothing is remembered that could grow.
 */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "apply/apply.h"
#include "apply/watch.h"
#include "netlink/events.h"

#define SETTLE_US	10000	/* changes come in bursts */
#define FIRST_RETRY_MS	50
#define LAST_RETRY_MS	60000
#define NO_RETRY	(-1)

enum news { NO_NEWS, LOOK, STOP };

struct watcher {
	struct config *config;
	struct events events;
	int signals;
	int retry_ms;
};

/* A new connection each time cannot be left with the rest of a broken reply. */
static void run_pass(struct watcher *watcher)
{
	struct pass pass = { .waiting = true };
	struct kernel kernel;

	next_round();
	pass.stumbled = kernel_open(&kernel);
	if (!pass.stumbled) {
		events_ignore(&watcher->events, &kernel);
		apply(&kernel, watcher->config, &pass);
	}
	kernel_close(&kernel);

	/* A rollback makes events of its own, which must not call for another. */
	if (pass.stumbled) {
		events_drain(&watcher->events);
		watcher->retry_ms = MIN(MAX(2 * watcher->retry_ms, FIRST_RETRY_MS),
					LAST_RETRY_MS);
	} else {
		watcher->retry_ms = NO_RETRY;
	}
	if (pass.changed)
		events_forget(&watcher->events);
}

static enum news read_signal(struct watcher *watcher)
{
	struct signalfd_siginfo signal;
	struct config fresh;

	if (read(watcher->signals, &signal, sizeof(signal)) != sizeof(signal))
		return NO_NEWS;
	if (signal.ssi_signo != SIGHUP)
		return STOP;

	/* Whoever asks again wants to hear again. */
	next_round();
	next_round();
	if (config_read(&fresh, watcher->config->path)) {
		fail("keeping to the file as it was read before");
	} else {
		config_free(watcher->config);
		*watcher->config = fresh;
	}
	return LOOK;
}

static enum news await_news(struct watcher *watcher)
{
	struct pollfd sources[EVENT_SOCKETS + 1] = { { watcher->signals, POLLIN, 0 } };
	double deadline = monotonic_seconds() + watcher->retry_ms / 1e3;
	enum news news = NO_NEWS;

	for (int i = 0; i < EVENT_SOCKETS; i++) {
		struct nl_sock *socket = watcher->events.sockets[i];

		sources[i + 1] = (struct pollfd){ socket ? nl_socket_get_fd(socket) : -1,
						  POLLIN, 0 };
	}
	while (news == NO_NEWS) {
		int left = (int)(MAX(deadline - monotonic_seconds(), 0) * 1e3);

		if (!poll(sources, ARRAY_SIZE(sources),
			  watcher->retry_ms == NO_RETRY ? -1 : left))
			return LOOK;
		news = read_signal(watcher);
		if (news == NO_NEWS && events_drain(&watcher->events)) {
			usleep(SETTLE_US);
			events_drain(&watcher->events);
			watcher->retry_ms = NO_RETRY;
			news = LOOK;
		}
	}
	return news;
}

int watch(struct config *config)
{
	struct watcher watcher = { .config = config, .retry_ms = NO_RETRY };
	sigset_t signals;
	int err;

	sigemptyset(&signals);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	watcher.signals = signalfd(-1, &signals, SFD_NONBLOCK | SFD_CLOEXEC);
	if (watcher.signals < 0)
		return fail("cannot wait for signals: %s", strerror(errno));

	/* Listening starts before the first pass, so that nothing falls between. */
	err = events_open(&watcher.events);
	for (enum news news = LOOK; !err && news == LOOK; news = await_news(&watcher))
		run_pass(&watcher);
	events_close(&watcher.events);
	close(watcher.signals);
	return err;
}
