// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

#include "jobs.h"
#include "util.h"

/* A terminal's line is redrawn; a log gets a new one, so less often. */
#define LOG_INTERVAL_S	10

struct pool {
	void (*work)(void *context, size_t index);
	void *context;
	const char *noun;
	size_t count;
	bool quiet, terminal;
	time_t started;

	pthread_mutex_t lock;	/* guards what follows */
	size_t next, done;
	time_t reported;
};

static void show_progress(struct pool *pool)
{
	time_t now = time(NULL);

	if (pool->quiet || (!pool->terminal && now - pool->reported < LOG_INTERVAL_S))
		return;
	pool->reported = now;
	fprintf(stderr, "%zu of %zu %s done, %ld s%c", pool->done, pool->count, pool->noun,
		(long)(now - pool->started), pool->terminal ? '\r' : '\n');
}

static void *worker(void *argument)
{
	struct pool *pool = argument;

	pthread_mutex_lock(&pool->lock);
	while (pool->next < pool->count) {
		size_t index = pool->next++;

		show_progress(pool);
		pthread_mutex_unlock(&pool->lock);
		pool->work(pool->context, index);
		pthread_mutex_lock(&pool->lock);
		pool->done++;
	}
	show_progress(pool);
	pthread_mutex_unlock(&pool->lock);
	return NULL;
}

static unsigned int usable_cores(void)
{
	cpu_set_t cores;

	return sched_getaffinity(0, sizeof(cores), &cores) ? 1 : CPU_COUNT(&cores);
}

void jobs_run(const struct workers *workers, const char *noun, size_t count,
	      void (*work)(void *context, size_t index), void *context)
{
	struct pool pool = {
		.work = work, .context = context, .noun = noun, .count = count,
		.quiet = workers->quiet, .terminal = isatty(STDERR_FILENO),
		.started = time(NULL), .reported = time(NULL),
		.lock = PTHREAD_MUTEX_INITIALIZER,
	};
	size_t wanted = workers->threads ? workers->threads : usable_cores(), extra = 0;
	pthread_t *threads = xcalloc(wanted, sizeof(*threads));

	/* This thread works too, so the jobs get done even if no other starts. */
	while (extra + 1 < wanted && extra + 1 < count &&
	       !pthread_create(&threads[extra], NULL, worker, &pool))
		extra++;
	worker(&pool);
	while (extra)
		pthread_join(threads[--extra], NULL);
	if (pool.terminal && !pool.quiet)
		fputs(ERASE_LINE, stderr);
	free(threads);
}
