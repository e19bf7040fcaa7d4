// SPDX-License-Identifier: GPL-2.0
/*
 * Preloaded into lhpfctl, gives each device whose name starts with "ovs" the kind
 * of Open vSwitch's own, since the guests' kernels lack that module.
 */
#include <dlfcn.h>
#include <netlink/route/link.h>
#include <string.h>

char *rtnl_link_get_type(struct rtnl_link *link)
{
	typeof(rtnl_link_get_type) *real = dlsym(RTLD_NEXT, "rtnl_link_get_type");
	const char *name = rtnl_link_get_name(link);

	return name && !strncmp(name, "ovs", strlen("ovs")) ? "openvswitch" : real(link);
}
