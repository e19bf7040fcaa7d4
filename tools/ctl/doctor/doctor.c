// SPDX-License-Identifier: GPL-2.0
/* "lhpfctl doctor": the report, and the checks of the user and the device. */
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/pkt_sched.h>
#include <spawn.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "commands.h"
#include "doctor/doctor.h"
#include "switch/switch.h"

static void print_line(const char *format, va_list args)
{
	struct text line;

	vsnprintf(line.s, sizeof(line.s), format, args);
	puts(for_terminal(line.s).s);
}

bool finding(enum verdict verdict, const char *subject, const char *format, ...)
{
	static const char *const words[] = { "ok", "note", "FAIL" };
	va_list args;

	printf("%-5s %s: ", words[verdict], subject);
	va_start(args, format);
	print_line(format, args);
	va_end(args);
	return verdict != FAILED;
}

bool remedy(const char *format, ...)
{
	va_list args;

	fputs("      -> ", stdout);
	va_start(args, format);
	print_line(format, args);
	va_end(args);
	return false;
}

/* Reads to the end, so that a program on a pipe can finish. */
static struct text take_first_line(FILE *file)
{
	struct text line = {};

	if (!file)
		return line;
	if (fgets(line.s, sizeof(line.s), file))
		line.s[strcspn(line.s, "\n")] = '\0';
	while (fgetc(file) != EOF)
		;
	fclose(file);
	return line;
}

struct text first_line(const char *path)
{
	return take_first_line(fopen(path, "re"));
}

struct text find_program(const char *name)
{
	const char *path = getenv("PATH");
	struct text found = {};
	char *folders, *rest;

	if (asprintf(&folders, "%s:/usr/sbin:/sbin", path ? path : "") < 0)
		return found;
	for (char *folder = strtok_r(folders, ":", &rest); folder && !found.s[0];
	     folder = strtok_r(NULL, ":", &rest))
		if (!access(text_of("%s/%s", folder, name).s, X_OK))
			found = text_of("%s/%s", folder, name);
	free(folders);
	return found;
}

bool run_program(const char *const *argv, struct text *output)
{
	posix_spawn_file_actions_t redirections;
	int ends[2], err, status = -1;
	pid_t child;

	*output = text_of("cannot run %s", argv[0]);
	if (pipe2(ends, O_CLOEXEC))
		return false;
	posix_spawn_file_actions_init(&redirections);
	posix_spawn_file_actions_adddup2(&redirections, ends[1], STDOUT_FILENO);
	posix_spawn_file_actions_adddup2(&redirections, ends[1], STDERR_FILENO);
	err = posix_spawn(&child, find_program(argv[0]).s, &redirections, NULL,
			  (char *const *)argv, environ);
	posix_spawn_file_actions_destroy(&redirections);
	close(ends[1]);
	if (err) {
		close(ends[0]);
		return false;
	}
	*output = take_first_line(fdopen(ends[0], "r"));
	waitpid(child, &status, 0);
	return !status;
}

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
