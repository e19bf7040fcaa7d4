/* SPDX-License-Identifier: GPL-2.0 */
/* More steps, on the hook that @site records. */
#ifndef LHPFCTL_SWITCH_FILTERS_H
#define LHPFCTL_SWITCH_FILTERS_H

#include "switch/steps.h"

int add_voq_filter(struct actor *actor, const struct layout *ifb);
int add_return_filter(struct actor *actor, const struct site *site,
		      const struct layout *ifb);
int add_redirect_filter(struct actor *actor, const struct site *site,
			const struct layout *ifb);
int add_host_filter(struct actor *actor, const struct site *site, int input);
int add_input_filter(struct actor *actor, const struct site *site, int input,
		     const struct site *from);
int delete_input_filter(struct actor *actor, const struct site *site,
			int input);
int delete_filters(struct actor *actor, const struct site *site, int pref);

#endif /* LHPFCTL_SWITCH_FILTERS_H */
