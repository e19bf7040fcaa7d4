// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "commands/limit.h"
#include "common/flags.h"
#include "limit/plan.h"
#include "limit/print.h"
#include "limit/strays.h"
#include "machine/change.h"

/* Prints what the kernel has, not what it was asked for. */
static int report(struct change *change, const char *fabric, const struct limit_wish *wish)
{
	struct layout now = {};
	int err = change_refresh(change) || layout_read(&change->survey, fabric, &now);

	if (!err) {
		print_limit(&now);
		if (wish->count && !wish->off)
			warn_of_strays(&change->survey, &now, wish->hosts, true);
		if (!limits_anything(&now))
			warning("no rate is set, so nothing is limited; give up, down, total-up or total-down");
	}
	layout_free(&now);
	return err;
}

static int limit_on(struct change *change, const struct limit_wish *wish)
{
	struct plan plan;
	int err = plan_limit(&plan, &change->survey, wish) ||
		  carry_out_typed(change, &plan) ||
		  (!change->actor.dry_run && report(change, plan.want.name, wish));

	plan_free(&plan);
	return err;
}

static int act(struct change *change, const struct limit_wish *wish, bool bare)
{
	struct site *fabric = find_fabric(&change->survey, wish->device, true);
	bool all_off = wish->off && !wish->count;

	if (fabric && all_off)
		return take_down(change, fabric);
	if (all_off && change->orphans)
		return 0;
	if (all_off && !site_named(&change->survey, wish->device)) {
		warning("there is no device named %s, and a limit ends with its device",
			wish->device);
		return 0;
	}
	if (!fabric && (wish->off || bare) && site_named(&change->survey, wish->device))
		return fail("%s has no limit%s", wish->device,
			    bare ? "; to set one, add words such as: up 10mbit down 50mbit" : "");
	return limit_on(change, wish);
}

int limit_command(struct kernel *kernel, int argc, char **argv)
{
	static const struct option flags[] = {
		{ .name = "dry-run", .val = 'n' },
		{}
	};
	struct limit_wish wish = {};
	struct change change;
	bool dry_run = false;
	struct words words;
	int err;

	while (next_flag(argc, argv, flags) > 0)
		dry_run = true;
	words = (struct words){ argv + optind, argc - optind };
	if (take_device(&words, "limit needs a device", wish.device) ||
	    take_limit(&words, &wish))
		return suggest_help();

	err = change_begin(&change, kernel, dry_run) ||
	      act(&change, &wish, argc - optind == 1);
	change_end(&change);
	limit_wish_free(&wish);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
