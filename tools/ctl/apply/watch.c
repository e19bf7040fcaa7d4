// SPDX-License-Identifier: GPL-2.0
/*
 * An event is only a reason to look. Every pass surveys afresh, so events may
 * come in any order or be lost, and nothing is remembered that could grow.
 */
#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/signalfd.h>
#include <sys/socket.h>
#include <sys/un.h>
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
	struct pollfd sources[] = {
		{ watcher->signals, POLLIN, 0 },
		{ nl_socket_get_fd(watcher->events.socket), POLLIN, 0 },
	};
	double deadline = monotonic_seconds() + watcher->retry_ms / 1e3;
	enum news news = NO_NEWS;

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

/* Tells systemd, as sd_notify(3) would, that what waits for the limits may start. */
static void notify_ready(void)
{
	static const char ready[] = "READY=1";
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const char *path = getenv("NOTIFY_SOCKET");
	int fd;

	if (!path || strlen(path) >= sizeof(address.sun_path))
		return;
	memcpy(address.sun_path, path, strlen(path));
	if (*path == '@')
		address.sun_path[0] = '\0';
	fd = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC, 0);
	if (fd < 0 || sendto(fd, ready, strlen(ready), 0, (struct sockaddr *)&address,
			     offsetof(struct sockaddr_un, sun_path) + strlen(path)) < 0)
		warning("cannot tell systemd of the first pass: %s", strerror(errno));
	if (fd >= 0)
		close(fd);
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
	if (!err) {
		run_pass(&watcher);
		notify_ready();
	}
	while (!err && await_news(&watcher) == LOOK)
		run_pass(&watcher);
	events_close(&watcher.events);
	close(watcher.signals);
	return err;
}
