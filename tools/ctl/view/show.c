// SPDX-License-Identifier: GPL-2.0
/* "lhpfctl show". */
#include <stdlib.h>
#include <string.h>

#include "common/flags.h"
#include "switch/plan.h"
#include "view/show.h"

static void name_ports(const struct survey *survey,
		       const struct snapshot *snapshot, struct port_names *names)
{
	strcpy(names->name[INPUT][snapshot->ports[INPUT]], HOST_NAME);
	for_each_site(site, survey)
		if (site->ifb_ifindex == snapshot->qdisc.ifindex)
			for (enum side side = INPUT; side < SIDES; side++)
				memcpy(names->name[side][site->hook.port],
				       site->name, IFNAMSIZ);
}

static struct rtnl_link *find_qdisc(const struct kernel *kernel,
				    const struct survey *survey,
				    const char *device)
{
	struct rtnl_link *link = link_named(kernel, device);
	const char *root = link ? rtnl_link_get_qdisc(link) : NULL;
	struct rtnl_link *ifb = switch_of(kernel, survey, device);

	if (!link && !ifb)
		fail("there is no device named %s", device);
	return !ifb || (root && !strcmp(root, "lhpf")) ? link : ifb;
}

int read_device(struct kernel *kernel, const char *device,
		struct snapshot *snapshot, struct port_names *names)
{
	struct rtnl_link *link = NULL;
	struct survey survey;
	int err = -1;

	memset(names, 0, sizeof(*names));
	if (!survey_read(kernel, HOOKS_ONLY, &survey))
		link = find_qdisc(kernel, &survey, device);
	if (link)
		err = snapshot_read(kernel, link, snapshot);
	if (!err && is_switch(link))
		name_ports(&survey, snapshot, names);
	survey_free(&survey);
	return err;
}

int show_command(struct kernel *kernel, int argc, char **argv)
{
	static const struct option flags[] = {
		{ .name = "json", .val = 'j' },
		{ .name = "prometheus", .val = 'p' },
		{}
	};
	format_fn *format = format_table;
	struct snapshot snapshot;
	struct port_names names;
	int flag;

	while ((flag = next_flag(argc, argv, flags)) > 0) {
		if (format != format_table)
			return misuse("choose one of --json and --prometheus");
		format = flag == 'j' ? format_json : format_prometheus;
	}
	if (argc - optind != 1)
		return misuse("show needs one device");

	if (read_device(kernel, argv[optind], &snapshot, &names))
		return EXIT_FAILURE;
	format(stdout, &snapshot, &names);
	snapshot_free(&snapshot);
	return EXIT_SUCCESS;
}
