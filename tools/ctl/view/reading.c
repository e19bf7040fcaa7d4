// SPDX-License-Identifier: GPL-2.0
#include <stdlib.h>
#include <string.h>

#include "limit/fabric.h"
#include "limit/strays.h"
#include "machine/read.h"
#include "switch/fabric.h"
#include "view/pod_names.h"
#include "view/reading.h"

struct site *find_qdisc_site(const struct survey *survey, const char *device)
{
	struct site *site = site_named(survey, device), *fabric;
	const char *root = site ? rtnl_link_get_qdisc(site->link) : NULL;

	if (root && !strcmp(root, "lhpf"))
		return site;
	fabric = find_fabric(survey, device, true) ?: find_fabric(survey, device, false);
	if (!site && !fabric)
		fail("there is no device named %s", device);
	return fabric ?: site;
}

static void name_port(struct port_names *names, int port, const char *name)
{
	for (enum side side = INPUT; side < SIDES; side++)
		snprintf(names->name[side][port], HOST_NAME_SIZE, "%s", name);
}

static void name_devices(const struct survey *survey, const struct layout *layout,
			 struct port_names *names)
{
	struct extra_ports extra = extra_ports_of(layout);

	name_port(names, extra.multicast, ALL_MULTICAST);
	name_port(names, extra.host, THIS_HOST);
	for (int port = 1; port < PORT_SLOTS; port++) {
		const struct site *site = site_at(survey, member_of_port(layout, port));

		if (site)
			name_port(names, port, site->name);
	}
}

static void name_hosts(const struct survey *survey, const struct layout *layout,
		       struct port_names *names)
{
	struct neighbours table = {};
	struct host *hosts = hosts_of(layout);

	if (layout->rules.count)
		table = neighbours_read(survey->kernel, AF_UNSPEC);
	names->of_limit = true;
	name_port(names, OUTSIDE, "outside");
	for (int port = 1; port < PORT_SLOTS; port++) {
		if (!hosts[port].count)
			continue;
		name_port(names, port, hosts[port].name);
		names->addresses[port] = host_addresses(&hosts[port]);
		names->mac[port] = stray_mac(survey, layout, &table, &hosts[port]);
		names->group[port] = true;
		for (int i = 0; i < hosts[port].count; i++)
			names->group[port] &= is_group(&hosts[port].addresses[i]);
	}
	free(table.at);
	free(hosts);
}

static int read_names(const struct survey *survey, struct site *fabric, struct port_names *names)
{
	struct layout layout;

	if (survey_visit(survey, fabric))
		return -1;
	layout_init(&layout, fabric->name);
	layout_gather(fabric, &layout);
	if (layout.label.role == HOST_LIMIT)
		name_hosts(survey, &layout, names);
	else
		name_devices(survey, &layout, names);
	layout_free(&layout);
	return 0;
}

int read_device(struct kernel *kernel, const char *device,
		struct snapshot *snapshot, struct port_names *names)
{
	struct site *site = NULL;
	struct survey survey;
	int err = -1;

	names_free(names);
	if (!survey_start(kernel, &survey))
		site = find_qdisc_site(&survey, device);
	if (site)
		err = snapshot_read(kernel, site->ifindex, site->name, snapshot);
	if (!err && ((site->hooks && snapshot_add_link(kernel, snapshot)) ||
		     (site->label.role ? read_names(&survey, site, names) :
					 name_pods(&survey, site, names)))) {
		snapshot_free(snapshot);
		err = -1;
	}
	survey_free(&survey);
	return err;
}
