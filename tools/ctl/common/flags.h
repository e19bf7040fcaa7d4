/* SPDX-License-Identifier: GPL-2.0 */
/* Flags, and mistakes on the command line. */
#ifndef LHPFCTL_COMMON_FLAGS_H
#define LHPFCTL_COMMON_FLAGS_H

#include <getopt.h>

#include "common/text.h"

#define EXIT_USAGE	2

/*
 * getopt_long() that exits on an unknown flag or a missing value. It takes no
 * negative number, device or host's name for a flag.
 */
int next_flag(int argc, char **argv, const struct option *flags);
/* Reports a mistake on the command line, and returns EXIT_USAGE. */
int misuse(const char *format, ...) PRINTF_LIKE(1);
/* The same for a mistake that has been reported. */
int suggest_help(void);

#endif /* LHPFCTL_COMMON_FLAGS_H */
