// SPDX-License-Identifier: GPL-2.0
/* lhpfctl: sets up, watches and diagnoses the lhpf qdisc. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/flags.h"
#include "doctor/doctor.h"
#include "switch/command.h"
#include "view/show.h"
#include "view/top.h"

static const char usage[] =
	"Usage: lhpfctl switch up [--dry-run | --json] BRIDGE [QDISC-OPTION...]\n"
	"       lhpfctl switch up [--dry-run | --json] DEV... [QDISC-OPTION...]\n"
	"       lhpfctl switch down [--dry-run] BRIDGE | DEV...\n"
	"       lhpfctl show [--json | --prometheus] DEV\n"
	"       lhpfctl top [--interval SECONDS] [--map NAME] [--no-color] [--once] DEV\n"
	"       lhpfctl doctor [DEV [QDISC-OPTION...]]\n"
	"       lhpfctl --help | --version\n"
	"\n"
	"  switch  make the ports of a bridge or a router one crossbar, or undo that\n"
	"  show    print the statistics of the qdisc, each port and each VOQ\n"
	"  top     watch them live; NAME is backlog, rate, delay or drops\n"
	"  doctor  say why \"tc qdisc add ... lhpf\" would fail here\n"
	"\n"
	"Example: lhpfctl switch up br0 rate 50mbit && lhpfctl top br0\n"
	"See lhpfctl(8), and tc-lhpf(8) for the qdisc's options.\n";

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
		{ "switch", switch_command },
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
	int status = run(argc, argv);

	if (fflush(stdout) || ferror(stdout)) {
		fail("cannot write the output: %s", strerror(errno));
		return EXIT_FAILURE;
	}
	return status;
}
