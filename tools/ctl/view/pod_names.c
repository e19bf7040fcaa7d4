// SPDX-License-Identifier: GPL-2.0
#include <string.h>

#include "pods/fabric.h"
#include "pods/label.h"
#include "view/pod_names.h"

static void name_both_sides(struct port_names *names, int port, const char *name)
{
	for (enum side side = INPUT; side < SIDES; side++)
		snprintf(names->name[side][port], sizeof(names->name[side][port]), "%s", name);
}

static char *listed_addresses(const struct pod *pod)
{
	const struct address *v4 = &pod->addresses[IPV4], *v6 = &pod->addresses[IPV6];

	return must_have(strdup(text_of("%s%s%s", address_text(v4).s,
					v4->size && v6->size ? "," : "", address_text(v6).s).s));
}

int name_pods(const struct survey *survey, const struct site *site, struct port_names *names)
{
	struct pod_fabric fabric;

	if (!site->hooks || strcmp(site->name, POD_FABRIC) != 0)
		return 0;
	if (pod_fabric_read(survey->kernel, &fabric))
		return unreadable(survey->kernel);

	names->of_limit = true;
	name_both_sides(names, OUTSIDE, "outside");
	for (int port = OUTSIDE + 1; port < PORT_SLOTS; port++) {
		const struct site *veth = site_at(survey, fabric.pods[port].ifindex);
		struct pod_label label;

		if (!veth)
			continue;
		name_both_sides(names, port,
				parse_pod_label(rtnl_link_get_ifalias(veth->link) ?: "", &label) ?
				label.name : veth->name);
		names->addresses[port] = listed_addresses(&fabric.pods[port]);
	}
	return 0;
}
