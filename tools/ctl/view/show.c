// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>

#include "common/flags.h"
#include "limit/print.h"
#include "limit/routers.h"
#include "machine/read.h"
#include "switch/print.h"
#include "view/format.h"
#include "view/reading.h"
#include "view/show.h"
#include "wiring/kinds.h"

/* Tells a reader of the table where it is not what it seems. */
static int advise(struct kernel *kernel, const struct snapshot *snapshot)
{
	struct survey survey;
	int err = survey_start(kernel, &survey);
	const struct site *fabric = err ? NULL : site_at(&survey, snapshot->qdisc.ifindex);
	struct trouble trouble;

	fflush(stdout);
	if (fabric && fabric->hooks &&
	    (member_misses_hooks(&survey, fabric, &trouble) ||
	     takes_router_for_host(&survey, fabric, snapshot, &trouble)))
		warning("%s; %s", trouble.fault.s, trouble.remedy.s);
	survey_free(&survey);
	return err;
}

static int show_statistics(struct kernel *kernel, const char *device,
			   format_fn *format)
{
	struct port_names names = {};
	struct snapshot snapshot;
	int err;

	if (read_device(kernel, device, &snapshot, &names))
		return -1;
	format(stdout, &snapshot, &names);
	err = format == format_table ? advise(kernel, &snapshot) : 0;
	snapshot_free(&snapshot);
	names_free(&names);
	return err;
}

static int print_lines(const struct survey *survey, const struct site *fabric)
{
	struct layout layout;
	int err = layout_read(survey, fabric->name, &layout);

	if (!err && !layout.has_qdisc)
		err = fail("%s has lost its qdisc, and its settings with it", fabric->name);
	if (!err && layout.label.role == HOST_LIMIT)
		print_limit_lines(&layout);
	else if (!err)
		print_switch_lines(survey, &layout);
	layout_free(&layout);
	return err;
}

/* Of every switch and limit, if @device is NULL. */
static int show_config(struct kernel *kernel, const char *device)
{
	struct survey survey;
	int err = survey_read(kernel, &survey), found = 0;

	for_each_site(fabric, &survey) {
		enum role role = fabric->label.role;

		if (err || !role ||
		    (device && fabric != find_fabric(&survey, device, role == HOST_LIMIT)))
			continue;
		found++;
		err = print_lines(&survey, fabric);
	}
	survey_free(&survey);
	if (!err && device && !found)
		return fail("%s has no limit, and is not part of a switch", device);
	return err;
}

int show_command(struct kernel *kernel, int argc, char **argv)
{
	static const struct option flags[] = {
		{ .name = "json", .val = 'j' },
		{ .name = "prometheus", .val = 'p' },
		{ .name = "config", .val = 'c' },
		{}
	};
	int flag, mode = 0, err;

	while ((flag = next_flag(argc, argv, flags)) > 0) {
		if (mode)
			return misuse("choose one of --json, --prometheus and --config");
		mode = flag;
	}
	if (argc - optind > 1 || (argc == optind && mode != 'c'))
		return misuse("show needs one device");

	if (mode == 'c')
		err = show_config(kernel, argv[optind]);
	else
		err = show_statistics(kernel, argv[optind],
				      mode == 'j' ? format_json :
				      mode == 'p' ? format_prometheus : format_table);
	return err ? EXIT_FAILURE : EXIT_SUCCESS;
}
