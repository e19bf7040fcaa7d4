/* SPDX-License-Identifier: GPL-2.0 */
/* Independent jobs on several cores, with progress on standard error. */
#ifndef SIM_JOBS_H
#define SIM_JOBS_H

#include <stdbool.h>
#include <stddef.h>

struct workers {
	unsigned int threads;	/* 0: one for each core that we may use */
	bool quiet;
};

/* Calls @work once for each index below @count. @noun names the jobs, in the plural. */
void jobs_run(const struct workers *workers, const char *noun, size_t count,
	      void (*work)(void *context, size_t index), void *context);

#endif /* SIM_JOBS_H */
