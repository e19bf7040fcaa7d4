// SPDX-License-Identifier: GPL-2.0
/* "lhpfctl doctor": the checks of the user and the device. */
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "../../../tc/options.h"
#include "common/flags.h"
#include "common/privilege.h"
#include "doctor/doctor.h"
#include "doctor/module.h"
#include "doctor/plugin.h"
#include "doctor/reach.h"
#include "doctor/report.h"
#include "doctor/system.h"
#include "machine/read.h"
#include "wiring/kinds.h"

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

static unsigned int ports_wanted(const struct lhpf_options *options, int attr,
				 bool by_address, unsigned int queues)
{
	if (options->given[attr])
		return options->value[attr];
	return by_address ? TC_LHPF_MAX_PORTS : MIN(queues, TC_LHPF_MAX_PORTS);
}

static void suggest_commands(const struct survey *survey, const struct site *site)
{
	struct trouble trouble;

	if (misses_hooks(survey, site, &trouble)) {
		remedy("%s; %s", trouble.fault.s, trouble.remedy.s);
		return;
	}
	remedy("to limit each host behind it: lhpfctl limit %s up RATE down RATE",
	       for_shell(site->name).s);
	if (link_is(site->link, "bridge"))
		remedy("to schedule between its ports: lhpfctl switch up %s",
		       for_shell(site->name).s);
}

static bool check_queues(const struct survey *survey, const struct site *site,
			 const struct lhpf_options *options)
{
	const __u64 *value = options->value;
	unsigned int queues = queues_in_use(site->link);
	unsigned int inputs = ports_wanted(options, TCA_LHPF_INPUTS,
					   value[TCA_LHPF_INPUT_KEY] >= TC_LHPF_INPUT_HOST,
					   queues);
	unsigned int outputs = ports_wanted(options, TCA_LHPF_OUTPUTS,
					    value[TCA_LHPF_OUTPUT_KEY] >= TC_LHPF_OUTPUT_HOST,
					    queues);
	const char *name = site->name;

	if (value[TCA_LHPF_POLICY] == TC_LHPF_POLICY_MWM &&
	    MAX(inputs, outputs) > TC_LHPF_MAX_MWM_PORTS) {
		finding(FAILED, "device", "%u x %u ports are too many for policy mwm",
			inputs, outputs);
		return remedy("set inputs and outputs to at most %d, or use policy mvm",
			      TC_LHPF_MAX_MWM_PORTS);
	}
	if (outputs > queues && value[TCA_LHPF_OUTPUT_KEY] == TC_LHPF_OUTPUT_QUEUE) {
		finding(NOTED, "device", "outputs go by TX queue, and %s has %u, so %u of them stay idle",
			name, queues, outputs - queues);
		remedy("choose another key, such as \"output host\"");
	} else if (outputs == 1 && !options->given[TCA_LHPF_OUTPUTS]) {
		finding(NOTED, "device", "%s has one TX queue, so lhpf gets one output",
			name);
		suggest_commands(survey, site);
	} else {
		finding(PASSED, "device", "%s has %u TX queue%s", name, queues,
			queues == 1 ? "" : "s");
	}
	return true;
}

/* With @trying, the user asks about adding a qdisc, whatever is there now. */
static bool check_devices(const struct survey *survey, const char *name,
			  bool trying, const struct lhpf_options *options)
{
	const struct site *site = name ? site_named(survey, name) : NULL;
	int wirings = 0;
	bool healthy = check_reach(survey, name, &wirings);

	if (!name || (wirings && !trying))
		return healthy;
	if (!site) {
		finding(FAILED, "device", "there is no device named %s", name);
		return remedy("\"ip link\" lists those of this network namespace");
	}
	if (site->root_handle)
		finding(NOTED, "device", "%s has a root qdisc (%s); use \"tc qdisc replace\", not \"add\"",
			name, rtnl_link_get_qdisc(site->link));
	healthy &= check_overflows(survey, site);
	return check_queues(survey, site, options) && healthy;
}

int doctor_command(struct kernel *kernel, int argc, char **argv)
{
	static const struct option no_flags[] = { {} };
	struct lhpf_options options = {};
	char error[LHPF_TEXT_SIZE];
	struct survey survey;
	bool healthy = true;

	next_flag(argc, argv, no_flags);
	argc -= optind;
	argv += optind;
	if (argc && lhpf_parse_qdisc(argc - 1, argv + 1, &options, error))
		return misuse("%s", error);

	healthy &= check_module(kernel);
	healthy &= check_plugin();
	if (!has_net_admin())
		finding(NOTED, "user", "adding a qdisc needs CAP_NET_ADMIN; run tc with sudo");
	healthy &= !survey_read(kernel, &survey) &&
		   check_devices(&survey, argv[0], argc > 1, &options);
	survey_free(&survey);
	return healthy ? EXIT_SUCCESS : EXIT_FAILURE;
}
