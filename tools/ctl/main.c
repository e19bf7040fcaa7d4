// SPDX-License-Identifier: GPL-2.0
/* lhpfctl: sets up, watches and diagnoses the lhpf qdisc. */
#include <errno.h>
#include <malloc.h>
#include <stdlib.h>
#include <string.h>

#include "apply/command.h"
#include "commands/limit.h"
#include "commands/switch.h"
#include "common/flags.h"
#include "doctor/doctor.h"
#include "view/show.h"
#include "view/top.h"

#define LARGE_BYTES	(1 << 20)

static const char usage[] =
	"Usage: lhpfctl limit [--dry-run] DEV [uplink] [hosts N] [by mac|address]\n"
	"                     [up RATE] [down RATE] [total-up RATE] [total-down RATE]\n"
	"                     [burst SIZE] [diffserv] [OPTION...]\n"
	"       lhpfctl limit [--dry-run] DEV host MAC|ADDRESS|PREFIX[,...] [name NAME]\n"
	"                     [up RATE] [down RATE] [parts N] [burst SIZE]\n"
	"       lhpfctl limit [--dry-run] DEV [host HOST] off\n"
	"       lhpfctl switch up [--dry-run | --json] BRIDGE [host RATE] [OPTION...]\n"
	"       lhpfctl switch up [--dry-run | --json] DEV|PATTERN... [OPTION...]\n"
	"       lhpfctl switch rate [--dry-run] BRIDGE PORT [up RATE] [down RATE]\n"
	"                     [parts N] [burst SIZE]\n"
	"       lhpfctl switch down [--dry-run] BRIDGE | DEV...\n"
	"       lhpfctl apply [--check | --dry-run | --watch] [FILE]\n"
	"       lhpfctl show [--json | --prometheus] DEV\n"
	"       lhpfctl show --config [DEV]\n"
	"       lhpfctl top [--interval SECONDS] [--map NAME] [--no-color] [--once] DEV\n"
	"       lhpfctl doctor [DEV [OPTION...]]\n"
	"       lhpfctl --help | --version\n"
	"\n"
	"  limit   hold each host behind a device to its rates, up and down\n"
	"  switch  make the ports of a bridge or a router one crossbar, or undo that\n"
	"  apply   do what the limit and switch lines of /etc/lhpf.conf say\n"
	"  show    print the statistics of the qdisc and of each host, port or VOQ\n"
	"  top     watch them live; NAME is backlog, rate, delay or drops\n"
	"  doctor  say why lhpf would fail here, or why a port is not limited\n"
	"\n"
	"Example: lhpfctl limit docker0 up 10mbit down 50mbit && lhpfctl top docker0\n"
	"See lhpfctl(8) and lhpf.conf(5). OPTION is from tc-lhpf(8) or tc-stab(8).\n";

static bool wants_help(int argc, char **argv)
{
	for (int i = 1; i < argc && strcmp(argv[i], "--") != 0; i++)
		if (!strcmp(argv[i], "--help") || !strcmp(argv[i], "-h"))
			return true;
	return !strcmp(argv[1], "help");
}

static int run(int argc, char **argv)
{
	static const struct {
		const char *name;
		int (*run)(struct kernel *kernel, int argc, char **argv);
	} commands[] = {
		{ "limit", limit_command },
		{ "switch", switch_command },
		{ "apply", apply_command },
		{ "show", show_command },
		{ "top", top_command },
		{ "doctor", doctor_command },
	};
	struct kernel kernel;
	int status;

	if (argc < 2) {
		fputs(usage, stderr);
		return EXIT_USAGE;
	}
	if (wants_help(argc, argv)) {
		fputs(usage, stdout);
		return EXIT_SUCCESS;
	}
	if (!strcmp(argv[1], "--version")) {
		puts("lhpfctl " LHPF_VERSION);
		return EXIT_SUCCESS;
	}

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (strcmp(argv[1], commands[i].name) != 0)
			continue;
		status = kernel_open(&kernel) ? EXIT_FAILURE :
			 commands[i].run(&kernel, argc - 1, argv + 1);
		kernel_close(&kernel);
		return status;
	}
	return misuse("there is no command \"%s\"", argv[1]);
}

int main(int argc, char **argv)
{
	int status;

	/*
	 * A snapshot is megabytes, of which little is touched. Left to itself,
	 * malloc would keep the second one in the heap, and zero all of it.
	 */
	mallopt(M_MMAP_THRESHOLD, LARGE_BYTES);
	status = run(argc, argv);
	if (fflush(stdout) || ferror(stdout)) {
		fail("cannot write the output: %s", strerror(errno));
		return EXIT_FAILURE;
	}
	return status;
}
