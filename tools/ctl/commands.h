/* SPDX-License-Identifier: GPL-2.0 */
/* The subcommands. Each takes its own name as argv[0], and returns a status. */
#ifndef LHPFCTL_COMMANDS_H
#define LHPFCTL_COMMANDS_H

#include <getopt.h>

#include "netlink/kernel.h"

#define EXIT_USAGE	2

int switch_command(struct kernel *kernel, int argc, char **argv);
int show_command(struct kernel *kernel, int argc, char **argv);
int top_command(struct kernel *kernel, int argc, char **argv);
int doctor_command(struct kernel *kernel, int argc, char **argv);

/* getopt_long() that exits on an unknown flag or a missing value. */
int next_flag(int argc, char **argv, const struct option *flags);
/* Reports a mistake on the command line, and returns EXIT_USAGE. */
int misuse(const char *format, ...) PRINTF_LIKE(1);

#endif /* LHPFCTL_COMMANDS_H */
