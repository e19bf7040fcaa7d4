/* SPDX-License-Identifier: GPL-2.0 */
/* What a switch's and a limit's planners share. Planning changes nothing. */
#ifndef LHPFCTL_WIRING_PLAN_H
#define LHPFCTL_WIRING_PLAN_H

#include "wiring/layout.h"
#include "wiring/trouble.h"
#include "wiring/tuning.h"

struct plan {
	const struct survey *survey;
	/* A file says all there is to say; a command only what is to change. */
	bool whole;
	bool frozen;		/* the module is old, so only rates and options can change */
	struct layout now, want;
	struct trouble *troubles;
	size_t trouble_count;
};

/* Must be followed by plan_free(), whatever it returns. */
int plan_start(struct plan *plan, const struct survey *survey, const char *name,
	       struct label label);
void plan_free(struct plan *plan);

void plan_tuning(struct plan *plan, const struct tuning *tuning);
/* The value that an option will have. Call plan_tuning() first. */
uint64_t planned_option(const struct plan *plan, int attr);
/* False, with a trouble noted, if @site cannot become a member. */
bool may_hook(struct plan *plan, const struct site *site);
void plan_member(struct plan *plan, const struct site *site, struct member member);
void plan_trouble(struct plan *plan, enum severity severity, struct text fault,
		  struct text remedy);

/* Prints the troubles, and returns -1 if any is worse than LEAKY. */
int report_troubles(const struct plan *plan);

#endif /* LHPFCTL_WIRING_PLAN_H */
