// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "commands/switch.h"
#include "common/flags.h"
#include "machine/change.h"
#include "switch/plan.h"
#include "switch/print.h"

enum verb { UP, DOWN, RATE };

static bool has_ports(const struct layout *layout)
{
	for (int port = 1; port < PORT_SLOTS; port++)
		if (member_of_port(layout, port))
			return true;
	return false;
}

static int switch_up(struct change *change, const struct switch_wish *wish,
		     bool json)
{
	struct plan plan;
	int err = plan_switch(&plan, &change->survey, wish) ||
		  carry_out_typed(change, &plan);

	if (!err && !has_ports(&plan.want))
		warning("%s has no ports yet; run this again when it has",
			wish->devices[0]);
	if (!err && !wish->port_count) {
		warn_of_switch(&plan);
		if (!change->actor.dry_run)
			(json ? print_ports_json : print_ports)(&change->survey,
								&plan.want);
	}
	plan_free(&plan);
	return err;
}

static struct site *find_switch(const struct change *change,
				const struct switch_wish *wish)
{
	struct site *fabric = NULL;

	for (int i = 0; i < wish->count && !fabric; i++)
		fabric = switch_fabric(&change->survey, wish->devices[i]);
	return fabric;
}

/* A rate on a port that is not hooked would be a lie, so this is a whole "up". */
static int switch_rate(struct change *change, const struct site *fabric,
		       struct switch_wish *wish)
{
	struct layout now;
	int err = layout_read(&change->survey, fabric->name, &now);

	wish_to_keep(&change->survey, &now, wish);
	layout_free(&now);
	return err ?: switch_up(change, wish, false);
}

static int act(struct change *change, enum verb verb, struct switch_wish *wish,
	       bool json)
{
	struct site *fabric = find_switch(change, wish);

	if (verb == UP)
		return switch_up(change, wish, json);
	if (fabric)
		return verb == RATE ? switch_rate(change, fabric, wish) :
				      take_down(change, fabric);
	if (verb == DOWN && change->orphans)
		return 0;
	if (verb == DOWN && wish->count == 1 && !site_named(&change->survey, wish->devices[0])) {
		warning("there is no device named %s, and a switch ends with its bridge",
			wish->devices[0]);
		return 0;
	}
	return fail("%s is not part of a switch", wish->devices[0]);
}

static int parse(struct words *words, const struct kernel *kernel,
		 enum verb *verb, struct switch_wish *wish)
{
	if (take_keyword(words, "up")) {
		*verb = UP;
		return take_switch_devices(words, kernel, true, wish) ||
		       take_switch_options(words, wish);
	}
	if (take_keyword(words, "down")) {
		*verb = DOWN;
		return take_switch_devices(words, kernel, false, wish);
	}
	if (take_keyword(words, "rate")) {
		*verb = RATE;
		return take_device(words, "switch rate needs a bridge, a port and its rates",
				   wish->devices[wish->count++]) ||
		       take_port_rates(words, wish);
	}
	return fail("switch needs \"up\" or \"down\", or \"rate\"");
}

int switch_command(struct kernel *kernel, int argc, char **argv)
{
	static const struct option flags[] = {
		{ .name = "dry-run", .val = 'n' },
		{ .name = "json", .val = 'j' },
		{}
	};
	bool dry_run = false, json = false;
	struct switch_wish wish = {};
	struct change change;
	enum verb verb = UP;
	struct words words;
	int flag, err;

	while ((flag = next_flag(argc, argv, flags)) > 0) {
		dry_run |= flag == 'n';
		json |= flag == 'j';
	}
	words = (struct words){ argv + optind, argc - optind };
	if (parse(&words, kernel, &verb, &wish))
		return suggest_help();
	if (json && (dry_run || verb != UP))
		return misuse("--json is for the port map, which only a real \"switch up\" prints");

	err = change_begin(&change, kernel, dry_run) || act(&change, verb, &wish, json);
	change_end(&change);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
