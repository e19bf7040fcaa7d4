// SPDX-License-Identifier: GPL-2.0
/* lhpf-sim: crossbar schedulers simulated on the code that sch_lhpf runs. */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "commands/options.h"
#include "util.h"

static const struct command commands[] = {
	{ "run", RUN, "Measure delay and throughput for one policy and load",
	  "lhpf-sim run --policy mvm --ports 8 --traffic diagonal --load 0.9", command_run },
	{ "sweep", SWEEP, "Compare policies over a range of loads",
	  "lhpf-sim sweep --policy mvm,islip --load 0.5:0.9:0.1 --plot delay.svg", command_sweep },
	{ "clear", CLEAR, "Count the slots that it takes to drain a backlog",
	  "printf '1 1 0\\n2 0 0\\n0 2 0\\n' | lhpf-sim clear --schedule -", command_clear },
	{ "replay", REPLAY, "Replay a capture or timed flows, and give their completion times",
	  "lhpf-sim replay --policy mvm,islip --rate 1gbit --plot out.svg flows.csv", command_replay },
	{ "match", MATCH, "Explain how one slot's matching is found",
	  "printf '1 1 0\\n2 0 0\\n0 2 0\\n' | lhpf-sim match --policy lhpf -", command_match },
	{ "paper", PAPER, "Test the claims of \"Node Weighted Scheduling\"",
	  "lhpf-sim paper --out figures", command_paper },
	{ "matrix", MATRIX, "Show the matrix that a file or a pattern stands for",
	  "lhpf-sim matrix flows.csv", command_matrix },
	{ "arrivals", ARRIVALS, "List a run's arrivals: slot, input, output and bytes",
	  "lhpf-sim arrivals --traffic diagonal --load 0.9 --slots 10", command_arrivals },
	{ "flows", FLOWS, "Draw timed flows from a distribution of sizes, as CSV for replay",
	  "lhpf-sim flows --sizes sizes.txt --ports 16 --rate 1gbit --load 0.6 --seconds 10", command_flows },
	{ "plot", PLOT, "Draw saved results, simulated or real",
	  "lhpf-sim sweep --json | lhpf-sim plot --plot delay.svg -", command_plot },
};

static void print_usage(FILE *to)
{
	char *kernel = policy_list_kernel(), *others = policy_list_others();

	fputs("Usage: lhpf-sim COMMAND [OPTION]...\n"
	      "Simulate an input-queued crossbar with the scheduler of the lhpf qdisc.\n\n", to);
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		fprintf(to, "  %-9s %s\n", commands[i].name, commands[i].summary);
	/* lhpf-lab and the shell's completion read these two lines. */
	fprintf(to, "\nKernel policies: %s\nOther policies: %s\n", kernel, others);
	free(kernel);
	free(others);
	fputs("Some take an option, as in qps:3 or islip:2.\n\n"
	      "See \"lhpf-sim COMMAND --help\" and lhpf-sim(1).\n", to);
}

static const struct command *find_command(const char *name)
{
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		if (!strcmp(name, commands[i].name))
			return &commands[i];
	die_usage("unknown command \"%s\"; choose from run, sweep, clear, replay, match, paper, matrix, arrivals, flows and plot",
		  name);
}

int main(int argc, char **argv)
{
	static struct options options;

	if (argc < 2) {
		print_usage(stderr);
		return EXIT_USAGE;
	}
	if (!strcmp(argv[1], "--help") || !strcmp(argv[1], "-h") || !strcmp(argv[1], "help")) {
		print_usage(stdout);
	} else if (!strcmp(argv[1], "--version")) {
		puts("lhpf-sim " LHPF_VERSION);
	} else {
		const struct command *command = find_command(argv[1]);

		options_parse(&options, command, argc - 1, argv + 1);
		command->run(&options);
	}
	if (fflush(stdout) || ferror(stdout))
		die("cannot write the results: %s", strerror(errno));
	return EXIT_SUCCESS;
}
