// SPDX-License-Identifier: GPL-2.0
#include <pthread.h>
#include <sched.h>
#include <stdlib.h>

#include "jobs.h"
#include "output/progress.h"

struct pool {
	void (*work)(void *context, size_t index);
	void *context;
	const char *noun;
	size_t count;

	pthread_mutex_t lock;	/* guards what follows */
	size_t next, done;
};

static void show_progress(const struct pool *pool)
{
	if (pool->count > 1)
		progress_stage("%zu of %zu %s done", pool->done, pool->count, pool->noun);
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
		.lock = PTHREAD_MUTEX_INITIALIZER,
	};
	size_t wanted = workers->threads ? workers->threads : usable_cores(), extra = 0;
	pthread_t *threads = xcalloc(wanted, sizeof(*threads));

	if (!workers->quiet)
		progress_begin();
	/* This thread works too, so the jobs get done even if no other starts. */
	while (extra + 1 < wanted && extra + 1 < count &&
	       !pthread_create(&threads[extra], NULL, worker, &pool))
		extra++;
	worker(&pool);
	while (extra)
		pthread_join(threads[--extra], NULL);
	progress_end();
	free(threads);
}
