// SPDX-License-Identifier: GPL-2.0
/* "lhpfctl doctor": the checks of the user and the device. */
#include <linux/capability.h>
#include <linux/pkt_sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "common/flags.h"
#include "doctor/doctor.h"
#include "doctor/module.h"
#include "doctor/plugin.h"
#include "doctor/report.h"
#include "doctor/system.h"
#include "switch/survey.h"

static void check_user(void)
{
	struct __user_cap_header_struct self = { _LINUX_CAPABILITY_VERSION_3, 0 };
	struct __user_cap_data_struct sets[_LINUX_CAPABILITY_U32S_3];

	if (!syscall(SYS_capget, &self, sets) &&
	    !(sets[0].effective & CAP_TO_MASK(CAP_NET_ADMIN)))
		finding(NOTED, "user", "adding a qdisc needs CAP_NET_ADMIN; run tc with sudo");
}

/*
 * Netlink tells the queues that a device could have, and sysfs those in use.
 * But sysfs may be another namespace's.
 */
static unsigned int queues_in_use(struct rtnl_link *link)
{
	struct text folder = text_of("/sys/class/net/%s", rtnl_link_get_name(link));
	struct text ifindex = first_line(text_of("%s/ifindex", folder.s).s);
	unsigned int queues = 0;

	if (strtol(ifindex.s, NULL, 10) != rtnl_link_get_ifindex(link))
		return rtnl_link_get_num_tx_queues(link);
	while (!access(text_of("%s/queues/tx-%u", folder.s, queues).s, F_OK))
		queues++;
	return queues;
}

static uint64_t port_count(const struct lhpf_options *options, int attr,
			   unsigned int queues)
{
	return options->given[attr] ? options->value[attr] :
				      MIN(queues, TC_LHPF_MAX_PORTS);
}

static bool check_queues(struct rtnl_link *link,
			 const struct lhpf_options *options)
{
	unsigned int queues = queues_in_use(link);
	unsigned int outputs = port_count(options, TCA_LHPF_OUTPUTS, queues);
	unsigned int inputs = port_count(options, TCA_LHPF_INPUTS, queues);
	const char *name = rtnl_link_get_name(link);
	bool passing;

	if (options->value[TCA_LHPF_POLICY] == TC_LHPF_POLICY_MWM &&
	    MAX(inputs, outputs) > TC_LHPF_MAX_MWM_PORTS) {
		finding(FAILED, "device", "%u x %u ports are too many for policy mwm",
			inputs, outputs);
		return remedy("set inputs and outputs to at most %d, or use policy mvm",
			      TC_LHPF_MAX_MWM_PORTS);
	}
	if (outputs <= queues && queues > 1)
		return finding(PASSED, "device", "%s has %u TX queues", name, queues);

	passing = outputs > queues ?
		finding(FAILED, "device", "%u outputs need %u TX queues, and %s has %u",
			outputs, outputs, name, queues) :
		finding(NOTED, "device", "%s has one TX queue, so lhpf gets one output",
			name);
	if (link_is(link, "bridge"))
		remedy("to schedule between its ports: lhpfctl switch up %s",
		       for_shell(name).s);
	else if (MAX(outputs, 2) <= rtnl_link_get_num_tx_queues(link))
		remedy("turn on more: ethtool -L %s %s %u", for_shell(name).s,
		       link_is(link, "veth") ? "tx" : "combined", MAX(outputs, 2));
	else
		remedy("create the device with \"numtxqueues %u\", or use \"lhpfctl switch up\"",
		       MAX(outputs, 2));
	return passing;
}

static bool check_device(struct kernel *kernel, const char *name,
			 const struct lhpf_options *options)
{
	struct rtnl_link *link;
	struct survey survey;
	bool surveyed = !survey_read(kernel, HOOKS_ONLY, &survey);

	link = link_named(kernel, name);
	if (surveyed && link &&
	    site_at(&survey, rtnl_link_get_ifindex(link))->foreign_root)
		finding(NOTED, "device", "%s has a root qdisc (%s); use \"tc qdisc replace\", not \"add\"",
			name, rtnl_link_get_qdisc(link));
	survey_free(&survey);
	if (link)
		return check_queues(link, options);
	finding(FAILED, "device", "there is no device named %s", name);
	return remedy("\"ip link\" lists those of this network namespace");
}

int doctor_command(struct kernel *kernel, int argc, char **argv)
{
	static const struct option no_flags[] = { {} };
	struct lhpf_options options = {};
	char error[LHPF_TEXT_SIZE];
	bool healthy = true;

	next_flag(argc, argv, no_flags);
	argc -= optind;
	argv += optind;
	if (argc && lhpf_parse_qdisc(argc - 1, argv + 1, &options, error))
		return misuse("%s", error);

	healthy &= check_module();
	healthy &= check_plugin();
	check_user();
	if (argc)
		healthy &= check_device(kernel, argv[0], &options);
	return healthy ? EXIT_SUCCESS : EXIT_FAILURE;
}
