/* SPDX-License-Identifier: GPL-2.0 */
/* Which qdiscs, filters and hooks the devices have. */
#ifndef LHPFCTL_SWITCH_SURVEY_H
#define LHPFCTL_SWITCH_SURVEY_H

#include "switch/switch.h"

enum survey_depth { HOOKS_ONLY, ALL_FILTERS };

int survey_read(struct kernel *kernel, enum survey_depth depth,
		struct survey *survey);
void survey_free(struct survey *survey);
struct site *site_at(const struct survey *survey, int ifindex);
int layout_read(struct kernel *kernel, const struct survey *survey,
		const char *name, struct layout *layout);

#endif /* LHPFCTL_SWITCH_SURVEY_H */
